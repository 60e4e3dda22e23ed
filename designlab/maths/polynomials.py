"""Irreducible polynomials and power series over a finite field, many at a time.

Coefficients run along the last axis.
"""

import numpy as np

from designlab.arrays import Ints
from designlab.maths.fields import Field, digits_of

_BATCH = 256


def _has_divisor(field: Field, rules: Ints, divisors: Ints) -> np.ndarray:
    """Long division of every polynomial by every divisor, both given as rules."""
    (count, degree), width = rules.shape, divisors.shape[1]
    rest = np.ones((count, len(divisors), degree + 1), np.int64)
    rest[..., 1:] = field.negate(rules)[:, None]
    for lead in range(degree - width + 1):
        span = np.s_[..., lead + 1 : lead + 1 + width]
        rest[span] = field.add(rest[span], field.multiply(rest[..., lead, None], divisors))
    return np.asarray((rest[..., -width:] == 0).all(axis=2).any(axis=1))


def irreducibles(field: Field, count: int) -> list[Ints]:
    """The first `count` monic irreducibles, as one array for each degree from 1.

    A row is the rule (a₁ … a_e) of x^e − a₁x^(e−1) − … − a_e. Within a degree a₁ varies fastest,
    so that neighbours differ early in their expansions.
    """
    q = field.order
    found = [np.arange(min(q, count))[:, None]]
    while (wanted := count - sum(map(len, found))) > 0:
        degree, rules = len(found) + 1, []
        for first in range(q ** (degree - 1), q**degree, _BATCH):
            batch = digits_of(np.arange(first, min(first + _BATCH, q**degree)), q, degree)
            for divisors in found[: degree // 2]:
                batch = batch[~_has_divisor(field, batch, divisors)]
            rules += batch.tolist()
            if len(rules) >= wanted:
                break
        found.append(np.array(rules[:wanted]))
    return found


def series_product(field: Field, left: Ints, right: Ints) -> Ints:
    """Products of power series, cut to the same number of terms."""
    terms = left.shape[1]
    total = np.zeros_like(left)
    for power in np.flatnonzero(left.any(axis=0)):
        shifted = field.multiply(left[:, power, None], right[:, : terms - power])
        total[:, power:] = field.add(total[:, power:], shifted)
    return total


def series_quotient(field: Field, series: Ints, rules: Ints) -> Ints:
    """Each series divided by its own 1 − a₁z − … − a_e z^e."""
    quotient, terms = series.copy(), series.shape[1]
    for power in range(terms - 1):
        later = quotient[:, power + 1 : power + 1 + rules.shape[1]]
        carried = field.multiply(quotient[:, power, None], rules[:, : later.shape[1]])
        later[:] = field.add(later, carried)
    return quotient
