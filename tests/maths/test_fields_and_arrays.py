"""Fields, Hadamard matrices and orthogonal arrays, against their definitions, in integers."""

from collections import Counter
from itertools import combinations, product
from math import prod

import numpy as np
import pytest

from designlab.maths import independent_vectors as vectors
from designlab.maths.difference_matrices import addelman_kempthorne, widest_difference_matrix
from designlab.maths.divisors import even_split
from designlab.maths.fields import finite_field, has_field
from designlab.maths.hadamard import hadamard, hadamard_exists
from designlab.maths.orthogonal_arrays import bose, linear_array, strength_of, strength_two

PRIMES = [q for q in range(2, 257) if all(q % d for d in range(2, q))]
ORDERS = sorted(q**k for q in PRIMES for k in range(1, 9) if q**k <= 256)


def has_strength(array, levels, t):
    for chosen in combinations(range(len(levels)), t):
        counts = Counter(map(tuple, array[:, chosen].tolist()))
        cells = product(*(range(levels[j]) for j in chosen))
        if any(counts[cell] * prod(levels[j] for j in chosen) != len(array) for cell in cells):
            return False
    return True


def test_every_prime_power_to_256_has_a_field():
    assert [q for q in range(257) if has_field(q)] == ORDERS
    for q in ORDERS:
        field, x = finite_field(q), np.arange(q)
        add, times = field.add(x[:, None], x), field.multiply(x[:, None], x)
        assert (add == add.T).all() and (add[0] == x).all() and (np.sort(add) == x).all()
        assert (times == times.T).all() and (times[1] == x).all()
        assert all(times[a, field.invert(a)] == 1 for a in x[1:])
        assert not add[x, field.negate(x)].any()
        for a in x if q <= 64 else np.random.default_rng(q).choice(q, 6):
            assert (add[add[a]] == add[a][add]).all()
            assert (times[times[a]] == times[a][times]).all()
            assert (times[a][add] == add[times[a][:, None], times[a]]).all()


def test_hadamard_matrices_are_orthogonal_and_normalised():
    missing = [order for order in range(4, 257, 4) if not hadamard_exists(order)]
    assert missing == [188, 236]
    for order in [1, 2, *sorted(set(range(4, 257, 4)) - set(missing))]:
        matrix = hadamard(order)
        assert (np.abs(matrix) == 1).all() and (matrix[0] == 1).all() and (matrix[:, 0] == 1).all()
        assert (matrix @ matrix.T == order * np.eye(order, dtype=int)).all(), order
    for order in (-4, 0, 3, 6, 188):
        with pytest.raises(ValueError, match="no Hadamard"):
            hadamard(order)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 8, 9])
def test_the_classical_arrays_have_their_size_and_strength(q):
    arrays = [
        (bose(q), (q**2, q + 1), 2),
        (addelman_kempthorne(q, 2 * q + 1), (2 * q**2, 2 * q + 1), 2),
    ]
    for t in range(3, min(q, 4 if q < 7 else 3) + 1):
        columns = q + 2 if t == 3 and q % 2 == 0 else q + 1
        arrays.append((linear_array(q, vectors.bush_vectors(q, t)), (q**t, columns), t))
    if q <= 4:
        arrays.append((strength_two(q, 3), (q**3, q * q + q + 1), 2))
        arrays.append((linear_array(q, vectors.ovoid_vectors(q)), (q**4, q * q + 1), 3))
    for array, shape, t in arrays:
        assert array.shape == shape
        assert has_strength(array, [q] * shape[1], t), shape


@pytest.mark.parametrize(("q", "k", "t", "p"), [(2, 6, 4, 8), (2, 7, 4, 11), (3, 5, 4, 11)])
def test_greedy_codes_reach_the_best_linear_codes(q, k, t, p):
    array = linear_array(q, vectors.greedy_vectors(q, k, t))
    assert array.shape == (q**k, p)
    assert has_strength(array, [q] * p, t)


@pytest.mark.parametrize(
    ("order", "q"), [(12, 2), (6, 3), (12, 3), (18, 3), (36, 3), (16, 4), (27, 9), (50, 25)]
)
def test_difference_matrices(order, q):
    width, build = widest_difference_matrix(order, q)
    assert width == order
    for a, b in combinations(build().T, 2):
        assert np.bincount(finite_field(q).subtract(a, b)).tolist() == [order // q] * q


def test_strength_agrees_with_counting():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(300):
        levels = rng.choice([2, 2, 4], rng.integers(1, 6)).tolist()
        array = strength_two(4, 3)[:, rng.choice(21, len(levels))] % levels
        if rng.random() < 0.2:
            array[rng.integers(64, size=2), -1] = 0
        expected = sum(has_strength(array, levels, t + 1) for t in range(len(levels)))
        assert strength_of(array, levels, 10**8) == expected
        seen.add(expected)
    assert seen == set(range(6))


def test_strength_stops_when_its_work_is_spent():
    array = linear_array(7, vectors.bush_vectors(7, 4))
    found = [strength_of(array, [7] * 8, 3**k) for k in range(18)]
    assert found == sorted(found) and set(found) == set(range(5))


def test_an_even_split_is_the_best_of_all_splits():
    for number, count in product(range(1, 130), (2, 3)):
        factors = [d for d in range(2, number) if number % d == 0]
        splits = [sorted(s) for s in product(factors, repeat=count) if prod(s) == number]
        assert sorted(even_split(number, count)) == max(splits, default=[])
