"""Zero correlation and filling space are different aims."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design
from designlab.errors import unknown
from designlab.experiments.stages import Experiment, Stage, making
from designlab.lessons.plane import Plane, largest_hole, survey
from designlab.maths.cells import place, random_levels
from designlab.maths.correlation import correlations

SIZES = (9, 17, 33, 65)
OTHERS = {"maximin": "Maximin", "spread": "Orthogonal and spread", "random": "Random hypercube"}
HYPERCUBES = 200
_RECIPES: dict[str, dict[str, Any]] = {
    "orthogonal": {"method": "orthogonal_lhs", "construction": "sun_liu_lin", "spread": False},
    "maximin": {"method": "auto", "criterion": "maximin", "iterations": 100_000},
    "spread": {"method": "orthogonal_lhs"},
    "random": {"method": "lhs", "centered": True},
}


@dataclass(frozen=True)
class Contrast:
    """Sun, Liu and Lin's orthogonal hypercube of two factors, and then one of `OTHERS`."""

    other: str
    designs: tuple[Design, ...]
    planes: tuple[Plane, ...]
    correlations: Floats  # absolute, of random hypercubes
    fills: Floats  # their largest holes

    def beaten_by(self, plane: Plane) -> float:
        """The share of the random hypercubes whose largest hole is smaller."""
        return float((self.fills < plane.fill - 1e-6).mean())


def contrast(n: int, other: str = "maximin") -> Experiment[Contrast]:
    if other not in OTHERS:
        raise unknown("design", other, OTHERS, "other")
    designs = []
    for key, span in (("orthogonal", (0, 0.1)), (other, (0.1, 0.6))):
        designs.append((yield from making(n=n, p=2, seed=1, span=span, **_RECIPES[key])))
    rng, crowd = np.random.default_rng(0), np.empty((2, HYPERCUBES))
    for index in range(HYPERCUBES):
        points = place(random_levels(n, 2, rng), n)
        crowd[:, index] = abs(correlations(points)[0, 1]), largest_hole(points)[1]
        yield Stage(0.6 + 0.4 * index / HYPERCUBES)
    planes = tuple(survey(design.points) for design in designs)
    yield Stage(1, Contrast(other, tuple(designs), planes, *crowd))
