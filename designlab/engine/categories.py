"""Spread the categories over a design whose criterion could not see them."""

import numpy as np

from designlab.arrays import Floats
from designlab.engine.assignment import MOST_RUNS, least_alike
from designlab.engine.problem import Problem

_NEIGHBOUR_WEIGHT = 100  # in deviations of the kernel: neighbours differ before all else counts


def _likeness(points: Floats, levels: int) -> Floats:
    """The wrap-around discrepancy's kernel, and more for a run's nearest `levels` neighbours.

    That kernel cannot tell low from high, so runs on the same side of the centre count as alike
    too. Without that, a category's effect would be confused with another factor's slope.
    """
    n = len(points)
    likeness, squares, same_side = np.ones((n, n)), np.zeros((n, n)), np.zeros((n, n))
    for x in points.T:
        gap = np.abs(x[:, None] - x)
        likeness *= 1 - gap * (1 - gap) / 1.5
        squares += gap * gap
        same_side += np.outer(x - 0.5, x - 0.5)
    neighbour = min(levels, n - 1)
    reach = np.median(np.partition(squares, neighbour)[:, neighbour]) + 1e-12
    likeness += _NEIGHBOUR_WEIGHT * likeness.std() * np.exp(-4 * squares / reach)
    np.fill_diagonal(likeness, 0.0)
    np.fill_diagonal(same_side, 0.0)
    return likeness + same_side * (likeness.std() / (same_side.std() + 1e-12))


def with_spread_categories(problem: Problem, points: Floats) -> Floats:
    """Let new runs trade their unconstrained categories, until each one's runs are unlike.

    Only runs that agree in their slice and their other held levels trade, so no count changes.
    """
    space, blended = problem.space, problem.ingredients
    bound = {*problem.constrained, problem.slicing_factor, *space.conditions, *space.controllers}
    free = [k for k in problem.categorical if k not in bound]
    if not free or not problem.moved or len(points) > MOST_RUNS:
        return points
    levels = {k: space[k].level_at(points[:, k]) for k in problem.held if k not in blended}
    slices = np.concatenate([problem.old_slices, problem.new_slices(points[problem.kept :])])
    others = np.column_stack([slices, *(own for k, own in levels.items() if k not in free)])
    order = least_alike(
        _likeness(points[:, [*problem.moved, *sorted(blended)]], max(space[k].count for k in free)),
        np.hstack([levels[k][:, None] == np.unique(levels[k]) for k in free]).astype(float),
        np.arange(problem.kept, len(points)),
        np.unique(others, axis=0, return_inverse=True)[1].ravel(),
    )
    spread = points.copy()
    spread[:, free] = points[order][:, free]
    return spread
