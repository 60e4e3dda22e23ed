"""Iterated local search: descend to a local optimum, kick the best one so far, descend again."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import ENERGY, Tally, exchange
from designlab.engine.budgets import descent_budget
from designlab.engine.chance import below
from designlab.engine.job import Job, Progress
from designlab.engine.moves import (
    NOISE,
    numbered_pair,
    take,
)
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.rules import Rules, allows
from designlab.engine.walk import STEP, Walk, consider, count_steps, save_best
from designlab.engine.walker import Walker
from designlab.methods.base import Method, Search

CURSOR, FRUITLESS = range(2)


class Descent(NamedTuple):
    swaps: int  # how many the design has
    stride: int  # coprime to `swaps`, so that stepping by it meets each swap once
    state: Ints
    incumbent: Floats  # the best local optimum
    incumbent_energy: Floats


@jit.helper
def _kick(walk: Walk, rules: Rules | None, x: Floats) -> None:
    """Rotate one factor's values by one place, over three or more consecutive runs."""
    p, n = walk.order.shape
    length = min(3 + below(walk.chance, max(n - 3, 1)), n)
    k, first = below(walk.chance, p), below(walk.chance, n - length + 1)
    for i in range(first, first + length - 1):
        if allows(rules, x, k, i, i + 1):
            exchange(x, k, i, i + 1)


@jit.lean
def _iterate(
    walk: Walk,
    rules: Rules | None,
    tally: Tally,
    reset: Any,
    delta: Any,
    commit: Any,
    descent: Descent,
    stop: int,
) -> None:
    p, n = walk.order.shape
    state = descent.state
    while walk.counts[STEP] < stop:
        if state[FRUITLESS] == descent.swaps:
            save_best(walk, tally)
            if tally.gauge[ENERGY] <= descent.incumbent_energy[0]:
                descent.incumbent_energy[0] = tally.gauge[ENERGY]
                jit.copy(tally.x, descent.incumbent)
            else:
                jit.copy(descent.incumbent, tally.x)
            _kick(walk, rules, tally.x)
            consider(walk, reset(tally))
            state[FRUITLESS] = 0
        else:
            state[CURSOR] = (state[CURSOR] + descent.stride) % descent.swaps
            k = state[CURSOR] % p
            a, b = numbered_pair(state[CURSOR] // p, n)
            state[FRUITLESS] += 1
            if allows(rules, tally.x, k, a, b) and delta(tally, k, a, b) < -NOISE:
                take(walk, tally, commit, k, a, b)
                state[FRUITLESS] = 0
        count_steps(walk, tally, 1)


def _build(job: Job) -> Iterator[Progress]:
    walker = Walker.begin(job)
    walker.description = "Descended by swaps, with a cyclic shift out of each local optimum."
    walk, o = walker.walk, walker.objective
    p, n = walk.order.shape
    swaps = max(p * n * (n - 1) // 2, 1)
    stride = int(swaps * job.rng.uniform(0.3, 0.7))
    while math.gcd(stride, swaps) > 1:
        stride += 1
    descent = Descent(swaps, stride, np.zeros(2, np.int64), o.tally.x.copy(), np.array([1e300]))
    return walker.run(lambda stop: walker.call(_iterate, o.reset, o.delta, o.commit, descent, stop))


ITERATED_LOCAL_SEARCH = Method(
    key="iterated_local_search",
    title="Iterated local search",
    summary="Descends until no swap helps, shakes the best design, and descends again.",
    family="Searches",
    reference="Grosso, Jamali and Locatelli (2009)",
    build=_build,
    options=SWAP_OPTIONS,
    search=Search("phi_p", descent_budget),
    check=check_start,
    latin=True,
    fills_region=True,
    note=(
        "Reconstructed without the paper. The descent takes the first swap that helps, among all "
        "swaps and not only those of the closest runs, so that it serves any criterion. The shake "
        "rotates one factor over a random range of runs, and always starts from the best local "
        "optimum. Proving a local optimum takes pn(n − 1)/2 iterations, so a large design may "
        "spend its whole budget on the first descent."
    ),
)
