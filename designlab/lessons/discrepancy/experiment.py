"""Star discrepancy in the square, and the Koksma–Hlawka bound on the error of a mean."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.api.making import generate
from designlab.api.scoring import score
from designlab.arrays import Bools, Floats
from designlab.design import Design
from designlab.errors import unknown
from designlab.experiments.stages import Experiment, Stage

KINDS = {
    "random": "Random",
    "lhs": "Latin hypercube",
    "halton": "Scrambled Halton",
    "sobol": "Scrambled Sobol'",
}
SIZES = (8, 16, 32, 64, 128, 256, 512)
REPEATS = 50
MEAN, VARIATION = 0.25, 1.0  # of `integrand`; the variation is Hardy and Krause's
_MAP_SIDE = 160


def integrand(points: Floats) -> Floats:
    """(1 − x₁)(1 − x₂). The error of its mean is the average of all boxes' errors."""
    return (1 - points).prod(axis=1)


def draw(kind: str, n: int, seed: int = 1) -> Design:
    if kind not in KINDS:
        raise unknown("kind", kind, KINDS, "kind")
    options: dict[str, Any] = {"scramble": True} if kind in ("halton", "sobol") else {}
    return generate(kind, n=n, p=2, seed=seed, **options)


@dataclass(frozen=True)
class Box:
    """A box from the origin. A `closed` one also holds the points on its far edges."""

    corner: tuple[float, float]
    closed: bool
    inside: Bools

    @property
    def volume(self) -> float:
        return self.corner[0] * self.corner[1]

    @property
    def error(self) -> float:
        return float(self.inside.mean()) - self.volume


def box(points: Floats, corner: tuple[float, float], closed: bool = False) -> Box:
    within = points <= corner if closed else points < corner
    return Box(corner, closed, within[:, 0] & within[:, 1])


def _errors(points: Floats, across: Floats, up: Floats, closed: bool) -> Floats:
    """Share of the points less volume, for each corner on a grid."""
    holds = np.less_equal if closed else np.less
    left, below = holds(points[:, 0], across[:, None]), holds(points[:, 1], up[:, None])
    return (left / len(points)) @ below.T - np.outer(across, up)


def worst_box(points: Floats) -> Box:
    """Its edges pass through points, or are the square's own."""
    across, up = np.vstack([points, [1, 1]]).T
    errors = np.abs([_errors(points, across, up, closed) for closed in (False, True)])
    closed, i, j = np.unravel_index(errors.argmax(), errors.shape)
    return box(points, (float(across[i]), float(up[j])), bool(closed))


@dataclass(frozen=True)
class Boxes:
    design: Design
    worst: Box
    errors: Floats  # of the boxes whose corners are on a fine grid, with a row for each height


def boxes(kind: str, n: int) -> Experiment[Boxes]:
    design, grid = draw(kind, n), (np.arange(_MAP_SIDE) + 0.5) / _MAP_SIDE
    errors = _errors(design.points, grid, grid, closed=False).T
    yield Stage(1, Boxes(design, worst_box(design.points), errors))


@dataclass(frozen=True)
class Rates:
    """Root mean squares over seeds, with a row for each of `KINDS` and a column for each size."""

    sizes: tuple[int, ...]
    errors: Floats
    bounds: Floats  # variation × star discrepancy

    @property
    def slopes(self) -> Floats:
        """The power of n at which each kind's error falls."""
        return np.polyfit(np.log(self.sizes), np.log(self.errors.T), 1)[0]


def rates(sizes: tuple[int, ...] = SIZES, repeats: int = REPEATS) -> Experiment[Rates]:
    found = np.empty((2, len(KINDS), len(sizes), repeats))
    for repeat in range(repeats):
        for row, kind in enumerate(KINDS):
            # A hypercube is drawn for its size. The others' first points are designs themselves.
            longest = draw(kind, max(sizes), repeat + 1).points
            for column, n in enumerate(sizes):
                points = draw(kind, n, repeat + 1).points if kind == "lhs" else longest[:n]
                error = integrand(points).mean() - MEAN
                found[:, row, column, repeat] = error, VARIATION * score(points, "star")
            yield Stage(repeat / repeats)
        errors, bounds = np.sqrt(np.square(found[..., : repeat + 1]).mean(axis=-1))
        yield Stage((repeat + 1) / repeats, Rates(sizes, errors, bounds))
