"""How far a design's runs lie from the centre, beside uniform points.

In many factors, pushing runs apart can leave them all at one distance from the centre. An emulator
then never sees the middle, and leaving one run out cannot show that it has not.
"""

from dataclasses import dataclass

import numpy as np

from designlab.analysis.region import constraints_of, uniform_points
from designlab.arrays import Floats
from designlab.design import Design, as_run

_UNIFORM_POINTS = 2048
_MOST_DRAWN = 500
_HOLLOW = 0.2  # of the region, which a hollow design leaves inside its innermost run
_CHANCE = 0.001  # with which random runs would leave as much


@dataclass(frozen=True)
class Radii:
    """Sorted distances from the region's centre, in the factors that have an order."""

    runs: Floats
    uniform: Floats

    @property
    def empty_share(self) -> float:
        """The share of the region that is nearer the centre than any run."""
        return float(np.mean(self.uniform < self.runs[0] * (1 - 1e-9)))

    @property
    def shares_within(self) -> Floats:
        """For a few hundred runs at most, the share of the region that is nearer the centre."""
        runs = self.runs[:: -(-len(self.runs) // _MOST_DRAWN)]
        return np.searchsorted(self.uniform, runs) / len(self.uniform)

    @property
    def is_hollow(self) -> bool:
        return self.empty_share >= _HOLLOW and (1 - self.empty_share) ** len(self.runs) < _CHANCE

    @property
    def words(self) -> str:
        return (
            f"a hollow shell: every run is {self.runs[0]:.2f} to {self.runs[-1]:.2f} from the "
            f"centre, and {self.empty_share:.0%} of the region is nearer"
        )


def radii_of(design: Design) -> Radii:
    ordered = [not factor.is_categorical for factor in design.factors]
    uniform = uniform_points(design.factors, constraints_of(design), _UNIFORM_POINTS)[:, ordered]
    centre, runs = uniform.mean(axis=0), as_run(design)[:, ordered]
    return Radii(*(np.sort(np.linalg.norm(x - centre, axis=1)) for x in (runs, uniform)))
