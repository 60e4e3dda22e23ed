"""Orthogonal arrays over finite fields, and the strength of any array.

OA(n, p, q, t) has n rows and p columns of the symbols 0 … q − 1, and any t columns hold every
combination of symbols equally often.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from designlab.arrays import Ints
from designlab.maths.fields import digits_of, finite_field

_CALL_WORK = 4000  # what one round of NumPy calls costs, in element operations


def _has_strength(columns: Ints, levels: Ints, strength: int) -> bool:
    p, n = columns.shape
    for chosen in combinations(range(p - 1), strength - 1):
        cell, cells = np.zeros(n, np.int64), 1
        for j in chosen:
            cell, cells = cell * levels[j] + columns[j], cells * int(levels[j])
        # Every later column completes the choice, and all of them are counted at once.
        later = slice(chosen[-1] + 1 if chosen else 0, p)
        if cells > n or (n % (sizes := cells * levels[later])).any():
            return False
        starts = np.cumsum(sizes) - sizes
        keys = columns[later] * cells + cell + starts[:, None]
        counts = np.bincount(keys.ravel(), minlength=sizes.sum())
        if not np.array_equal(counts, np.repeat(n // sizes, sizes)):
            return False
    return True


def strength_of(array: Ints, levels: Sequence[int], work: int) -> int:
    """The greatest strength verified within about `work` element operations.

    Column j holds symbols 0 … levels[j] − 1. An array with an unbalanced column has strength 0.
    """
    n, p = array.shape
    columns, counts = np.ascontiguousarray(array.T, np.int64), np.array(levels, np.int64)
    if n * p <= work and _has_strength(columns, counts, p):  # a full factorial
        return p
    for strength in range(1, p):
        work -= comb(p, strength) * n + comb(p - 1, strength - 1) * (strength * n + _CALL_WORK)
        if work < 0 or not _has_strength(columns, counts, strength):
            return strength - 1
    return p - 1


def linear_array(q: int, generator: Ints) -> Ints:
    """Every combination over GF(q) of the rows of `generator`.

    The strength is t if any t columns of the generator are independent.
    """
    field = finite_field(q)
    array = np.zeros((1, generator.shape[1]), np.int64)
    for row in generator:
        multiples = field.multiply(np.arange(q)[:, None], row)
        array = field.add(multiples[:, None], array).reshape(-1, len(row))
    return array


def projective_points(q: int, k: int) -> Ints:
    """As columns, the vectors of GF(q)^k whose last non-zero entry is 1; unit vectors first."""
    others = [np.arange(q**place + 1, 2 * q**place) for place in range(k)]
    return digits_of(np.concatenate([q ** np.arange(k), *others]), q, k).T


def strength_two(q: int, k: int) -> Ints:
    """The Rao–Hamming OA(q^k, (q^k − 1)/(q − 1), q, 2). Its first k columns are a factorial."""
    return linear_array(q, projective_points(q, k))


def bose(q: int) -> Ints:
    """OA(q², q + 1, q, 2), for a prime power q."""
    return strength_two(q, 2)
