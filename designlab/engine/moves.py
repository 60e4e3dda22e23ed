"""The moves that searches share. Each is made of swaps that the rules allow.

The runs and factors that may move come first in a design, and `walk.order` has their shape.

A *rise* is the change that a move would make to the energy, so a negative rise is a gain.
A criterion is *tracked* if it keeps sums that every swap must update. Any other is evaluated in
full, and only once for a move of several swaps.
"""

import math
from typing import Any

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import ENERGY, Tally, exchange
from designlab.engine.chance import State, below, uniform
from designlab.engine.rules import Rules, allows
from designlab.engine.walk import ACCEPTED, Walk, consider, propose, save_best

NOISE = 1e-12  # a gain smaller than this is rounding error
_TRIES = 16  # to find an allowed swap; a refusal costs far less than a criterion's update


@jit.helper
def other_run(chance: State, n: int, run: int) -> int:
    """A random run that is not `run`."""
    return (run + 1 + below(chance, n - 1)) % n


@jit.helper
def numbered_pair(number: int, n: int) -> tuple[int, int]:
    """Each pair of runs once, as `number` goes from 0 to n(n − 1)/2 − 1."""
    run = number % n
    return run, (run + 1 + number // n) % n


@jit.helper
def partner(walk: Walk, rules: Rules | None, x: Floats, k: int, a: int) -> int:
    """A random run with which run a may swap factor k, or −1 if a few tries find none."""
    for _ in range(_TRIES):
        b = other_run(walk.chance, walk.order.shape[1], a)
        if allows(rules, x, k, a, b):
            return b
    return -1


@jit.helper
def nearby_swap(walk: Walk, rules: Rules | None, x: Floats, reach: int) -> tuple[int, int, int]:
    """An allowed swap from `propose`, as a factor and two ranks. The factor is −1 for none."""
    for _ in range(_TRIES):
        k, low, high = propose(walk, reach)
        if allows(rules, x, k, walk.order[k, low], walk.order[k, high]):
            return k, low, high
    return -1, 0, 0


@jit.helper
def mutate(walk: Walk, rules: Rules | None, x: Floats, chance: float) -> None:
    """With this chance in each factor, make a random swap."""
    p, n = walk.order.shape
    for k in range(p):
        if uniform(walk.chance) < chance:
            a = below(walk.chance, n)
            b = partner(walk, rules, x, k, a)
            if b >= 0:
                exchange(x, k, a, b)


@jit.helper
def adopt(rules: Rules | None, x: Floats, target: Floats, k: int, a: int, n: int) -> None:
    """Give run a the target's value of factor k, by a swap among the first n runs, if it may."""
    if x[k, a] != target[k, a]:
        for b in range(n):
            if x[k, b] == target[k, a] and x[k, b] != target[k, b]:
                if allows(rules, x, k, a, b):
                    exchange(x, k, a, b)
                break


@jit.lean
def shuffle(chance: State, rules: Rules | None, x: Floats, p: int, n: int) -> None:
    """Put the first p factors' values in a random order among the first n runs.

    Each step is its own inverse, so under rules all the designs within reach become equally likely.
    """
    for _ in range(1 if rules is None else rules.sweeps):
        for k in range(p):
            for a in range(n):
                b = below(chance, a + 1)
                if allows(rules, x, k, a, b):
                    exchange(x, k, a, b)


@jit.helper
def rise_of(change: float) -> float:
    """The rise that goes with a relative change in the total."""
    return math.log1p(max(change, -1 + 1e-15))


@jit.helper
def take(walk: Walk, tally: Tally, commit: Any, k: int, a: int, b: int) -> None:
    """Make the swap that `delta` was last asked about."""
    save_best(walk, tally)
    consider(walk, commit(tally, k, a, b))
    walk.counts[ACCEPTED] += 1


@jit.helper
def _shift(tally: Tally, delta: Any, commit: Any, move: Ints, i: int, tracked: bool) -> None:
    k, a, b = move[i, 0], move[i, 1], move[i, 2]
    if tracked:
        delta(tally, k, a, b)
        commit(tally, k, a, b)
    else:
        exchange(tally.x, k, a, b)


@jit.helper
def try_move(tally: Tally, delta: Any, commit: Any, move: Ints, size: int, tracked: bool) -> float:
    """The rise from the first `size` swaps in `move`, whose rows are (factor, run, run)."""
    before, last = tally.gauge[ENERGY], size - 1
    # After one very bad swap, the relative change from the next has lost its digits.
    made = size if tracked and size > 1 else last
    for i in range(made):
        _shift(tally, delta, commit, move, i, tracked)
    if made == size:
        rise = tally.gauge[ENERGY] - before
    else:
        rise = rise_of(delta(tally, move[last, 0], move[last, 1], move[last, 2]))
    for i in range(made - 1, -1, -1):
        _shift(tally, delta, commit, move, i, tracked)
    return rise


@jit.helper
def take_move(
    walk: Walk, tally: Tally, delta: Any, commit: Any, move: Ints, size: int, tracked: bool
) -> None:
    """Make a move. The designs between its swaps do not count as visited."""
    save_best(walk, tally)
    for i in range(size - 1):
        _shift(tally, delta, commit, move, i, tracked)
    k, a, b = move[size - 1, 0], move[size - 1, 1], move[size - 1, 2]
    delta(tally, k, a, b)
    take(walk, tally, commit, k, a, b)
