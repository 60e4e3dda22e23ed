"""Smart swap: aim swaps at a run of the closest pair, since no other swap can part that pair."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.objective import MAX_CACHED_RUNS, Tally
from designlab.criteria.spans import MAX_NORM, spans_from
from designlab.engine.budgets import descent_budget, round_budget
from designlab.engine.chance import below
from designlab.engine.job import Job, Progress
from designlab.engine.moves import (
    NOISE,
    partner,
    shuffle,
    take,
)
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.rules import Rules
from designlab.engine.walk import STEP, Walk, consider, count_steps, save_best
from designlab.engine.walker import Walker
from designlab.errors import DesignError
from designlab.methods.base import Method, Search

TARGET, FRUITLESS = range(2)
_PATIENCE = 20  # failures with one run before the next most crowded has its turn
_FAR = 1e100


class Crowding(NamedTuple):
    norm: float
    projected: bool  # measure each pair in the two factors where it is closest
    spans: Floats  # from each run to its nearest neighbour
    neighbours: Ints
    served: Ints  # whether a run that may move has had its turn since the last success
    scratch: Floats


@jit.part
def _measure(x: Floats, crowding: Crowding, i: int) -> None:
    """Find run i's nearest neighbour, and leave all its spans in the first scratch row."""
    p, n = x.shape
    spans, least = crowding.scratch[0], crowding.scratch[1]
    if crowding.projected:
        for j in range(n):
            spans[j] = least[j] = _FAR
        for k in range(p):
            for j in range(n):
                gap = (x[k, i] - x[k, j]) ** 2
                spans[j], least[j] = min(spans[j], least[j] + gap), min(least[j], gap)
    else:
        spans_from(x, i, crowding.norm, spans)
    spans[i] = _FAR
    nearest, span = i, _FAR
    for j in range(n):
        if spans[j] < span:
            nearest, span = j, spans[j]
    crowding.neighbours[i], crowding.spans[i] = nearest, span


@jit.lean
def _survey(x: Floats, crowding: Crowding) -> None:
    for i in range(x.shape[1]):
        _measure(x, crowding, i)


@jit.lean
def _update(x: Floats, crowding: Crowding, a: int, b: int) -> None:
    """Bring the nearest neighbours up to date after runs a and b have moved."""
    for i in range(x.shape[1]):
        if i != a and i != b and (crowding.neighbours[i] == a or crowding.neighbours[i] == b):
            _measure(x, crowding, i)
    for moved in (a, b):
        _measure(x, crowding, moved)
        for i in range(x.shape[1]):
            if crowding.scratch[0, i] < crowding.spans[i]:
                crowding.neighbours[i], crowding.spans[i] = moved, crowding.scratch[0, i]


@jit.lean
def _next_target(crowding: Crowding, turn: int) -> int:
    """The most crowded run that has not had its turn."""
    n, target, span = len(crowding.served), 0, 2 * _FAR
    if turn % n == 0:
        for i in range(n):
            crowding.served[i] = 0
    for i in range(n):
        if crowding.spans[i] < span and not crowding.served[i]:
            target, span = i, crowding.spans[i]
    crowding.served[target] = 1
    return target


@jit.helper
def _closest_factor(x: Floats, p: int, a: int, b: int, skip: int) -> int:
    closest, least = 0, _FAR
    for k in range(p):
        if k != skip and abs(x[k, a] - x[k, b]) < least:
            closest, least = k, abs(x[k, a] - x[k, b])
    return closest


@jit.lean
def _aim(
    walk: Walk,
    rules: Rules | None,
    tally: Tally,
    reset: Any,
    delta: Any,
    commit: Any,
    crowding: Crowding,
    state: Ints,
    stop: int,
) -> None:
    x = tally.x
    p, n = walk.order.shape
    while walk.counts[STEP] < stop:
        if state[FRUITLESS] >= max(n * n * p, n * _PATIENCE):
            save_best(walk, tally)
            shuffle(walk.chance, rules, x, p, n)
            consider(walk, reset(tally))
            _survey(x, crowding)
            state[FRUITLESS] = 0
        else:
            if state[FRUITLESS] % _PATIENCE == 0:
                state[TARGET] = _next_target(crowding, state[FRUITLESS] // _PATIENCE)
            k, a = below(walk.chance, p), state[TARGET]
            if crowding.projected:
                k = _closest_factor(x, p, a, crowding.neighbours[a], -1)
                if below(walk.chance, 2):
                    k = _closest_factor(x, p, a, crowding.neighbours[a], k)
            b = partner(walk, rules, x, k, a)
            state[FRUITLESS] += 1
            if b >= 0 and delta(tally, k, a, b) < -NOISE:
                take(walk, tally, commit, k, a, b)
                _update(x, crowding, a, b)
                state[FRUITLESS] = 0
        count_steps(walk, tally, 1)


def _crowding(x: Floats, criterion: Criterion, movable: int) -> Crowding:
    n = x.shape[1]
    norm = float(min(criterion.settings.get("norm", 2.0), MAX_NORM))
    neighbours, served = np.zeros(n, np.int64), np.zeros(movable, np.int64)
    projected = criterion.has(Trait.PLANES)
    crowding = Crowding(norm, projected, np.zeros(n), neighbours, served, np.zeros((2, n)))
    _survey(x, crowding)
    return crowding


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    if n > MAX_CACHED_RUNS:
        raise DesignError(
            f"smart_swap takes at most {MAX_CACHED_RUNS:,} runs, not {n:,}, since each gain can "
            "mean a new search of all pairs. anneal can serve this size.",
            "n",
            [{"n": MAX_CACHED_RUNS}],
        )
    check_start(n, p, options)


def _budget(n: int, p: int, criterion: Criterion) -> int:
    """A gain parts the closest pair, so a distance criterion looks through all pairs again."""
    rescans = 0.1 * n * n if criterion.has(Trait.DISTANCES) else 0.0
    affordable = 5e9 / (criterion.step_nanoseconds(n, p) + rescans)
    return min(descent_budget(n, p, criterion), round_budget(affordable))


def _build(job: Job) -> Iterator[Progress]:
    walker = Walker.begin(job)
    walker.description = "Improved by swaps aimed at the runs that are closest together."
    o = walker.objective
    crowding, state = _crowding(o.tally.x, job.goal, walker.job.n), np.zeros(2, np.int64)
    return walker.run(
        lambda stop: walker.call(_aim, o.reset, o.delta, o.commit, crowding, state, stop),
        job.goal.step_nanoseconds(job.n, job.p) + job.n * (job.n + job.p),
    )


SMART_SWAP = Method(
    key="smart_swap",
    title="Smart swap",
    summary="Aims its swaps at the runs that are closest together.",
    family="Searches",
    reference="Moon, Dean and Santner (2011)",
    build=_build,
    options=SWAP_OPTIONS,
    search=Search("maximin", _budget),
    check=_check,
    latin=True,
    fills_region=True,
    note=(
        "Reconstructed without the paper. A run of the closest pair swaps with random runs, and "
        "only gains are kept. Under maximin_2d the pair is the closest in any two factors, and "
        f"swaps stay in those two. After {_PATIENCE} failures the next most crowded run has a "
        "turn, which lets the search serve any criterion. Each gain returns it to the closest "
        "pair. After about n²p failures in a row it starts again from a random design. "
        f"It takes at most {MAX_CACHED_RUNS:,} runs."
    ),
)
