"""Moves that the local searches share. Moves name runs, not ranks.

A *rise* is the change that a move would make to the energy, so a negative rise is a gain.
A criterion is *tracked* if it keeps sums that every swap must update. Any other is evaluated in
full, and only once for a move of several swaps.
"""

import math
from typing import Any

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import ENERGY, Tally, exchange
from designlab.engine.chance import State, below
from designlab.engine.walk import ACCEPTED, Walk, consider, save_best

NOISE = 1e-12  # a gain smaller than this is rounding error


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
def shuffle(chance: State, x: Floats) -> None:
    """Put each factor's values in a random order."""
    for k in range(x.shape[0]):
        for i in range(x.shape[1]):
            exchange(x, k, i, below(chance, i + 1))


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
