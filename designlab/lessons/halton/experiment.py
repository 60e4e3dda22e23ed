"""Halton's sequence digit by digit, and how neighbouring factors line up in large bases."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designlab.api.making import generate
from designlab.arrays import Floats
from designlab.errors import DesignError
from designlab.maths.cells import cells_of
from designlab.maths.correlation import correlations
from designlab.maths.primes import digits_needed, first_primes
from designlab.options import Integer

FACTORS, MOST_RUNS, SEED = 30, 200, 1
BASES = tuple(first_primes(FACTORS))
_RUNS = Integer("n", None, "", low=1, high=MOST_RUNS)


@dataclass(frozen=True)
class Mirror:
    """How one index becomes one coordinate."""

    base: int
    index_digits: tuple[int, ...]  # most significant first
    digits: tuple[int, ...]  # after the point: the index's, reversed, and permuted if scrambled
    value: float


@dataclass(frozen=True)
class Halton:
    factor: int  # the first of the two that are shown, from 1
    scrambled: bool
    points: Floats
    mirrors: tuple[Mirror, ...]  # of the last point
    plain: Floats  # |correlation| of each factor with the next; NaN for under 3 points
    repaired: Floats  # the same, scrambled


@lru_cache(maxsize=2)
def _sequence(scramble: bool) -> Floats:
    return generate("halton", n=MOST_RUNS, p=FACTORS, scramble=scramble, seed=SEED).points


def _neighbours(points: Floats) -> Floats:
    if len(points) < 3:
        return np.full(FACTORS - 1, np.nan)
    return np.abs(np.diagonal(correlations(points), 1))


def _mirror(index: int, base: int, value: float) -> Mirror:
    places = digits_needed(index + 1, base)

    def digits(number: int) -> tuple[int, ...]:
        return tuple(number // base**place % base for place in reversed(range(places)))

    cell = int(cells_of(np.array(value), base**places))
    return Mirror(base, digits(index), digits(cell), float(value))


def halton(n: int, factor: int = 1, scramble: bool = False) -> Halton:
    """Points 1 to n, in this factor and the next."""
    n = _RUNS.check(n)
    if not 1 <= factor < FACTORS:
        raise DesignError(f"factor must be from 1 to {FACTORS - 1}, not {factor}.", "factor")
    shown = slice(factor - 1, factor + 1)
    points = _sequence(scramble)[:n, shown]
    mirrors = tuple(_mirror(n, *one) for one in zip(BASES[shown], points[-1], strict=True))
    plain, repaired = (_neighbours(_sequence(way)[:n]) for way in (False, True))
    return Halton(factor, scramble, points, mirrors, plain, repaired)
