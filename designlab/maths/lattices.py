"""Rank-1 lattices i·h mod N, and generators h that spread them well.

Differences of a lattice's points are its points again, so its wrap-around discrepancy is one sum:
WD² + (4/3)^p = mean_i Π_k (3/2 − x_ik(1 − x_ik)). That ranks a generator in O(Np), not O(N²p).
"""

from collections.abc import Sequence

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.maths.divisors import prime_factors

_WORK = 2 * 10**7  # terms summed in one ranking, unless that leaves too few candidates
_FEWEST = 32


def totient(number: int) -> int:
    """How many of 1 … number are coprime to it."""
    for prime in set(prime_factors(number)):
        number -= number // prime
    return number


def lattice_levels(n: int, modulus: int, generator: Sequence[int]) -> Ints:
    """Rows i = 1 … n of i·h mod `modulus`, with 0 written as the modulus, and then less 1."""
    return (np.arange(1, n + 1)[:, None] * np.array(generator) - 1) % modulus


@jit.helper
def _multiply(products: Floats, modulus: int, step: int) -> None:
    """Take in one factor's terms, scaled to a mean of 1 so that products stay finite."""
    position = 0
    for i in range(len(products)):
        position += step
        position -= modulus if position >= modulus else 0
        x = position / modulus
        products[i] *= 1.125 - 0.75 * x * (1 - x)


@jit.lean
def _sums(weights: Floats, modulus: int, generators: Ints, products: Floats, sums: Floats) -> None:
    """Each generator's weighted sum. `products` is left holding the last one's terms."""
    for g in range(len(generators)):
        for i in range(len(weights)):
            products[i] = weights[i]
        for k in range(generators.shape[1]):
            _multiply(products, modulus, generators[g, k])
        total = 0.0
        for i in range(len(weights)):
            total += products[i]
        sums[g] = total


class Generators:
    """Generators of p distinct entries coprime to a modulus, of which the first is 1."""

    def __init__(self, modulus: int, p: int) -> None:
        self.modulus, self.p = modulus, p
        self._sample = max(_WORK // (modulus * p), _FEWEST)
        # Where there are too many units to try, a fixed shuffle samples them without a pattern.
        drawn = min(modulus, 16 * (self._sample + p))
        numbers = 1 + np.random.default_rng(0).choice(modulus, drawn, replace=False)
        self.units = numbers[(np.gcd(numbers, modulus) == 1) & (numbers > 1)]
        # Points i and N − i have the same term, and the origin's never changes.
        self._half = np.ones(modulus // 2)
        self._half[-1:] = 1.0 if modulus % 2 else 0.5

    def _scores(self, weights: Floats, generators: Ints) -> tuple[Floats, Floats]:
        products, sums = np.empty_like(weights), np.empty(len(generators))
        _sums(weights, self.modulus, np.ascontiguousarray(generators), products, sums)
        return sums, products

    def _with(self, weights: Floats, entries: Sequence[int]) -> Floats:
        return self._scores(weights, np.array([entries], np.int64))[1]

    def _ranked(self, weights: Floats, used: Sequence[int]) -> list[int]:
        free = self.units[~np.isin(self.units, used)]
        # h and N − h make two factors mirror images, so such entries come last.
        fresh = free[~np.isin(self.modulus - free, used)]
        entries = (fresh if len(fresh) else free)[: self._sample]
        scores = self._scores(weights, entries[:, None])[0]
        return entries[np.argsort(scores, kind="stable")].tolist()

    def by_components(self) -> list[int]:
        """Each entry in turn is the best one to add to those before it."""
        generator, weights = [1], self._half
        while len(generator) < self.p:
            weights = self._with(weights, generator[-1:])
            generator.append(self._ranked(weights, generator)[0])
        return generator

    def by_powers(self) -> list[list[int]]:
        """Korobov's generators (1, a, a², …), best first."""
        roots = self.units[: self._sample]
        powers = np.ones((len(roots), self.p), np.int64)
        for k in range(1, self.p):
            powers[:, k] = powers[:, k - 1] * roots % self.modulus
        powers = powers[(powers[:, 1:] != 1).all(axis=1)]
        return powers[np.argsort(self._scores(self._half, powers)[0], kind="stable")].tolist()

    def replacements(self, generator: list[int], k: int) -> list[int]:
        """Other values for entry k, best first."""
        others = generator[:k] + generator[k + 1 :]
        ranked = self._ranked(self._with(self._half, others), others)
        return [entry for entry in ranked if entry != generator[k]]
