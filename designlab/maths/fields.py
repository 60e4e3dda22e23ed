"""Finite fields. An element of GF(prime^degree) is an integer: its digits are coefficients."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from designlab.arrays import Ints
from designlab.maths.primes import prime_power

MAX_TABLE_ORDER = 1024


def digits_of(numbers: Any, base: int, places: int) -> Ints:
    """The digits of each number along a new last axis, least significant first."""
    return np.asarray(numbers, np.int64)[..., None] // base ** np.arange(places) % base


def primitive_powers(prime: int, degree: int) -> Ints:
    """The coefficients of α⁰, α¹, … α^(q−2) for a primitive element α of GF(q = prime^degree)."""
    one = [1] + [0] * (degree - 1)
    for rule in product(range(prime), repeat=degree):  # α^degree = Σ rule[i] α^i
        if not rule[0]:
            continue
        powers = [one]
        while True:
            last = powers[-1]
            power = [(low + last[-1] * r) % prime for low, r in zip([0, *last], rule, strict=False)]
            if power == one:
                break
            powers.append(power)
        if len(powers) == prime**degree - 1:
            return np.array(powers)
    raise AssertionError("every finite field has a primitive element")


@dataclass(frozen=True, eq=False)
class Field:
    """Arithmetic on arrays of elements. Prime fields need no tables, so they can be large."""

    order: int
    prime: int
    _sums: Ints | None = None
    _products: Ints | None = None

    def add(self, a: Any, b: Any) -> Any:
        return (a + b) % self.order if self._sums is None else self._sums[a, b]

    def multiply(self, a: Any, b: Any) -> Any:
        return (a * b) % self.order if self._products is None else self._products[a, b]

    def negate(self, a: Any) -> Any:
        return self.multiply(a, self.prime - 1)

    def subtract(self, a: Any, b: Any) -> Any:
        return self.add(a, self.negate(b))

    def invert(self, a: int) -> int:
        if self._products is None:
            return pow(int(a), -1, self.order)
        return int(np.argmax(self._products[a] == 1))

    def matmul(self, left: Ints, right: Ints) -> Ints:
        if self._products is None:
            return left @ right % self.order
        total = np.zeros((len(left), right.shape[1]), np.int64)
        for column, row in zip(left.T, right, strict=True):
            total = self.add(total, self.multiply(column[:, None], row))
        return total


def has_field(order: int) -> bool:
    """Whether `finite_field` can build this order."""
    factors = prime_power(order)
    return factors is not None and (factors[1] == 1 or order <= MAX_TABLE_ORDER)


@lru_cache(maxsize=32)
def finite_field(order: int) -> Field:
    """GF(order), for any prime, or a prime power up to `MAX_TABLE_ORDER`."""
    factors = prime_power(order)
    if factors is None or not has_field(order):
        raise ValueError(f"no field of order {order} is available")
    prime, degree = factors
    if degree == 1:
        return Field(order, prime)
    weights = prime ** np.arange(degree)
    sums = np.zeros((order, order), np.int64)
    for digit, weight in zip(digits_of(np.arange(order), prime, degree).T, weights, strict=True):
        sums += (digit[:, None] + digit) % prime * weight
    powers = primitive_powers(prime, degree) @ weights
    logs = np.zeros(order, np.int64)
    logs[powers] = np.arange(order - 1)
    products = powers[(logs[:, None] + logs) % (order - 1)]
    products[0] = products[:, 0] = 0
    return Field(order, prime, sums, products)
