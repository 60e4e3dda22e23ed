"""Warnings for runs from elsewhere, whose factors are tied in ways that nothing declares."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.errors import listed
from designlab.factors.correlation import can_correlate
from designlab.factors.space import Space
from designlab.maths.correlation import spearman, standardised

_STRONG, _DEVIATIONS, _FEWEST_RUNS = 0.45, 4.5, 20  # for a correlation not to be chance
_JUDGED_RUNS, _JUDGED_FACTORS = 2000, 256
_ROUNDING = 0.01  # of the ingredients' spread: how far a printed total may stray
_SPARE_RUNS = 3  # beyond the factors; with fewer, some sum is constant by chance


def _mixtures(values: Floats) -> Iterator[Ints]:
    """Sets of three or more columns that have the same sum in every run."""
    from scipy.linalg import qr

    if len(values) < values.shape[1] + _SPARE_RUNS:
        return
    _, sizes, axes = np.linalg.svd(standardised(values), full_matrices=False)
    if len(flat := axes[sizes < 2 * _ROUNDING]):
        pivots = qr(flat, mode="r", pivoting=True)[1][: len(flat)]
        for relation in np.linalg.solve(flat[:, pivots], flat):
            own = np.flatnonzero(np.abs(relation) > _ROUNDING)
            spread = values[:, own].std(axis=0).max()
            if len(own) > 2 and values[:, own].sum(axis=1).std() < _ROUNDING * spread:
                yield own


def _correlated(names: list[str], values: Floats) -> Iterator[str]:
    if len(names) < 2 or len(values) < _FEWEST_RUNS:
        return
    matrix = np.triu(spearman(values), 1)
    least = max(_STRONG, math.tanh(_DEVIATIONS / math.sqrt(len(values) - 3)))
    if strong := int((np.abs(matrix) >= least).sum()):
        a, b = np.unravel_index(np.abs(matrix).argmax(), matrix.shape)
        more = f", the strongest of {strong:,} such pairs" * (strong > 1)
        yield (
            f"{names[a]} and {names[b]} have a rank correlation of {matrix[a, b]:+.2f}{more}, and "
            "none is declared, so added runs do not keep it. If it is meant, declare the "
            "correlation, or the constraint that causes it."
        )


def undeclared(space: Space, values: Floats, tied: Collection[int]) -> Iterator[str]:
    """Totals, and correlations beyond chance, among the factors other than the `tied`."""
    runs = values[:: -(-len(values) // _JUDGED_RUNS)]
    free = [k for k, f in enumerate(space) if k not in tied and (can_correlate(f) or f.step)]
    free, mixed = free[:_JUDGED_FACTORS], set[int]()
    for own in _mixtures(runs[:, free]) if len(free) > 2 else ():
        mixed.update(columns := [free[k] for k in own])
        names, total = [space[k].name for k in columns], np.median(runs[:, columns].sum(axis=1))
        yield (
            f"{listed(names, 'and')} always add up to {total:.6g}, and no constraint says so, so "
            "added runs do not. For a mixture, give that total as a constraint."
        )
    free = [k for k in free if k not in mixed and can_correlate(space[k])]
    yield from _correlated([space[k].name for k in free], runs[:, free])
