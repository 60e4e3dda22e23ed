"""What a Latin hypercube guarantees: swaps keep it Latin, and change everything else."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from designlab.arrays import Floats
from designlab.errors import unknown
from designlab.experiments.stages import Experiment, Stage, making
from designlab.lessons.plane import Plane, largest_hole, survey
from designlab.maths.cells import place, random_levels

STARTS = {"diagonal": "The diagonal", "random": "Paired at random", "maximin": "Maximin"}
HYPERCUBES = 200
_DIGITS = 5  # to which a hole is found
_GRID, _HEED_FOR_HOLES = 24, 8  # emptiness is this norm of a grid's distances to the runs


@dataclass(frozen=True, eq=False)
class Opening:
    start: Plane
    crowd: tuple[Plane, ...]  # random hypercubes of the same size


def opening(n: int, start: str = "diagonal", seed: int = 1) -> Experiment[Opening]:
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
    """The swap that leaves the smallest hole, if any helps.

    Holes come in twins, and a swap shrinks only one. So a tie goes to the least empty square.
    """
    steps = (np.arange(_GRID) + 0.5) / _GRID
    places = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 1, 2)

    def flaws(design: Floats) -> tuple[float, float]:
        reach = np.linalg.norm(places - design, axis=2).min(axis=1)
        emptiness = np.linalg.norm(reach, _HEED_FOR_HOLES)
        return round(largest_hole(design)[1], _DIGITS), round(float(emptiness), _DIGITS)

    swaps = combinations(range(len(points)), 2)
    least, swap = min((flaws(swapped(points, *swap)), swap) for swap in swaps)
    return swap if least < flaws(points) else None
