"""Which strata and levels new runs take, one factor at a time."""

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.engine.problem import Problem
from designlab.factors.factor import Factor
from designlab.maths.cells import cells_of, place, ranks

_MOST_COUNTED_LEVELS = 10**6


def empty_strata(old: Floats, n: int) -> Ints:
    """Those of n strata that hold none of the old coordinates."""
    return np.flatnonzero(np.bincount(cells_of(old, n), minlength=n) == 0)


def level_counts(factor: Factor, values: Floats) -> Ints:
    return np.bincount((values - factor.bounds[0]).astype(np.int64), minlength=factor.count)


def is_balanced(factor: Factor, values: Floats) -> bool:
    """Whether the levels are used as evenly as this many runs allow."""
    counts = np.unique(values, return_counts=True)[1]
    return bool(counts.max() - (counts.min() if len(counts) == factor.count else 0) <= 1)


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
    count, n = factor.count, len(unit)
    if not 0 < count <= _MOST_COUNTED_LEVELS:
        return unit
    if is_balanced(factor, np.concatenate([old_values, factor.to_values(unit)])):
        return unit
    order = ranks(unit)
    if len(old_values) or count > n:
        wanted = np.bincount(cells_of(unit, count), minlength=count)
        levels = np.repeat(np.arange(count), _filled(level_counts(factor, old_values), wanted))[
            order
        ]
    else:
        levels = cells_of(place(order, n), count)
    margin = 0.25 / (n + len(old_values))
    moved = np.clip(unit, (levels + margin) / count, (levels + 1 - margin) / count)
    return np.where(cells_of(unit, count) == levels, unit, moved)


def with_balanced_levels(problem: Problem, new: Floats, constrained_too: bool = False) -> Floats:
    new, left_alone = new.copy(), () if constrained_too else problem.constrained
    for k, factor in enumerate(problem.space):
        if k not in left_alone:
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
