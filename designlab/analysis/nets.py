"""(t, m, s)-nets: b^m points with exactly b^t in every elementary interval of volume b^(t−m)."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import comb

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.errors import DesignError, listed
from designlab.maths.cells import cells_of
from designlab.maths.digital_nets import first_dependent, generating_matrices
from designlab.maths.primes import exact_log, neighbouring_powers, prime_power
from designlab.options import Integer

BASE = Integer("base", 2, "The base of the net.", low=2, high=2**24)
# Points placed in boxes, or operations on matrix entries, before t is given as bounds.
MAX_WORK = 4 * 10**9  # a few seconds


class TValue(int):
    """A net's t. If the work ran out, `exact` is False and t lies from `low` to this value."""

    low: int

    def __new__(cls, value: int, low: int | None = None) -> "TValue":
        t = super().__new__(cls, value)
        t.low = value if low is None else low
        return t

    @property
    def exact(self) -> bool:
        return self.low == self

    def __repr__(self) -> str:
        return str(self) if self.exact else f"{self} (upper bound; at least {self.low})"

    def __str__(self) -> str:
        return int.__repr__(self)


@dataclass(frozen=True)
class Box:
    """An elementary interval that holds the wrong number of points."""

    sides: tuple[tuple[int, Fraction, Fraction], ...]  # factor, from, to
    count: int
    expected: int

    def describe(self, names: list[str]) -> str:
        sides = listed((f"{names[k]} in [{low}, {high})" for k, low, high in self.sides), "and")
        return f"the box with {sides} holds {self.count} runs, not {self.expected}"


@dataclass(frozen=True)
class Verdict:
    t: TValue
    m: int
    s: int
    base: int
    box: Box | None  # what rules out t − 1
    from_matrices: bool = False

    def describe(self, names: list[str]) -> str:
        net = f"a ({self.t},{self.m},{self.s})-net in base {self.base}"
        if not self.t.exact:
            bounds = f"from {self.t.low} to {self.t}"
            return f"{net} at least; its exact t, {bounds}, takes too long to find"
        if self.box is None:
            return net
        reason = self.box.describe(names)
        if self.t == self.m:
            return f"not a net in base {self.base} for any t below {self.m}: {reason}"
        return f"{net}, and no better: {reason}"


@jit.kernel
def _first_unbalanced(
    cells: Ints, base: int, m: int, chosen: Ints, codes: Ints, counts: Ints, allowed: int
) -> int:
    """Try every way to share len(chosen) digits among the factors, depth first.

    A way is a rising list of factors, one entry for each digit. Returns the ways that passed; that
    is negated, less one, if `chosen` is left holding a way that fails.
    """
    s, n = cells.shape
    strength, depth, passed = len(chosen), 0, 0
    chosen[0] = 0
    while passed < allowed:
        factor, used = chosen[depth], 0
        for earlier in range(depth):
            used += chosen[earlier] == factor
        fine = 1.0 / float(base) ** (m - used - 1)
        coarse, own, before, after = fine / base, cells[factor], codes[depth], codes[depth + 1]
        for i in range(n):
            centre = own[i] + 0.5
            after[i] = base * (before[i] - int(centre * coarse)) + int(centre * fine)
        if depth + 1 < strength:
            depth += 1
            chosen[depth] = factor
            continue
        for box in range(len(counts)):
            counts[box] = 0
        for i in range(n):
            counts[after[i]] += 1
        expected, wrong = n // len(counts), 0
        for box in range(len(counts)):
            wrong += counts[box] != expected
        if wrong:
            return -passed - 1
        passed += 1
        while chosen[depth] == s - 1:
            if depth == 0:
                return passed
            depth -= 1
        chosen[depth] += 1
    return passed


def net_exponent(n: int, base: int) -> int:
    """m, where n = base^m."""
    m = exact_log(n, base)
    if m is None:
        sizes = neighbouring_powers(n, base)
        message = f"A net in base {base} has a power of {base} runs, not {n}: use {listed(sizes)}."
        raise DesignError(message, "n", [{"n": size} for size in sizes])
    return m


def box_counts(points: Floats, base: int, depths: tuple[int, ...]) -> Ints:
    """The runs in each elementary interval that cuts factor k into base^depths[k] parts."""
    shape = tuple(base**depth for depth in depths)
    cells = [cells_of(points[:, k], parts) for k, parts in enumerate(shape)]
    return np.bincount(np.ravel_multi_index(cells, shape), minlength=int(np.prod(shape))).reshape(
        shape
    )


def _worst_box(points: Floats, base: int, chosen: Ints) -> Box:
    factors, depths = np.unique(chosen, return_counts=True)
    counts = box_counts(points[:, factors], base, tuple(map(int, depths)))
    expected = len(points) // counts.size
    corner = np.unravel_index(np.abs(counts - expected).argmax(), counts.shape)
    sides = tuple(
        (int(k), Fraction(int(cell), parts), Fraction(int(cell) + 1, parts))
        for k, cell, parts in zip(factors, corner, counts.shape, strict=True)
    )
    return Box(sides, int(counts[corner]), expected)


def _most_strength(m: int, s: int, base: int) -> int:
    """Rao's bound on m − t: leading digits form an orthogonal array of that strength."""
    runs = 1
    for half in range(1, min(m, s) // 2 + 1):
        runs += comb(s, half) * (base - 1) ** half
        if runs > base**m:
            return 2 * half - 1
    return m


@dataclass(frozen=True)
class _Test:
    """A way to tell whether boxes are balanced."""

    run: Callable[[Ints, int], int]  # takes `chosen` and `allowed`, as the kernels do
    work: Callable[[int], int]  # for one shape of box, at this strength


def _by_counting(cells: Ints, base: int, m: int) -> _Test:
    n = cells.shape[1]

    def run(chosen: Ints, allowed: int) -> int:
        codes = np.zeros((len(chosen) + 1, n), np.int64)
        counts = np.zeros(base ** len(chosen), np.int64)
        return _first_unbalanced(cells, base, m, chosen, codes, counts, allowed)

    return _Test(run, lambda strength: n + 20)


def _by_matrices(cells: Ints, base: int, m: int) -> _Test | None:
    """The test of ranks, if the runs are a digital net in the order that generates them."""
    prime, degree = prime_power(base) or (0, 0)
    matrices = generating_matrices(cells, prime) if prime and m else None
    if matrices is None:
        return None
    size = m * degree
    basis, pivots = np.zeros((size, size), np.int64), np.zeros(size, np.int64)

    def run(chosen: Ints, allowed: int) -> int:
        return first_dependent(matrices, prime, degree, chosen, basis, pivots, allowed)

    return _Test(run, lambda strength: 20 + strength * degree**2 * size * (1 if prime == 2 else 4))


def judge(points: Floats, base: int, work: int = MAX_WORK) -> Verdict:
    """Find t from the generating matrices, or else by counting boxes; both on integer digits."""
    n, s = points.shape
    m = net_exponent(n, base)
    cells = np.ascontiguousarray(cells_of(points, n).T)
    algebraic = _by_matrices(cells, base, m)
    test = algebraic or _by_counting(cells, base, m)

    def verdict(t: TValue, box: Box | None = None) -> Verdict:
        return Verdict(t, m, s, base, box, from_matrices=algebraic is not None)

    for strength in range(1, m + 1):
        chosen, t = np.zeros(strength, np.int64), m - strength + 1
        passed = test.run(chosen, work // test.work(strength))
        if passed < 0:
            return verdict(TValue(t), _worst_box(points, base, chosen))
        if passed < comb(strength + s - 1, strength):
            return verdict(TValue(t, low=m - _most_strength(m, s, base)))
        work -= passed * test.work(strength)
    return verdict(TValue(0))
