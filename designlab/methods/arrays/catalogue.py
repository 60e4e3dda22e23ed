"""The named families of orthogonal arrays whose levels are powers of one prime."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import prod

import numpy as np

from designlab.arrays import Ints
from designlab.maths import independent_vectors as vectors
from designlab.maths.difference_matrices import MAX_ORDER, addelman_kempthorne
from designlab.maths.divisors import divisors
from designlab.maths.fields import has_field
from designlab.maths.hadamard import hadamard, hadamard_exists
from designlab.maths.orthogonal_arrays import full_factorial, linear_array, zero_sum
from designlab.maths.primes import digits_needed

Levels = tuple[int, ...]

_MAX_GREEDY_RUNS = 2**14


@dataclass(frozen=True)
class Source:
    """An array that is known to exist, and is built only when it is needed."""

    runs: int
    name: str
    build: Callable[[], Ints]


def factorial_source(levels: Levels) -> Source:
    return Source(prod(levels), "a full factorial", partial(full_factorial, levels))


def _linear(q: int, k: int, p: int, name: str, generator: Callable[[], Ints]) -> Source:
    return Source(q**k, name, lambda: linear_array(q, generator()[:, :p]))


def _linear_sources(q: int, k: int, p: int, strength: int) -> Iterator[Source]:
    """Arrays of q^k runs."""
    if strength == 2:
        if p <= (q**k - 1) // (q - 1):
            name = "Bose's array" if k == 2 else "the Rao–Hamming array"
            yield _linear(q, k, p, name, partial(vectors.projective_points, q, k, p))
    elif k == strength:
        if k <= q and p <= q + 1 + (k == 3 and q % 2 == 0):
            yield _linear(q, k, p, "Bush's array", partial(vectors.bush_vectors, q, k))
    elif (strength, k) == (3, 4):
        if p <= q * q + 1:
            yield _linear(q, k, p, "an ovoid", partial(vectors.ovoid_vectors, q))
    elif q**k <= _MAX_GREEDY_RUNS:
        greedy = partial(vectors.greedy_vectors, q, k, strength)
        if p <= greedy().shape[1]:
            yield _linear(q, k, p, "a greedy linear code", greedy)


def _plackett_burman(order: int, p: int) -> Ints:
    return (1 - _basis_first(hadamard(order)[:, 1:], first=1)[:, :p]) // 2


def _foldover(order: int, p: int) -> Ints:
    half = (1 - _basis_first(hadamard(order), first=0)[:, :p]) // 2
    return np.vstack([half, 1 - half])


def _basis_first(columns: Ints, first: int) -> Ints:
    """Bring forward columns 0, 1, 2, 4, 8, … of a Hadamard matrix, counted from `first`.

    In a matrix made by doubling, the others are products of these, and tell no more runs apart.
    """
    index = np.arange(columns.shape[1]) + first
    return columns[:, np.argsort(index & (index - 1) > 0, kind="stable")]


def _hadamard_sources(n: int, p: int, strength: int) -> Iterator[Source]:
    for order in divisors(n):
        if p <= order <= MAX_ORDER and hadamard_exists(order):
            if strength == 2 and p < order:
                yield Source(order, "a Hadamard matrix", partial(_plackett_burman, order, p))
            if strength == 3 and n % (2 * order) == 0:
                yield Source(2 * order, "a folded Hadamard matrix", partial(_foldover, order, p))


def _symmetric_sources(n: int, q: int, p: int, strength: int) -> Iterator[Source]:
    if q == 2:
        yield from _hadamard_sources(n, p, strength)
    if not has_field(q) or (q, strength) == (2, 3):
        return
    for k in range(strength, min(digits_needed(n + 1, q), p)):
        if n % q**k == 0:
            yield from _linear_sources(q, k, p, strength)
    if strength == 2 and q > 2 and p <= 2 * q + 1 and (q % 2 or has_field(2 * q)):
        name = "Addelman and Kempthorne's array"
        yield Source(2 * q * q, name, partial(addelman_kempthorne, q, p))


def _merged(source: Source, levels: Levels) -> Source:
    name = f"{source.name} with some levels merged"
    return Source(source.runs, name, lambda: source.build() % np.array(levels))


def sources(n: int, levels: Levels, strength: int) -> list[Source]:
    """The arrays of this strength whose runs divide n, largest first."""
    found = [factorial_source(levels)]
    if strength < len(levels):
        for source in _symmetric_sources(n, max(levels), len(levels), strength):
            found.append(source if min(levels) == max(levels) else _merged(source, levels))
        if len(levels) <= n.bit_length():
            fraction = partial(zero_sum, levels)
            found.append(Source(prod(levels) // min(levels), "a zero-sum fraction", fraction))
    return sorted((s for s in found if n % s.runs == 0), key=lambda source: -source.runs)
