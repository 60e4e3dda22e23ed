"""What matters to a function of the unit cube: Sobol' indices and main effects.

A `sample` stands for the region. Its columns fall into `sets` that are independent of each other.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Bools, Floats
from designlab.factors.factor import Factor

Function = Callable[[Floats], Floats]

_STEPS = 21
_PARTNERS, _TIED_PARTNERS = 256, 1024  # points in each mean; those of a set vary with the step


@dataclass(frozen=True)
class Indices:
    """For each set of factors, which counts as one input."""

    sets: Sequence[Sequence[int]]
    first: Floats
    total: Floats


def sobol_indices(
    function: Function, sample: Floats, sets: Sequence[Sequence[int]], count: int
) -> Indices:
    """By SciPy's estimators (Saltelli et al. 2010), from `count` × (sets + 2) predictions."""
    from scipy import stats

    def at(shares: Floats) -> Floats:
        points = np.empty((shares.shape[1], sample.shape[1]))
        for share, columns, own in zip(shares, sets, pools, strict=True):
            points[:, columns] = own[np.minimum((share * len(own)).astype(int), len(own) - 1)]
        return function(points)[None]

    # In order, so that evenly spread shares pick evenly spread values.
    pools = [sample[sample[:, columns[0]].argsort()][:, columns] for columns in sets]
    if len(sets) == 1:
        return Indices(sets, np.ones(1), np.ones(1))
    found = stats.sobol_indices(func=at, n=count, dists=[stats.uniform()] * len(sets), rng=0)
    total = np.clip(found.total_order, 0, 1)
    return Indices(sets, np.clip(found.first_order, 0, total), total)


def main_effect(
    function: Function, sample: Floats, factor: Factor, k: int, own: Sequence[int], applies: Bools
) -> tuple[Floats, Floats]:
    """Values of factor k, and the function's mean over the region at each.

    The rest of its `own` set go with it: they come from the points that are nearest in k, among
    those to which it `applies`.
    """
    usable = sample[applies] if applies.any() else sample
    ordered = usable[usable[:, k].argsort()]
    values = factor.to_values(ordered[:, k])
    marks = values[np.linspace(0.005 * len(values), 0.995 * len(values), _STEPS).astype(int)]
    levels = np.unique(values)
    marks = levels if factor.labels or len(levels) <= _STEPS else np.unique(marks)
    means, count = np.empty(len(marks)), _TIED_PARTNERS if len(own) > 1 else _PARTNERS
    for step, mark in enumerate(marks):
        first, last = np.searchsorted(values, mark), np.searchsorted(values, mark, "right")
        reach = 0 if factor.count else min(count // 2, first, len(values) - last)
        rows = np.linspace(first - reach, last - 1 + reach, count).round().astype(int)
        points = sample[:count].copy()  # the same for every step, so that the curve is smooth
        points[:, own] = ordered[np.random.default_rng(0).permutation(rows)][:, own]
        points[:, k] = ordered[first, k]
        means[step] = function(points).mean()
    return marks, means
