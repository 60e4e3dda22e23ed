"""Threshold accepting: take every swap that worsens the criterion by no more than a threshold.

Acceptance involves no chance. The thresholds are falling quantiles of the worsenings that were
met in an opening descent, so they suit any criterion's scale.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.criteria.objective import Tally
from designlab.engine.budgets import descent_budget
from designlab.engine.cooling import NEAR_SHARE
from designlab.engine.job import Job, Progress
from designlab.engine.metropolis import reach_at
from designlab.engine.moves import NOISE, nearby_swap
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.rules import Rules
from designlab.engine.walk import STEP, TEMPERATURE, Walk, count_steps, swap
from designlab.engine.walker import Walker
from designlab.methods.base import Method, Search

_ROUNDS = 50
_OPENING_ROUNDS = 4
_FIRST_QUANTILE = 0.2
_SAMPLE = 2048


@jit.lean
def _accept(
    walk: Walk,
    rules: Rules | None,
    tally: Tally,
    delta: Any,
    commit: Any,
    threshold: float,
    reach: int,
    recent: Floats,
    stop: int,
) -> None:
    for step in range(walk.counts[STEP], stop):
        k, low, high = nearby_swap(walk, rules, tally.x, reach_at(step, reach))
        if k >= 0:
            change = delta(tally, k, walk.order[k, low], walk.order[k, high])
            recent[step % _SAMPLE] = change
            if change <= threshold:
                swap(walk, tally, commit, k, low, high)
        count_steps(walk, tally, 1)


def _falling_thresholds(changes: Floats, count: int) -> Floats:
    worsenings = changes[changes > NOISE]
    if not len(worsenings):
        return np.zeros(count)
    thresholds = np.quantile(worsenings, np.linspace(_FIRST_QUANTILE, 0, count))
    thresholds[-1] = 0.0
    return thresholds


def accept_by_threshold(walker: Walker) -> Iterator[Progress]:
    """Improve the walker's design over the job's whole budget.

    Swaps come from `propose`, so they keep to the walk's `ties` and `block`.
    """
    walk, o, job = walker.walk, walker.objective, walker.job
    budget = job.iterations
    sweeps = max(budget / (job.n * job.p), 1.0)
    least = max(3, 2 * walk.ties.max(initial=1), walker.least_reach)
    reach = int(max(least, job.n / NEAR_SHARE, job.n / math.sqrt(sweeps)))
    ends = np.array([-(-budget * (i + 1) // _ROUNDS) for i in range(_ROUNDS)])
    thresholds, recent = np.zeros(_ROUNDS), np.zeros(_SAMPLE)
    walk.marks[TEMPERATURE] = 0.0

    def advance(stop: int) -> None:
        while walker.step < stop:
            if walker.step == ends[_OPENING_ROUNDS - 1]:
                thresholds[_OPENING_ROUNDS:] = _falling_thresholds(
                    recent, _ROUNDS - _OPENING_ROUNDS
                )
            now = np.searchsorted(ends, walker.step, side="right")
            threshold, end = thresholds[now], min(stop, int(ends[now]))
            walk.marks[TEMPERATURE] = math.log1p(threshold) / o.exponent
            walker.call(_accept, o.delta, o.commit, threshold, reach, recent, end)

    return walker.run(advance)


def _build(job: Job) -> Iterator[Progress]:
    walker = Walker.begin(job)
    walker.description = "Improved by threshold accepting, with thresholds drawn from the data."
    return accept_by_threshold(walker)


THRESHOLD_ACCEPTING = Method(
    key="threshold_accepting",
    title="Threshold accepting",
    summary="Takes every swap that does less harm than a falling threshold.",
    family="Searches",
    reference="Winker and Fang (1997)",
    build=_build,
    options=SWAP_OPTIONS,
    search=Search("centered_l2", descent_budget),
    check=check_start,
    latin=True,
    fills_region=True,
    note=(
        f"Reconstructed without the paper. The budget is cut into {_ROUNDS} rounds. The first "
        f"{_OPENING_ROUNDS} accept no harmful swap, but record how much harm each would do. The "
        f"thresholds of the rest are quantiles of that sample, from {_FIRST_QUANTILE:.0%} down, "
        "and the last is zero. Most swaps are between nearby levels. The history's temperature is "
        "the threshold, as a fraction of the value."
    ),
)
