"""Digital sequences: output digits = generating matrix × index digits, over a finite field.

Matrices are (p, rows, columns). Column c meets the index's digit of weight q^c, and row r gives
the output digit of weight q^−(r+1).
"""

from math import comb

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.maths.fields import Field, digits_of
from designlab.maths.polynomials import series_quotient
from designlab.maths.primes import digits_needed


def precision(base: int) -> int:
    """A coordinate's digits: few enough that rounding cannot carry it over a cell edge."""
    return digits_needed(2**46 + 1, base) - 1


def pascal_matrices(field: Field, p: int, size: int) -> Ints:
    """Faure's matrices: C_j[r, c] = binom(c, r) · β_j^(c−r), for distinct elements β_j."""
    powers = np.ones((size, p), np.int64)
    for exponent in range(1, size):
        powers[exponent] = field.multiply(powers[exponent - 1], np.arange(p))
    matrices = np.zeros((p, size, size), np.int64)
    for c in range(size):
        for r in range(c + 1):
            matrices[:, r, c] = field.multiply(comb(c, r) % field.prime, powers[c - r])
    return matrices


def niederreiter_matrices(field: Field, rules: Ints, size: int) -> Ints:
    """Niederreiter's matrices, for irreducibles f of one degree e as `irreducibles` gives them.

    Row r = Qe + u holds the coefficients of x^(−c−1) in x^(e−1−u) / f^(Q+1). With z = 1/x, that
    is the series z^r / (1 − a₁z − … − a_e z^e)^(Q+1), so the matrices are triangular.
    """
    count, degree = rules.shape
    series, matrices = np.zeros((count, size), np.int64), np.zeros((count, size, size), np.int64)
    series[:, 0] = 1
    for r in range(size):
        if r % degree == 0:
            series = series_quotient(field, series, rules)
        matrices[:, r, r:] = series[:, : size - r]
    return matrices


def _scrambled(field: Field, matrix: Ints, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Matoušek's scramble, a random lower-triangular factor and a digital shift, which keeps t."""
    rows = precision(field.order)
    lower = np.tril(rng.integers(field.order, size=(rows, rows)), -1)
    lower += np.diag(rng.integers(1, field.order, size=rows))
    return field.matmul(lower[:, : len(matrix)], matrix), rng.integers(field.order, size=rows)


def digital_points(
    field: Field, matrices: Ints, n: int, skip: int, rng: np.random.Generator | None = None
) -> Floats:
    """Points skip … skip + n − 1, scrambled if `rng` is given, in the same way for every n."""
    q, places = field.order, matrices.shape[2]
    # An index is high + low, so two tables of about √n rows replace n matrix products.
    low_count = q ** (digits_needed(n, q) // 2)
    highs = np.arange(skip // low_count, (skip + n - 1) // low_count + 1) * low_count
    low_digits, high_digits = (
        digits_of(np.arange(low_count), q, places),
        digits_of(highs, q, places),
    )
    points = np.empty((n, len(matrices)))
    for k, matrix in enumerate(matrices[:, : precision(q)]):
        shift = np.zeros(len(matrix), np.int64)
        if rng is not None:
            matrix, shift = _scrambled(field, matrix, rng)
        low = field.matmul(low_digits, matrix.T)
        high = field.add(field.matmul(high_digits, matrix.T), shift)
        weights = q ** np.arange(len(matrix))[::-1]
        if field.prime == 2:
            whole = (high @ weights)[:, None] ^ (low @ weights)
        else:
            whole = np.zeros((len(high), len(low)), np.int64)
            for r, weight in enumerate(weights):
                whole += weight * field.add(high[:, r, None], low[:, r])
        points[:, k] = whole.ravel()[skip % low_count :][:n] / q ** len(matrix)
    return points
