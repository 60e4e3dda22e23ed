"""Difference matrices over GF(q): any two columns differ by each element equally often."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from designlab.arrays import Ints
from designlab.maths.divisors import divisors, prime_factors, prime_part
from designlab.maths.fields import finite_field, has_field
from designlab.maths.hadamard import hadamard, hadamard_exists

MAX_ORDER = 4100  # the first Hadamard order with a column for each of 4,096 factors
_TWELVE = (  # over GF(3), found by a search
    "000000000000 000011112222 000102221112 001220120121 010221202011 012012020211 "
    "012120012102 012202111020 021020211210 021102102201 021211021002 022111200120"
)


def _products(order: int, q: int) -> Ints:
    """Bose and Bush's matrix: a larger field's multiplication table, cut to its low digits."""
    elements = np.arange(order)
    return finite_field(order).multiply(elements[:, None], elements) % q


def _doubled(q: int) -> Ints:
    """The 2q × 2q matrix for odd q. With v a non-square and u = (v − 1)/4, its blocks are

        ci            i² + ci
        ci + uc²/v    v(i² + ci) + uc²

    for each row i and column c of the field.
    """
    field, c = finite_field(q), np.arange(q)
    add, times, squares = field.add, field.multiply, field.multiply(c, c)
    v = np.setdiff1d(c, squares)[0]
    u = times(field.subtract(v, 1), field.invert(4 % field.prime))
    linear, shift = times(c[:, None], c), times(u, squares)
    quadratic = add(squares[:, None], linear)
    lower = [add(linear, times(shift, field.invert(v))), add(times(v, quadratic), shift)]
    return np.block([[linear, quadratic], lower])


def _kronecker_sum(q: int, left: Ints, right: Ints) -> Ints:
    sums = finite_field(q).add(left[:, None, :, None], right[None, :, None, :])
    return sums.reshape(len(left) * len(right), -1)


def _seeds(rows: int, q: int) -> Iterator[tuple[int, Callable[[], Ints]]]:
    """Square matrices whose order divides `rows`."""
    yield 1, lambda: np.zeros((1, 1), np.int64)
    if q % 2 and rows % (2 * q) == 0:
        yield 2 * q, partial(_doubled, q)
    if q == 3 and rows % 12 == 0:
        yield 12, lambda: np.array([[int(digit) for digit in row] for row in _TWELVE.split()])
    if q == 2:
        order = max(d for d in divisors(rows) if d <= MAX_ORDER and hadamard_exists(d))
        yield order, lambda: (1 - hadamard(order)) // 2


def widest_difference_matrix(rows: int, q: int) -> tuple[int, Callable[[], Ints]]:
    """The order of the largest square matrix on hand that divides `rows`, and its builder."""
    prime = prime_factors(q)[0]

    def table_order(seed: int) -> int:
        powers = divisors(prime_part(rows // seed, prime))
        return max((d for d in powers if q <= d <= MAX_ORDER / seed and has_field(d)), default=1)

    seed, build = max(_seeds(rows, q), key=lambda found: found[0] * table_order(found[0]))
    table = table_order(seed)
    if table == 1:
        return seed, build
    return seed * table, lambda: _kronecker_sum(q, build(), _products(table, q))


def develop(matrix: Ints, q: int) -> Ints:
    """The array of strength 2 in which each row becomes q runs, one for each element added.

    It is orthogonal to any column that is constant on each q successive runs.
    """
    return _kronecker_sum(q, matrix, np.arange(q)[:, None])


def addelman_kempthorne(q: int, p: int) -> Ints:
    """The first p columns of OA(2q², 2q + 1, q, 2), for odd or even q."""
    matrix = _doubled(q) if q % 2 else _products(2 * q, q)
    # The halves take turns, because either alone would repeat runs.
    columns = np.arange(2 * q).reshape(2, q).T.ravel()[: p - 1]
    return np.column_stack([np.arange(2 * q * q) // q % q, develop(matrix[:, columns], q)])
