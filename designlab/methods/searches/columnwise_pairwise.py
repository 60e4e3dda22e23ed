"""Columnwise-pairwise exchange: try every swap in a factor, make the best, go to the next factor.

In a symmetric Latin hypercube each run x has a mirror image 1 − x, and so has each swap.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import Tally, exchange
from designlab.engine.budgets import descent_budget
from designlab.engine.chance import below
from designlab.engine.job import Job, Progress
from designlab.engine.moves import (
    NOISE,
    numbered_pair,
    rise_of,
    shuffle,
    take_move,
    try_move,
)
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.problem import Problem
from designlab.engine.rules import Rules, allows
from designlab.engine.start import first_design
from designlab.engine.strata import with_balanced_levels
from designlab.engine.walk import BUDGET, STEP, Walk, consider, count_steps, save_best
from designlab.engine.walker import Walker
from designlab.errors import DesignError
from designlab.maths.cells import place, random_levels, ranks
from designlab.methods.base import Method, Search
from designlab.options import Flag

FACTOR, TRIED, CHOSEN, FRUITLESS = range(4)
_SHORTEST_TURN = 200
_MIRRORED_COST = 12.0  # in tries: two swaps are made and undone


class Scan(NamedTuple):
    runs: Ints  # a row for each factor; if symmetric, its i-th from each end are mirror images
    block: Ints  # a factor's swaps stay within consecutive groups of so many of its `runs`
    symmetric: bool
    tracked: bool
    exchanges: int  # how many a factor has
    turn: int  # how many of them are tried before one is made
    cursors: Ints  # each factor's next exchange
    move: Ints
    state: Ints
    least_rise: Floats


@jit.helper
def _write_move(scan: Scan, k: int, number: int) -> int:
    """Write a factor's exchange of this number to `scan.move`, and return how many swaps it is."""
    runs, move, n, size = scan.runs, scan.move, scan.runs.shape[1], scan.block[k]
    if scan.symmetric:
        a = number % (n // 2)
        b = (a + number // (n // 2)) % (n // 2)
        b = b if a < b else n - 1 - b
    else:
        a, b = numbered_pair(number // (n // size) % (size * (size - 1) // 2), size)
        first = number % (n // size) * size
        a, b = first + a, first + b
    move[0, 0], move[0, 1], move[0, 2] = k, runs[k, a], runs[k, b]
    move[1, 0], move[1, 1], move[1, 2] = k, runs[k, n - 1 - a], runs[k, n - 1 - b]
    return 2 if scan.symmetric and a + b != n - 1 else 1


@jit.helper
def _shuffle_mirrored(walk: Walk, x: Floats, runs: Ints) -> None:
    p, n = walk.order.shape
    for k in range(p):
        for a in range(n // 2):
            b = below(walk.chance, a + 1)
            exchange(x, k, runs[k, a], runs[k, b])
            exchange(x, k, runs[k, n - 1 - a], runs[k, n - 1 - b])
            if below(walk.chance, 2):
                exchange(x, k, runs[k, b], runs[k, n - 1 - b])


@jit.helper
def _shuffle_blocks(walk: Walk, x: Floats, runs: Ints) -> None:
    p, n = walk.order.shape
    for k in range(p):
        for a in range(n):
            exchange(x, k, runs[k, a], runs[k, a - below(walk.chance, a % walk.block[k] + 1)])


@jit.lean
def _sweep(
    walk: Walk,
    rules: Rules | None,
    tally: Tally,
    reset: Any,
    delta: Any,
    commit: Any,
    scan: Scan,
    stop: int,
) -> None:
    (p, n), state = walk.order.shape, scan.state
    while walk.counts[STEP] < stop:
        if state[FRUITLESS] >= p * -(-scan.exchanges // scan.turn):  # a local optimum
            save_best(walk, tally)
            if scan.symmetric:
                _shuffle_mirrored(walk, tally.x, scan.runs)
            elif scan.block[0] < n:
                _shuffle_blocks(walk, tally.x, scan.runs)
            else:
                shuffle(walk.chance, rules, tally.x, p, n)
            consider(walk, reset(tally))
            state[FRUITLESS] = 0
        else:
            k = state[FACTOR]
            size = _write_move(scan, k, scan.cursors[k])
            # A swap and its mirror image do nearly the same, and one alone is far cheaper to try.
            a, b, screened = scan.move[0, 1], scan.move[0, 2], size == 2 and scan.tracked
            rise = rise_of(delta(tally, k, a, b)) if screened else -1.0
            if not allows(rules, tally.x, k, a, b):
                rise = 0.0
            elif rise < 0:
                rise = try_move(tally, delta, commit, scan.move, size, scan.tracked)
            if state[TRIED] == 0 or rise < scan.least_rise[0]:
                scan.least_rise[0], state[CHOSEN] = rise, scan.cursors[k]
            scan.cursors[k] = (scan.cursors[k] + 1) % scan.exchanges
            state[TRIED] += 1
            if state[TRIED] == scan.turn or walk.counts[STEP] == walk.counts[BUDGET] - 1:
                state[FACTOR], state[TRIED] = (k + 1) % p, 0
                state[FRUITLESS] += 1
                if scan.least_rise[0] < -NOISE:
                    size = _write_move(scan, k, state[CHOSEN])
                    take_move(walk, tally, delta, commit, scan.move, size, scan.tracked)
                    state[FRUITLESS] = 0
        count_steps(walk, tally, 1)


def _random_symmetric(job: Job) -> Floats:
    half = random_levels(job.n // 2, job.p, job.rng)
    points = place(half, job.n, None if job.options["centered"] else job.rng)
    points = np.where(job.rng.random(points.shape) < 0.5, points, 1 - points)
    points = np.vstack([points, np.full((job.n % 2, job.p), 0.5), 1 - points[::-1]])
    if problem := job.restricted:
        points[:, problem.held] = first_design(job)[0][:, problem.held]
        return with_balanced_levels(problem, points)
    return points


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_start(n, p, options)
    if options["symmetric"] and options["start"] is not None:
        points = np.array(options["start"], float)
        points = place(ranks(points), n) if options["centered"] else points
        points = points[np.argsort(points[:, 0], kind="stable")]
        if np.abs(points + points[::-1] - 1).max() > 1e-9:
            raise DesignError(
                "The start design is not symmetric: each run x needs a mirror image 1 − x. "
                "Turn symmetric off, or leave out the start design.",
                "start",
                [{"symmetric": False}],
            )


def _check_problem(problem: Problem, options: Mapping[str, Any]) -> None:
    if options["symmetric"] and (problem.ties_values or problem.kept):
        message = (
            "A symmetric design takes no constraints, slices or old runs, no weight, and no "
            "conditional or correlated factors. Turn symmetric off."
        )
        raise DesignError(message, "symmetric", [{"symmetric": False}])
    _check(problem.n, len(problem.space), options)


def _build(job: Job) -> Iterator[Progress]:
    symmetric = job.options["symmetric"]
    fresh = symmetric and job.options["start"] is None
    walker = Walker.begin(job, _random_symmetric(job) if fresh else None)
    kind = "mirrored pair of swaps" if symmetric else "swap"
    walker.description = f"Improved by the best {kind} in each factor in turn."
    return descend(walker, job, symmetric)


def descend(walker: Walker, job: Job, symmetric: bool = False) -> Iterator[Progress]:
    """Swaps keep to the walk's blocks."""
    walk, o, n = walker.walk, walker.objective, walker.job.n
    exchanges = (n // 2) ** 2 if symmetric else n * (int(walk.block.max(initial=1)) - 1) // 2
    is_whole = (walk.block == n).all()
    scan = Scan(
        runs=np.repeat(walk.order[:1], len(walk.order), axis=0) if is_whole else walk.order,
        block=walk.block,
        symmetric=symmetric,
        tracked=o.compiled,
        exchanges=exchanges,
        turn=min(exchanges, max(job.iterations // (2 * n), _SHORTEST_TURN)),
        cursors=np.zeros(job.p, np.int64),
        move=np.zeros((2, 3), np.int64),
        state=np.zeros(4, np.int64),
        least_rise=np.zeros(1),
    )
    return walker.run(
        lambda stop: walker.call(_sweep, o.reset, o.delta, o.commit, scan, stop),
        job.goal.step_nanoseconds(job.n, job.p) * (_MIRRORED_COST if symmetric else 1),
    )


COLUMNWISE_PAIRWISE = Method(
    key="columnwise_pairwise",
    title="Columnwise-pairwise",
    summary="Tries every swap in a factor, makes the best, and moves to the next factor.",
    family="Searches",
    reference="Li and Wu (1997); Ye, Li and Sudjianto (2000)",
    build=_build,
    options=(
        Flag("symmetric", False, "Give each run a mirror image through the centre of the cube."),
        *SWAP_OPTIONS,
    ),
    search=Search("phi_p", descent_budget),
    check=_check,
    check_problem=_check_problem,
    latin=True,
    fills_region=True,
    note=(
        "Reconstructed without the papers. At a local optimum it starts again from a random "
        "design. If trying every swap would leave the budget room for fewer than 2n moves, it "
        f"tries only some of a factor's swaps in each turn, but at least {_SHORTEST_TURN} of "
        "them, and resumes there in the next turn. A symmetric search keeps the middle run of an "
        "odd n at the centre. Its candidates are a swap and its mirror image. Under a criterion "
        "with a swap update, the two are tried together only if the first helps by itself."
    ),
)
