"""Find an orthogonal array for given runs, levels and strength, without building it."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from math import lcm, prod

import numpy as np

from designlab.arrays import Ints
from designlab.errors import listed
from designlab.maths.difference_matrices import develop, widest_difference_matrix
from designlab.maths.divisors import even_split, prime_factors, prime_part, roots_dividing
from designlab.maths.fields import has_field
from designlab.maths.independent_vectors import projective_points
from designlab.maths.orthogonal_arrays import linear_array
from designlab.maths.primes import exact_log
from designlab.methods.arrays.catalogue import Levels, Source, factorial_source, sources


@dataclass(frozen=True)
class Plan:
    """An array of n runs: as many copies of `source` as that takes."""

    n: int
    levels: Levels
    strength: int
    source: Source

    @property
    def copies(self) -> int:
        return self.n // self.source.runs

    @property
    def notation(self) -> str:
        return f"OA({self.n}, {level_powers(self.levels)}, {self.strength})"

    def __str__(self) -> str:
        copies = f"{self.copies:,} copies of " if self.copies > 1 else ""
        return f"{self.notation}, from {copies}{self.source.name}"


def level_powers(levels: Levels) -> str:
    """Levels in the usual notation, such as 3^7 × 2."""
    counts = Counter(levels).items()
    return " × ".join(f"{s}^{count}" if count > 1 else str(s) for s, count in counts)


def _primes_of(levels: Levels) -> list[int]:
    return sorted({prime for s in set(levels) for prime in prime_factors(s)})


@lru_cache(maxsize=1024)
def runs_unit(levels: Levels, strength: int) -> int:
    """What the runs must be a multiple of: the product of any `strength` levels divides it."""
    few = [s for s, count in Counter(levels).items() for _ in range(min(count, strength))]
    parts = (sorted(prime_part(s, prime) for s in few) for prime in _primes_of(levels))
    return lcm(*(prod(part[-strength:]) for part in parts))


def _product(levels: Levels, pieces: dict[int, Source]) -> Source:
    """MacNeish's product of one array for each prime: every run of each with all of the others."""

    def build() -> Ints:
        array = np.zeros((1, len(levels)), np.int64)
        for prime, piece in pieces.items():
            parts = np.array([prime_part(s, prime) for s in levels])
            symbols = np.zeros((piece.runs, len(levels)), np.int64)
            symbols[:, parts > 1] = piece.build()
            array = (array[:, None] * parts + symbols).reshape(-1, len(levels))
        return array

    names = [f"{piece.name} ({piece.runs} runs)" for piece in pieces.values()]
    runs = prod(piece.runs for piece in pieces.values())
    return Source(runs, f"the product of {listed(names, 'and')}", build)


def _by_primes(n: int, levels: Levels, strength: int) -> Source | None:
    def pieces(runs: int, primes: list[int]) -> dict[int, Source] | None:
        if not primes:
            return {}
        parts = {s: prime_part(s, primes[0]) for s in set(levels)}
        for source in sources(runs, tuple(parts[s] for s in levels if parts[s] > 1), strength):
            if (others := pieces(runs // source.runs, primes[1:])) is not None:
                return {primes[0]: source, **others}
        return None

    found = pieces(n, _primes_of(levels))
    if not found:
        return None
    return _product(levels, found) if len(found) > 1 else found.popitem()[1]


def _share_columns(levels: Levels, q: int, width: int) -> list[list[int]]:
    """The factors that each of up to `width` columns of q levels stands for.

    Such a column gives one factor whose levels divide q, or (q − 1)/(s − 1) if q is a power of s.
    """
    groups: list[list[int]] = []
    for s in sorted({s for s in levels if q % s == 0}, reverse=True):
        factors = [j for j, count in enumerate(levels) if count == s]
        size = (q - 1) // (s - 1) if exact_log(q, s) else 1
        groups += [factors[first : first + size] for first in range(0, len(factors), size)]
    return groups[:width]


def _developed(n: int, levels: Levels, q: int) -> Source | None:
    """Wang and Wu's array of strength 2: a difference matrix, beside an array on its n/q rows."""
    width, matrix = widest_difference_matrix(n // q, q)
    groups = _share_columns(levels, q, width)
    others = sorted(set(range(len(levels))).difference(*groups))
    rest = find_source(n // q, tuple(levels[j] for j in others), 2) if others else None
    if others and rest is None:
        return None
    rows = lcm(width, rest.runs if rest else 1)

    def build() -> Ints:
        array = np.empty((rows * q, len(levels)), np.int64)
        columns = develop(np.tile(matrix()[:, : len(groups)], (rows // width, 1)), q)
        for column, group in zip(columns.T, groups, strict=True):
            s = levels[group[0]]
            if k := exact_log(q, s):
                array[:, group] = linear_array(s, projective_points(s, k, len(group)))[column]
            else:
                array[:, group] = column[:, None] % s
        if rest:
            array[:, others] = np.tile(rest.build(), (rows // rest.runs, 1)).repeat(q, axis=0)
        return array

    beside = f" beside {rest.name}" if rest else ""
    return Source(rows * q, f"a difference matrix over GF({q}){beside}", build)


@lru_cache(maxsize=1024)
def find_source(n: int, levels: Levels, strength: int) -> Source | None:
    """An array of at least this strength whose runs divide n, if one is known."""
    if n % runs_unit(levels, strength) or sum(levels) - len(levels) >= n:  # Rao's bound
        return None
    if len(levels) < n.bit_length() and n % prod(levels) == 0:
        return factorial_source(levels)
    if (source := _by_primes(n, levels, strength)) or strength > 2:
        return source
    fields = filter(has_field, sorted(set(levels), reverse=True))
    return next(filter(None, (_developed(n, levels, q) for q in fields)), None)


def _strongest(n: int, levels: Levels, least: int) -> Plan | None:
    if find_source(n, levels, least) is None:
        return None
    strengths = range(min(len(levels), n.bit_length()), least - 1, -1)
    return next(Plan(n, levels, t, s) for t in strengths if (s := find_source(n, levels, t)))


def best_plan(n: int, p: int, levels: Levels | None, least: int) -> Plan | None:
    """The array with the given levels, or else the most, and then the highest strength.

    Levels are equal, unless a mixed full factorial gives every factor at least as many.
    """
    if levels:
        return _strongest(n, levels, least)
    if p == 1:
        return Plan(n, (n,), 1, factorial_source((n,)))
    mixed = even_split(n, p)
    for s in roots_dividing(n, least):
        if mixed and s <= min(mixed):
            break
        if plan := _strongest(n, (s,) * p, least):
            return plan
    return Plan(n, mixed, p, factorial_source(mixed)) if mixed else None
