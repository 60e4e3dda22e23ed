"""Hypercubes made by rotating groups of an orthogonal array's columns."""

from functools import lru_cache

import numpy as np

from designlab.arrays import Ints
from designlab.maths.fields import finite_field, primitive_powers
from designlab.maths.orthogonal_arrays import linear_array, projective_points
from designlab.methods.orthogonal.layout import Chance


def _rotation(base: int, size: int) -> Ints:
    """V₀ = [1], and V_(i+1) = [V_i, −cV_i; cV_i, V_i] with c = base^(2^i), up to this size."""
    matrix = np.ones((1, 1), np.int64)
    while len(matrix) < size:
        c = base ** len(matrix)
        matrix = np.kron([[1, -c], [c, 1]], matrix)
    return matrix


def rotation_columns(prime: int, degree: int) -> int:
    return (prime**degree - 1) // (prime - 1) // degree * degree


@lru_cache(maxsize=8)
def _directions(prime: int, degree: int) -> Ints:
    """As columns, vectors of which no two are parallel and each group of `degree` is a basis."""
    if degree == 2:
        return projective_points(prime, 2, prime + 1)
    return primitive_powers(prime, degree)[: rotation_columns(prime, degree)].T.copy()


def rotate(prime: int, degree: int, columns: Ints) -> Ints:
    """Columns of Steinberg and Lin's hypercube, or for an odd prime of Pang, Liu and Lin's.

    It has prime^degree runs, for a degree that is a power of two. Symbols become the residues
    nearest zero, so that with an odd prime every run has its mirror image.
    """
    values = 2 * ((np.arange(prime) + prime // 2) % prime) - (prime - 1)
    groups, places = np.divmod(columns, degree)
    levels, turn = np.empty((prime**degree, len(columns)), np.int64), _rotation(prime, degree)
    for group in np.unique(groups):
        basis = _directions(prime, degree)[:, group * degree : (group + 1) * degree]
        wanted = groups == group
        levels[:, wanted] = values[linear_array(prime, basis)] @ turn[:, places[wanted]]
    return levels


def coupling_factor(q: int) -> int:
    """How many columns the coupling makes of each one: those of OA(q², q + 1), in whole pairs."""
    return (q + 1) // 2 * 2


def _relabelled(small: Ints, rng: Chance, folded: bool) -> Ints:
    """The small design's rows, one for each symbol. If `folded`, −s gets the mirror image of s."""
    q = len(small)
    if not folded:
        return small if rng is None else rng.permutation(small)
    upper = small[small[:, 0] > 0]
    if rng is not None:
        upper = rng.permutation(upper) * rng.choice([-1, 1], (len(upper), 1))
    negatives = finite_field(q).negate(np.arange(q))
    positives = np.flatnonzero(np.arange(q) < negatives)
    rows = np.zeros_like(small)
    rows[positives], rows[negatives[positives]] = upper, -upper
    return rows


def couple(small: Ints, columns: Ints, rng: Chance = None, folded: bool = False) -> Ints:
    """Columns of Lin, Mukerjee and Tang's q²-run hypercube, from one of q runs (Theorem 19.2.5).

    Each column of the small design replaces the symbols of Bose's array, whose columns are then
    rotated in pairs. The correlation matrix is R(small) ⊗ I. For an odd q, `folded` carries the
    small design's mirror symmetry over to the large one.
    """
    q = len(small)
    sources, slots = np.divmod(columns, coupling_factor(q))
    pairs, places = np.divmod(slots, 2)
    levels, turn = np.empty((q * q, len(columns)), np.int64), _rotation(q, 2)
    for pair in np.unique(pairs):
        symbols = linear_array(q, projective_points(q, 2, 2 * pair + 2)[:, -2:])
        wanted = pairs == pair
        first, second = (_relabelled(small, rng, folded)[:, sources[wanted]][s] for s in symbols.T)
        levels[:, wanted] = first * turn[0, places[wanted]] + second * turn[1, places[wanted]]
    return levels
