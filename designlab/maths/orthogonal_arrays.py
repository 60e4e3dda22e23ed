"""Orthogonal arrays over finite fields, and the strength of any array.

OA(n, p, q, t) has n rows and p columns of the symbols 0 … q − 1, and any t columns hold every
combination of symbols equally often.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from designlab.arrays import Ints
from designlab.maths.fields import finite_field
from designlab.maths.independent_vectors import projective_points

_CALL_WORK = 4000  # what one round of NumPy calls costs, in element operations


def checking_work(n: int, p: int, strength: int) -> int:
    """The element operations that `unbalanced_columns` takes at most."""
    return comb(p, strength) * n + comb(p - 1, strength - 1) * (strength * n + _CALL_WORK)


def unbalanced_columns(array: Ints, levels: Sequence[int], strength: int) -> tuple[int, ...]:
    """Some `strength` columns that hold their combinations unequally often, or () if none do."""
    n, p = array.shape
    columns, symbols = np.ascontiguousarray(array.T, np.int64), np.array(levels, np.int64)
    for chosen in combinations(range(p - 1), strength - 1):
        first = chosen[-1] + 1 if chosen else 0
        cell, cells = np.zeros(n, np.int64), 1
        for j in chosen:
            cell, cells = cell * symbols[j] + columns[j], cells * int(symbols[j])
            if cells > n:
                return (*chosen, first)
        # Every later column completes the choice, and all of them are counted at once.
        sizes = cells * symbols[first:]
        wrong = n % sizes > 0
        if not wrong.any():
            starts = np.cumsum(sizes) - sizes
            keys = columns[first:] * cells + cell + starts[:, None]
            counts = np.bincount(keys.ravel(), minlength=sizes.sum())
            wrong = np.maximum.reduceat(counts, starts) > n // sizes
        if wrong.any():
            return (*chosen, first + int(wrong.argmax()))
    return ()


def strength_of(array: Ints, levels: Sequence[int], work: int) -> int:
    """The greatest strength verified within about `work` element operations.

    Column j holds symbols 0 … levels[j] − 1. An array with an unbalanced column has strength 0.
    """
    n, p = array.shape
    if n * p <= work and not unbalanced_columns(array, levels, p):  # a full factorial
        return p
    for strength in range(1, p):
        work -= checking_work(n, p, strength)
        if work < 0 or unbalanced_columns(array, levels, strength):
            return strength - 1
    return p - 1


def full_factorial(levels: Sequence[int]) -> Ints:
    """Every combination of levels, with the last column changing fastest."""
    return np.indices(levels, np.int64).reshape(len(levels), -1).T


def zero_sum(levels: Sequence[int]) -> Ints:
    """The fraction of strength p − 1 in which runs sum to 0 modulo the fewest levels.

    The fewest levels must divide all the others.
    """
    least = int(np.argmin(levels))
    others = full_factorial([*levels[:least], *levels[least + 1 :]])
    return np.insert(others, least, -others.sum(axis=1) % levels[least], axis=1)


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


def strength_two(q: int, k: int) -> Ints:
    """The Rao–Hamming OA(q^k, (q^k − 1)/(q − 1), q, 2). Its first k columns are a factorial."""
    return linear_array(q, projective_points(q, k, (q**k - 1) // (q - 1)))


def bose(q: int) -> Ints:
    """OA(q², q + 1, q, 2), for a prime power q."""
    return strength_two(q, 2)
