"""Which strata and levels new runs take, one factor at a time."""

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.engine.problem import Problem
from designlab.factors.factor import Factor
from designlab.factors.levels import Levels
from designlab.maths.cells import cells_of, place, ranks

_MOST_COUNTED_LEVELS = 10**6


def empty_strata(old: Floats, n: int) -> Ints:
    """Those of n strata that hold none of the old coordinates."""
    return np.flatnonzero(np.bincount(cells_of(old, n), minlength=n) == 0)


def _level_counts(grid: Levels, values: Floats) -> Ints:
    return np.bincount(grid.nearest(values), minlength=grid.count)


def is_balanced(grid: Levels, values: Floats) -> bool:
    """Whether the levels are used as evenly, or as near their weights, as this many runs allow."""
    if grid.weights is not None:
        return bool(
            np.abs(_level_counts(grid, values) - len(values) * grid.weights).max() < 1 - 1e-9
        )
    counts = np.unique(values, return_counts=True)[1]
    return bool(counts.max() - (counts.min() if len(counts) == grid.count else 0) <= 1)


def _weighted(shares: Floats, old: Ints, added: int) -> Ints:
    """How many new runs each level gets: those that are furthest below their share first."""
    lacking = shares * (old.sum() + added) - old
    level = np.repeat(np.arange(len(shares)), np.ceil(lacking).clip(0).astype(int))
    turn = np.arange(len(level)) - np.searchsorted(level, level)
    return np.bincount(level[np.argsort(turn - lacking[level])[:added]], minlength=len(shares))


def _filled(old: Ints, wanted: Ints) -> Ints:
    """How many new runs each level gets: the emptiest first, and as near to `wanted` as may be."""
    added = int(wanted.sum())
    ordered = np.sort(old)
    cost = ordered * np.arange(1, len(old) + 1) - np.cumsum(ordered)
    raised = int((cost <= added).sum())
    line = (added + ordered[:raised].sum()) // raised
    counts = np.maximum(line - old, 0)
    level = np.flatnonzero(old + counts == line)
    keenest = level[np.argsort((counts - wanted)[level], kind="stable")]
    counts[keenest[: added - counts.sum()]] += 1
    return counts


def balanced(factor: Factor, old_values: Floats, unit: Floats) -> Floats:
    """New coordinates, moved no further than it takes to even out a factor's levels."""
    grid, count, n = factor.grid, factor.count, len(unit)
    if not grid or count > _MOST_COUNTED_LEVELS:
        return unit
    if is_balanced(grid, np.concatenate([old_values, factor.to_values(unit)])):
        return unit
    order, old = ranks(unit), _level_counts(grid, old_values)
    if grid.weights is not None:
        levels = np.repeat(np.arange(count), _weighted(grid.weights, old, n))[order]
    elif len(old_values) or count > n:
        wanted = np.bincount(grid.at(unit), minlength=count)
        levels = np.repeat(np.arange(count), _filled(old, wanted))[order]
    else:
        levels = grid.at(place(order, n))
    first, last = grid.starts(levels), grid.starts(levels + 1)
    margin = 0.25 * (last - first) / (n + len(old_values))
    return np.where(grid.at(unit) == levels, unit, np.clip(unit, first + margin, last - margin))


def with_balanced_levels(problem: Problem, new: Floats, constrained_too: bool = False) -> Floats:
    new, left_alone = new.copy(), () if constrained_too else problem.constrained
    for k, factor in enumerate(problem.space):
        if k not in left_alone and not factor.when:
            new[:, k] = balanced(factor, problem.old_values[:, k], new[:, k])
    return new


def spare_strata(old: Floats, added: int, rng: np.random.Generator) -> Ints:
    """A stratum for each new run among those the old leave empty. Spares are skipped evenly."""
    empty = empty_strata(old, len(old) + added)
    chosen = (np.arange(added) + rng.random()) * len(empty) / added
    return empty[np.minimum(chosen.astype(int), len(empty) - 1)]


def in_empty_strata(problem: Problem, centered: bool, rng: np.random.Generator) -> Floats:
    """The new runs of a Latin hypercube in the cube, paired at random."""
    cells = [rng.permutation(spare_strata(old, problem.added, rng)) for old in problem.old_points.T]
    new = place(np.column_stack(cells), problem.n, None if centered else rng)
    return with_balanced_levels(problem, new, constrained_too=True)
