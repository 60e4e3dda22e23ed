"""Two designs under x1 + x2 ≤ c: one Latin in the square, and one in the region's own marginals."""

from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design
from designlab.engine.pace import Pace
from designlab.experiments.stages import Experiment, Stage
from designlab.run.request import make_request, problem_of
from designlab.run.runner import Run

_GRID, _SWAPS = 201, 30_000


@dataclass(frozen=True, eq=False)
class Filled:
    design: Design
    hole: Floats  # the feasible place that is farthest from every run
    fill: float  # how far

    @property
    def mean_sum(self) -> float:
        return float(self.design.points.sum(axis=1).mean())


@dataclass(frozen=True, eq=False)
class Cut:
    bound: float
    in_square: Filled
    in_region: Filled

    def density(self, x: Floats) -> Floats:
        """Of x1, over the region."""
        return np.minimum(1, self.bound - x) / self._area

    @property
    def _area(self) -> float:
        return 1 - (2 - self.bound) ** 2 / 2

    @property
    def mean_sum(self) -> float:
        """Of x1 + x2 over the region: the square's, less that of the corner's triangle."""
        return (1 - (1 - self._area) * (2 + 2 * self.bound) / 3) / self._area


def _filled(design: Design, bound: float) -> Filled:
    from scipy.spatial import KDTree

    steps = np.linspace(0, 1, _GRID)
    places = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    places = places[places.sum(axis=1) <= bound + 1e-12]
    reach = KDTree(design.points).query(places)[0]
    return Filled(design, places[reach.argmax()], float(reach.max()))


def cut(tenths: int, n: int, seed: int = 1) -> Experiment[Cut]:
    """With c = 1 + tenths / 10."""
    bound, found = 1 + tenths / 10, list[Filled]()
    problem = problem_of(None, f"x1 + x2 <= {bound:g}", 2)
    centres = (np.arange(n) + 0.5) / n
    diagonal = np.c_[centres, centres[::-1]]  # Latin, and under every cut
    for kind in {"latin": True, "start": diagonal}, {}:
        options = {**kind, "iterations": _SWAPS}
        for step in Run(
            make_request("anneal", n, 2, seed, options, problem=problem), Pace(threads=1)
        ).steps():
            yield Stage((len(found) + step.iteration / step.total) / 2)
        found.append(_filled(step.design, bound))
    yield Stage(1, Cut(bound, *found))
