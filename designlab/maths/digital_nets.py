"""A digital net's generating matrices, read off its points, and the boxes that they balance.

A net that is linear over GF(prime^e) is linear over GF(prime) too, with e digits for each of its
own. So everything here is modulo a prime, however the larger field's elements were numbered.
"""

import numpy as np

from designlab import jit
from designlab.arrays import Ints
from designlab.maths.fields import digits_of
from designlab.maths.primes import digits_needed


@jit.kernel
def _is_generated(cells: Ints, prime: int, steps: Ints, digits: Ints, weights: Ints) -> bool:
    """Follow one factor from its first `digits`. A carry through c places adds steps[c]."""
    for i in range(1, len(cells)):
        carries, rest = 0, i
        while rest % prime == 0:
            carries, rest = carries + 1, rest // prime
        cell = 0
        for r in range(len(digits)):
            digit = digits[r] + steps[carries, r]
            digits[r] = digit - prime * (digit >= prime)
            cell += digits[r] * weights[r]
        if cell != cells[i]:
            return False
    return True


def generating_matrices(cells: Ints, prime: int) -> Ints | None:
    """The (s, m, m) matrices that generate these runs in order, up to a digital shift, if any do.

    `cells` is factor-major, and says which of n = prime^m cells each run is in. Run prime^c less
    run 0 can only be column c, and every other run is then checked against those columns.
    """
    m = digits_needed(cells.shape[1], prime)
    powers = prime ** np.arange(m)
    first = digits_of(cells[:, 0], prime, m)
    columns = (digits_of(cells[:, powers], prime, m) - first[:, None]) % prime
    steps = np.ascontiguousarray(np.cumsum(columns, axis=1) % prime)
    for own, own_steps, digits in zip(cells, steps, first, strict=True):
        if not _is_generated(own, prime, own_steps, digits, powers):
            return None
    return np.ascontiguousarray(columns.transpose(0, 2, 1)[:, ::-1])


@jit.helper
def _extends_basis(basis: Ints, pivots: Ints, size: int, row: Ints, prime: int) -> bool:
    """Reduce a row by the first `size` rows of the basis, and put what is left after them."""
    new = basis[size]
    for c in range(len(row)):
        new[c] = row[c]
    for earlier in range(size):
        old = basis[earlier]
        own, theirs = new[pivots[earlier]], old[pivots[earlier]]
        if own and prime == 2:
            for c in range(len(row)):
                new[c] ^= old[c]
        elif own:
            for c in range(len(row)):
                new[c] = (new[c] * theirs + old[c] * (prime - own)) % prime
    for c in range(len(row)):
        if new[c]:
            pivots[size] = c
            return True
    return False


@jit.kernel
def first_dependent(
    matrices: Ints, prime: int, degree: int, chosen: Ints, basis: Ints, pivots: Ints, allowed: int
) -> int:
    """Try every way to share len(chosen) digits in base prime^degree among the factors.

    A way is a rising list of factors, one entry for each digit. Its boxes are balanced exactly when
    the leading rows that it takes from each matrix are independent. Returns the ways that passed;
    that is negated, less one, if `chosen` is left holding a way that fails.
    """
    strength, depth, passed = len(chosen), 0, 0
    chosen[0] = 0
    while passed < allowed:
        factor, used = chosen[depth], 0
        for earlier in range(depth):
            used += chosen[earlier] == factor
        for part in range(degree):
            row = matrices[factor, used * degree + part]
            if not _extends_basis(basis, pivots, depth * degree + part, row, prime):
                for later in range(depth, strength):
                    chosen[later] = factor
                return -passed - 1
        if depth + 1 < strength:
            depth += 1
            chosen[depth] = factor
            continue
        passed += 1
        while chosen[depth] == len(matrices) - 1:
            if depth == 0:
                return passed
            depth -= 1
        chosen[depth] += 1
    return passed
