"""What a Latin hypercube guarantees: swaps keep it Latin, and change everything else."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from designlab.arrays import Floats
from designlab.errors import unknown
from designlab.maths.cells import place, random_levels
from designlab.studies.plane import Plane, survey
from designlab.studies.stages import Stage, Study, making

STARTS = {"diagonal": "The diagonal", "random": "Paired at random", "maximin": "Maximin"}
HYPERCUBES = 200
_DIGITS = 6  # to which a hole is found


@dataclass(frozen=True, eq=False)
class Opening:
    start: Plane
    crowd: tuple[Plane, ...]  # random hypercubes of the same size


def opening(n: int, start: str = "diagonal", seed: int = 1) -> Study[Opening]:
    """A hypercube of two factors, with its runs in order of the first."""
    if start not in STARTS:
        raise unknown("start", start, STARTS, "start")
    rng, crowd = np.random.default_rng(seed), []
    for done in range(HYPERCUBES):
        crowd.append(survey(place(random_levels(n, 2, rng), n)))
        yield Stage(done / HYPERCUBES)
    points = crowd[0].points
    if start == "diagonal":
        points = np.sort(points, axis=0)
    elif start == "maximin":
        points = (yield from making("branch_and_bound", n, 2, seed, (1, 1))).points
    yield Stage(1, Opening(survey(points[points[:, 0].argsort()]), tuple(crowd)))


def swapped(points: Floats, first: int, second: int) -> Floats:
    """The design after two runs trade their values of the second factor."""
    after = points.copy()
    after[[first, second], 1] = points[[second, first], 1]
    return after


def best_swap(points: Floats) -> tuple[int, int] | None:
    """The swap that leaves the smallest hole, and then the widest closest pair, if any helps."""

    def flaws(design: Floats) -> tuple[float, float]:
        plane = survey(design)
        return round(plane.fill, _DIGITS), -round(plane.separation, _DIGITS)

    swaps = combinations(range(len(points)), 2)
    least, swap = min((flaws(swapped(points, *swap)), swap) for swap in swaps)
    return swap if least < flaws(points) else None
