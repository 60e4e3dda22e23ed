"""Vectors over GF(q), as columns, of which any t are independent.

They generate orthogonal arrays of strength t. Each set begins with a basis, so the array's runs
stay distinct when its later columns are dropped.
"""

from functools import lru_cache, reduce
from itertools import chain, islice

import numpy as np

from designlab.arrays import Ints
from designlab.maths.fields import digits_of, finite_field


def projective_points(q: int, k: int, count: int) -> Ints:
    """t = 2: `count` of the (q^k − 1)/(q − 1) vectors whose last non-zero entry is 1."""
    units = [q**place for place in range(k)]
    numbers = chain(units, *(range(unit + 1, 2 * unit) for unit in units))
    return digits_of(list(islice(numbers, count)), q, k).T


def bush_vectors(q: int, t: int) -> Ints:
    """t ≤ q: the q vectors (1, x, … x^(t−1)), the last unit vector and, at times, the second.

    A run is then a polynomial's values and leading coefficient. If t is 3 and q is even, its
    coefficient of x is one more column.
    """
    field, powers = finite_field(q), np.ones((t, q), np.int64)
    for exponent in range(1, t):
        powers[exponent] = field.multiply(powers[exponent - 1], np.arange(q))
    units = [t - 1, 1] if t == 3 and q % 2 == 0 else [t - 1]
    return np.hstack([powers, np.eye(t, dtype=np.int64)[:, units]])


def ovoid_vectors(q: int) -> Ints:
    """t = 3: (0, 0, 0, 1) and the q² vectors (1, x, y, x² + xy + cy²), for an irreducible form."""
    field, elements = finite_field(q), np.arange(q)
    with_roots = field.negate(field.multiply(elements, field.add(elements, 1)))
    c = np.setdiff1d(elements, with_roots)[0]
    y, x = np.divmod([0, 1, q, *range(2, q), *range(q + 1, q * q)], q)
    form = field.add(field.multiply(x, field.add(x, y)), field.multiply(c, field.multiply(y, y)))
    return np.hstack([[[0], [0], [0], [1]], [np.ones_like(x), x, y, form]])


@lru_cache(maxsize=512)
def greedy_vectors(q: int, k: int, t: int) -> Ints:
    """Any t ≤ k: after a basis, each vector of length k that no t − 1 earlier ones span."""
    field, weights = finite_field(q), q ** np.arange(k)
    needed = np.count_nonzero(digits_of(np.arange(q**k), q, k), axis=1)  # to span each vector
    chosen = weights.tolist()
    while needed[number := int(np.argmax(needed >= t))] >= t:
        chosen.append(number)
        one_more = needed + 1
        for multiple in field.multiply(np.arange(1, q)[:, None], digits_of(number, q, k)):
            places = field.add(multiple[:, None], np.arange(q)) * weights[:, None]
            needed = np.minimum(needed, one_more[reduce(np.add.outer, places[::-1]).ravel()])
    return digits_of(chosen, q, k).T
