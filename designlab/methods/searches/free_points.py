"""Maximin and minimax designs whose runs may lie anywhere in the cube."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.minimax import EXACT_FACTORS
from designlab.criteria.pairs import scan_cost
from designlab.engine.budgets import round_budget
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.maths.cells import place, random_levels
from designlab.methods.base import Method, Search
from designlab.methods.searches import free_slopes
from designlab.methods.searches.free_descent import DESCENT, FIRST_STEP, SCORE_EVERY, Slope, descend
from designlab.methods.searches.free_region import slide_within
from designlab.methods.sizes import check_runs

_MOST_WORK = 50_000_000  # n² p


def _probe_count(n: int) -> int:
    return max(1000, 10 * n)


def _slope_of(job: Job) -> Slope:
    if job.goal.has(Trait.SEPARATION):
        return free_slopes.repulsion(job.goal.settings["norm"], job.n)
    if job.p <= EXACT_FACTORS:
        return free_slopes.cover_exactly
    probes = free_slopes.draw_probes(_probe_count(job.n), job.p, job.rng)
    return lambda points, power: free_slopes.cover_probes(points, power, probes, job.rng)


def _build(job: Job) -> Iterator[Progress]:
    if job.restricted:
        return slide_within(job, job.restricted)
    n, p, rng = job.n, job.p, job.rng

    def fresh() -> Floats:
        return place(random_levels(n, p, rng), n, rng)

    def gridded() -> Floats:
        sides = np.ones(p, np.int64)
        for k in itertools.takewhile(lambda _: math.prod(sides) < n, itertools.cycle(range(p))):
            sides[k] += 1
        cells = rng.choice(math.prod(sides), n, replace=False)[:, None]
        levels = cells // (np.cumprod(sides) // sides) % sides
        return np.asarray((levels + rng.uniform(0.4, 0.6, (n, p))) / sides)

    def mirrored() -> Floats:
        half = rng.random((n // 2, p))
        return np.vstack([half, 1 - half, np.full((n % 2, p), 0.5)])

    def shaken() -> Floats:
        points = contest.points + rng.normal(0, 0.1 * n ** (-1 / p), (n, p))
        points[rng.integers(n)] = rng.random(p)
        return np.asarray(1 - abs(1 - abs(points)).clip(max=1))

    def moves() -> Iterator[Move]:
        if p == 1:  # equal spacing is optimal
            line = np.linspace(0, 1, n) if job.goal.maximise else place(np.arange(n), n)
            yield 1, line[:, None]
            return
        descents = max(job.iterations // max(DESCENT, 4 * n), 1)
        for attempt in range(descents):
            steps = (job.iterations - contest.done) // (descents - attempt)
            # Soft starts all fall into the same few patterns, so later descents begin sharper.
            first_step = FIRST_STEP / 10 ** rng.random() if attempt else FIRST_STEP
            start = (fresh, gridded, mirrored, shaken)[attempt % 4]
            yield from descend(start(), _slope_of(job), steps, first_step)

    description = "Runs slid freely in the cube, from several starts. It is not a Latin hypercube."
    contest = Contest(job, fresh(), description)
    return contest.run(moves())


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_runs("free_points", n, p, 1, math.isqrt(_MOST_WORK // p), "anneal")


def _default_steps(n: int, p: int, criterion: Criterion) -> int:
    """About two seconds, or up to ten where four descents take longer."""
    if criterion.has(Trait.SEPARATION):
        cost = 4e4 + 2 * scan_cost(n, p, criterion.settings["norm"]) + 500 * n * p
    elif p <= EXACT_FACTORS:
        cost = 3e5 + n * (3e4 if p == 2 else 3e5)
    else:
        cost = 2e5 + _probe_count(n) * p * (2 * n + 40)
    cost += criterion.nanoseconds(n, p) / SCORE_EVERY
    return round_budget(max(2e9 / cost, min(4 * DESCENT, 1e10 / cost)))


FREE_POINTS = Method(
    key="free_points",
    title="Free points",
    summary="Maximin or minimax runs anywhere in the cube, with no Latin constraint.",
    family="Searches",
    reference="Johnson, Moore and Ylvisaker (1990); Lin and Tang (2014), Figure 19.2",
    build=_build,
    search=Search("maximin", _default_steps, only=("maximin", "minimax")),
    check=_check,
    fills_region=True,
    swaps_only=False,
    example=(7, 2),
    note="The sources define these designs and give no algorithm. An iteration moves every run "
    "down the slope of a softened criterion. Descents start in turn from a random design, a grid, "
    "a symmetric design, and the best so far, shaken. Nothing is proved optimal, and runs often "
    "share a factor's value. `minimax` follows the exact holes up to three factors, and a moving "
    f"sample of the cube above. n²p may be at most {_MOST_WORK:,}. With constraints, levels "
    "or old runs, it starts from a short anneal, and only new runs' continuous factors slide.",
)
