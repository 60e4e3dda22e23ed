"""Share out whole things in proportion."""

import numpy as np

from designlab.arrays import Floats, Ints


def apportion(
    shares: Floats, held: Ints, count: int, rng: np.random.Generator | None = None
) -> Ints:
    """How many of `count` more each party gets, beside those it holds, by Sainte-Laguë's rule.

    Ties go to the first party, or to a random one.
    """
    most = np.clip(np.ceil(shares * (held.sum() + count)).astype(int) + 1 - held, 0, count)
    party = np.repeat(np.arange(len(shares)), most)
    seat = np.arange(len(party)) - np.repeat(np.cumsum(most) - most, most)
    ties = party if rng is None else rng.permutation(len(shares))[party]
    winners = np.lexsort((ties, (held[party] + seat + 0.5) / shares[party]))[:count]
    return np.bincount(party[winners], minlength=len(shares))
