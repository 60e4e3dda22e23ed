"""Hypercubes (T; −T) and (T; 0; −T), in which every run has its mirror image.

That makes them second-order orthogonal. Each T has 2^c rows, and holds ±1 … ±2^c in each column.
"""

from itertools import combinations

import numpy as np

from designlab.arrays import Ints


def _signed(order: int, shifts: Ints, masks: Ints) -> Ints:
    """Row r holds (r ⊕ shift) + 1, negated once for each bit that r shares with the mask."""
    rows = np.arange(order)[:, None]
    return np.where(np.bitwise_count(rows & masks) % 2, -1, 1) * ((rows ^ shifts) + 1)


def sun_half(order: int, columns: Ints) -> Ints:
    """Columns of Sun, Liu and Lin's square T_c: their recursion, solved bit by bit."""
    return _signed(order, columns, columns ^ (columns >> 1))


def _ye_like(order: int, pairs: list[tuple[int, int, int, int]]) -> Ints:
    """Columns e(r), a_i·e(r ⊕ f_i), and a_i·a_j·e(r ⊕ f_k ⊕ f_l) for each (i, j, k, l).

    Here f_i = 2^i − 1, and a_i is +1 where bit i − 1 of r is set and otherwise −1.
    """
    singles = [(i, 0, i, 0) for i in range(order.bit_length())]
    i, j, k, m = 2 ** np.array(singles + pairs).T
    masks = (i >> 1) | (j >> 1)
    flips = np.where(np.bitwise_count(masks) % 2, -1, 1)
    return flips * _signed(order, (k - 1) ^ (m - 1), masks)


def ye_half(order: int) -> Ints:
    """Ye's 2c columns. They stay orthogonal however the magnitudes are permuted."""
    c = order.bit_length() - 1
    return _ye_like(order, [(1, i + 1, i, c) for i in range(1, c)])


def cioppa_lucas_half(order: int) -> Ints:
    """Cioppa and Lucas's 1 + c(c + 1)/2 columns."""
    return _ye_like(order, [(i, j, i, j) for i, j in combinations(range(1, order.bit_length()), 2)])


def fold(half: Ints, n: int) -> Ints:
    """The hypercube of n runs, with a run at the centre if n is odd."""
    top = 2 * half - np.sign(half) * (1 - n % 2)
    return np.vstack([top, np.zeros((n % 2, half.shape[1]), np.int64), -top])


def is_folded(levels: Ints) -> bool:
    """Whether every run of a Latin hypercube has its mirror image."""
    ordered = levels[np.argsort(levels[:, 0])]
    return np.array_equal(ordered, -ordered[::-1])
