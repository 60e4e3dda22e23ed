"""Hadamard matrices: square, of ±1, with HᵀH = order · I."""

from collections.abc import Callable
from functools import lru_cache
from math import isqrt

import numpy as np

from designlab.arrays import Ints
from designlab.maths.fields import finite_field, has_field

_TWO = np.array([[1, 1], [1, -1]])
# By length: four sequences whose periodic autocorrelations sum to zero, found by a search.
_COMPLEMENTARY = {
    23: (
        "+-+-+--++-++++-++--+-+-",
        "+++-++---+-++-+---++-++",
        "---++-++++-++-++++-++--",
        "++-++++---++++---++++-+",
    ),
    29: (
        "+--+---+-+--++++++--+-+---+--",
        "+--++----+-++++++++-+----++--",
        "+-+++-+++--+-++++-+--+++-+++-",
        "--++--+-+----++++----+-+--++-",
    ),
    39: (
        "---+--+--+---+++-+++-+-++-++++-+-+-+--+",
        "+++-++----+-+++-+----++-+++--++-++-++--",
        "--+-+++-+-+++--+-+++++-++++-+-++++--+-+",
        "--++++-+++++-------+++--+++++--++++--+-",
    ),
    43: (
        "+-+--+--+-+-+-+-++-+-+---+++++++-+-----+++-",
        "-+-++-++-------+--++-++-+++++----+--++-++-+",
        "+++---++--+-+---++--++---+++-+--+++-++--+-+",
        "+--+++--+----+++--+++++-+++++-++++++--++++-",
    ),
}


def _conference(q: int) -> Ints:
    """The matrix χ(a − b) of GF(q)'s quadratic character χ, with a border."""
    field, elements = finite_field(q), np.arange(q)
    character = np.full(q, -1)
    character[field.multiply(elements, elements)] = 1
    character[0] = 0
    matrix = np.zeros((q + 1, q + 1), np.int64)
    matrix[0, 1:], matrix[1:, 0] = 1, character[field.negate(1)]
    matrix[1:, 1:] = character[field.subtract(elements[:, None], elements)]
    return matrix


def _first_paley(order: int) -> Ints:
    return _conference(order - 1) + np.eye(order, dtype=np.int64)


def _second_paley(order: int) -> Ints:
    diagonal = np.kron(np.eye(order // 2, dtype=np.int64), [[1, -1], [-1, -1]])
    return np.kron(_conference(order // 2 - 1), _TWO) + diagonal


def _goethals_seidel(order: int) -> Ints:
    length = order // 4
    signs = np.array([[1 if sign == "+" else -1 for sign in row] for row in _COMPLEMENTARY[length]])
    a, b, c, d = signs[:, (np.arange(length) - np.arange(length)[:, None]) % length]
    b, c, d, bt, ct, dt = (circulant[:, ::-1] for circulant in (b, c, d, b.T, c.T, d.T))
    return np.block([[a, b, c, d], [-b, a, dt, -ct], [-c, -dt, a, bt], [-d, ct, -bt, a]])


@lru_cache(maxsize=4096)
def _construction(order: int) -> Callable[[int], Ints] | None:
    if order in (1, 2):
        return lambda order: _TWO[:order, :order]
    if order < 1 or order % 4:
        return None
    if order & (order - 1):  # powers of two are left to Sylvester's doubling
        if has_field(order - 1):
            return _first_paley
        if order % 8 == 4 and has_field(order // 2 - 1):
            return _second_paley
        if order // 4 in _COMPLEMENTARY:
            return _goethals_seidel
    for left in (2, *range(4, isqrt(order) + 1, 4)):
        if order % left == 0 and hadamard_exists(left) and hadamard_exists(order // left):
            return lambda order: np.kron(hadamard(left), hadamard(order // left))
    return None


def hadamard_exists(order: int) -> bool:
    """Whether `hadamard` can build this order. The first multiples of 4 missed are 188 and 236."""
    return _construction(order) is not None


def hadamard(order: int) -> Ints:
    """A Hadamard matrix whose first row and first column are all 1."""
    build = _construction(order)
    if build is None:
        raise ValueError(f"no Hadamard matrix of order {order} is available")
    matrix = build(order)
    matrix = matrix * matrix[0]
    return matrix * matrix[:, :1]
