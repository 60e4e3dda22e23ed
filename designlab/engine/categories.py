"""Categories without an order."""

import numpy as np

from designlab.arrays import Floats
from designlab.engine.problem import Problem
from designlab.factors.factor import Factor

_MOST_DEALT_RUNS = 1000  # with more, chance spreads each category well enough
_MOST_CORNERS = 64
_SWEEPS = 8


def corners(factor: Factor, values: Floats, others: int, norm: float) -> Floats:
    """Coordinates that put every two categories the same distance apart.

    Among n runs of `others` factors, neighbours are about d apart, and among one category's runs
    about d·L^(1/others). The distance makes up the difference, so that both spacings count.
    """
    n, count, others = len(values), factor.count, max(others, 1)
    if count > _MOST_CORNERS:
        return np.empty((n, 0))
    power = min(norm, 8.0)
    near = (others / 6) ** (0.6 / power) * n ** (-1 / others) * 1.35
    apart = ((near * count ** (1 / others)) ** power - (0.92 * near) ** power) ** (1 / power)
    return (values[:, None] == np.arange(count)) * min(apart / 2 ** (1 / norm), 1.0)


def _likeness(problem: Problem, points: Floats, skipped: int) -> Floats:
    """The wrap-around discrepancy's kernel on every factor but one, and more for close runs.

    That kernel cannot tell low from high, so runs on the same side of the centre count as alike
    too. Without that, a category's effect would be confused with another factor's slope.
    """
    n = len(points)
    likeness, squares, same_side = np.ones((n, n)), np.zeros((n, n)), np.zeros((n, n))
    for k, factor in enumerate(problem.space):
        if k != skipped and factor.is_categorical:
            levels = factor.to_values(points[:, k])
            likeness *= np.where(levels[:, None] == levels, 1.0, 0.6)
        elif k != skipped:
            gap = np.abs(points[:, k, None] - points[:, k])
            likeness *= 1 - gap * (1 - gap) / 1.5
            squares += gap * gap
            same_side += np.outer(points[:, k] - 0.5, points[:, k] - 0.5)
    neighbour = min(problem.space[skipped].count, n - 1)
    reach = np.median(np.partition(squares, neighbour)[:, neighbour]) + 1e-12
    likeness += 100 * likeness.std() * np.exp(-4 * squares / reach)
    np.fill_diagonal(likeness, 0.0)
    np.fill_diagonal(same_side, 0.0)
    likeness += same_side * (likeness.std() / (same_side.std() + 1e-12))
    return likeness


def with_spread_categories(problem: Problem, points: Floats) -> Floats:
    """Swap new runs' categories until each category's runs are as unlike as swaps can make them."""
    points, first = points.copy(), problem.kept
    free = [k for k in problem.categorical if k not in problem.constrained]
    if len(points) > _MOST_DEALT_RUNS:
        return points
    for k in free:
        likeness, factor = _likeness(problem, points, k), problem.space[k]
        level = factor.to_values(points[:, k]).astype(int)
        pull = likeness @ (level[:, None] == np.arange(factor.count))  # of each level on each run
        new = np.arange(first, len(points))
        for _ in range(_SWEEPS):
            before = level.copy()
            for a in new:
                theirs = level[new]
                change = (
                    pull[a, theirs] - pull[a, level[a]] + pull[new, level[a]] - pull[new, theirs]
                )
                change = np.where(theirs == level[a], 0.0, change - 2 * likeness[a, new])
                if change.min() < -1e-9 * np.abs(pull[a]).max():
                    b = new[change.argmin()]
                    pull[:, level[a]] += likeness[b] - likeness[a]
                    pull[:, level[b]] += likeness[a] - likeness[b]
                    level[[a, b]], points[[a, b], k] = level[[b, a]], points[[b, a], k]
            if np.array_equal(level, before):
                break
    return points
