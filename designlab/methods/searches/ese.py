"""The enhanced stochastic evolutionary algorithm.

Inner loop: of J random swaps in one factor, take the best if it worsens the criterion by at most
threshold × U(0, 1). Outer loop: after M such choices, adapt the threshold to how they went.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import ENERGY, Tally
from designlab.engine.budgets import descent_budget
from designlab.engine.chance import below, uniform
from designlab.engine.job import Job, Progress
from designlab.engine.moves import (
    NOISE,
    partner,
    rise_of,
    take,
)
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.rules import Rules
from designlab.engine.walk import BUDGET, STEP, TEMPERATURE, Walk, count_steps
from designlab.engine.walker import Walker
from designlab.methods.base import Method, Search

RUN_A, RUN_B, TAKEN, IMPROVED, COOLING = range(5)
LEAST_CHANGE, RECORD, EXPONENT = range(3)
_FIRST_THRESHOLD = 0.005
_REFUSED = 1e300  # the change of a swap that the rules forbid


@jit.helper
def adapt(threshold: float, state: Ints, choices: int) -> float:
    """The next threshold, after an outer cycle of this many choices."""
    rate = state[TAKEN] / choices
    if state[IMPROVED]:
        state[COOLING] = 0
        if rate <= 0.1:
            threshold /= 0.8
        elif state[IMPROVED] < state[TAKEN]:
            threshold *= 0.8
    else:  # explore: warm fast until most choices pass, then cool slowly until few do
        if rate < 0.1 or rate > 0.8:
            state[COOLING] = rate > 0.8
        threshold = threshold * 0.9 if state[COOLING] else threshold / 0.7
    state[TAKEN] = state[IMPROVED] = 0
    return min(max(threshold, 1e-15), 1e3)


@jit.lean
def _evolve(
    walk: Walk,
    rules: Rules | None,
    tally: Tally,
    delta: Any,
    commit: Any,
    state: Ints,
    marks: Floats,
    stop: int,
) -> None:
    p, n = walk.order.shape
    pairs = n * (n - 1) // 2
    tries = min(max(pairs // 5, 1), 50)  # J
    choices = min(2 * pairs * p // tries, 100)  # M
    while walk.counts[STEP] < stop:
        step = walk.counts[STEP]
        choice, tried = step // tries, step % tries
        k, a = choice % p, below(walk.chance, n)
        b = partner(walk, rules, tally.x, k, a)
        change = delta(tally, k, a, b) if b >= 0 else _REFUSED
        if tried == 0 or change < marks[LEAST_CHANGE]:
            marks[LEAST_CHANGE], state[RUN_A], state[RUN_B] = change, a, b
        if tried == tries - 1 or step == walk.counts[BUDGET] - 1:
            threshold = walk.marks[TEMPERATURE]
            allowance = marks[EXPONENT] * threshold * uniform(walk.chance)
            if state[RUN_B] >= 0 and rise_of(marks[LEAST_CHANGE]) <= allowance:
                delta(tally, k, state[RUN_A], state[RUN_B])
                take(walk, tally, commit, k, state[RUN_A], state[RUN_B])
                state[TAKEN] += 1
                if tally.gauge[ENERGY] < marks[RECORD] - NOISE:
                    marks[RECORD] = tally.gauge[ENERGY]
                    state[IMPROVED] += 1
            if (choice + 1) % choices == 0:
                walk.marks[TEMPERATURE] = adapt(threshold, state, choices)
        count_steps(walk, tally, 1)


def _build(job: Job) -> Iterator[Progress]:
    walker = Walker.begin(job)
    walker.description = "Evolved by the best of each batch of swaps, under an adaptive threshold."
    walk, o = walker.walk, walker.objective
    walk.marks[TEMPERATURE] = _FIRST_THRESHOLD
    state, marks = np.zeros(5, np.int64), np.array([0.0, o.tally.gauge[ENERGY], o.exponent])
    return walker.run(lambda stop: walker.call(_evolve, o.delta, o.commit, state, marks, stop))


ESE = Method(
    key="ese",
    title="Enhanced stochastic evolution",
    summary="Takes the best of each batch of swaps, under a threshold that tunes itself.",
    family="Searches",
    reference="Jin, Chen and Sudjianto (2005)",
    build=_build,
    options=SWAP_OPTIONS,
    search=Search("phi_p", descent_budget),
    check=check_start,
    latin=True,
    fills_region=True,
    note=(
        "Reconstructed without the paper. Factors take turns. A batch is a fifth of a factor's "
        "swaps, at most 50, drawn with replacement; a cycle is at most 100 batches. The threshold "
        "is a fraction of the current value, starts at 0.005 and is the history's temperature. "
        "After a cycle that sets a record it is multiplied or divided by 0.8; otherwise it is "
        "divided by 0.7 until 80% of batches pass, then multiplied by 0.9 until under 10% do."
    ),
)
