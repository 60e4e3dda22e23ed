"""Designs whose runs may lie anywhere in the cube or the region: the method and its budgets."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from designlab import jit
from designlab.criteria.base import Criterion
from designlab.engine.budgets import round_budget
from designlab.engine.job import Job, Progress
from designlab.engine.lanes import cores
from designlab.engine.problem import Problem
from designlab.methods.base import Method, Search
from designlab.methods.free import routes, smooth
from designlab.methods.free.crew import LANES
from designlab.methods.free.sliding import DESCENT
from designlab.methods.free.smooth_slopes import FORMS
from designlab.methods.recommended.auto import AUTO
from designlab.methods.sizes import check_runs

_MOST_WORK = 50_000_000  # n² p
_TOUCHING = 0.01  # of a cell
_TRIAL = 0.04  # of the seconds


def _auto() -> Search:
    assert AUTO.search is not None
    return AUTO.search


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_runs("free_points", n, p, 1, math.isqrt(_MOST_WORK // p), "anneal")


def _build(job: Job) -> Iterator[Progress]:
    """A run that all but touches an unbounded factor's wall would be far out in its tail. On the
    wall, its value is taken half a cell further in."""
    space = job.problem.space if job.problem and not job.restricted else ()
    unbounded = [k for k, factor in enumerate(space) if any(factor.open_ends)]

    def on_walls(progress: Progress) -> Progress:
        points = progress.points.copy()
        x = points[:, unbounded]
        points[:, unbounded] = np.where(np.minimum(x, 1 - x) < _TOUCHING / job.n, x.round(), x)
        return replace(progress, points=points)

    return map(on_walls, routes.build(job)) if unbounded else routes.build(job)


def _usual(job: Job) -> int:
    """About two seconds on two cores: less for a few runs, and up to four for slow descents."""
    taken = routes.route(job)
    # Under a problem most of a step is Python's, so the lanes take turns.
    lanes = 1 if job.restricted else LANES
    each = max(min(1e8 * job.n, 2e9), min(2 * DESCENT * taken.step, 4e9))
    return round_budget(lanes * each / taken.unit)


def _default_iterations(n: int, p: int, criterion: Criterion) -> int:
    if routes.is_smooth(criterion):
        return _auto().default_iterations(n, p, criterion)
    return _usual(Job(n, p, {}, criterion=criterion))


def _restricted_iterations(problem: Problem, criterion: Criterion) -> int:
    if routes.is_smooth(criterion):
        return _auto().restricted_iterations(problem, criterion)
    return _usual(Job(problem.n, len(problem.space), {}, criterion=criterion, problem=problem))


def _guess(job: Job, seconds: float) -> int:
    if routes.is_smooth(job.goal):
        return _auto().guess(smooth.as_auto(job, job.goal, 0), seconds / 2)
    return round_budget(seconds * 1e9 / routes.route(job).unit)


def _iterations_for(job: Job, seconds: float) -> int:
    """Time the whole search in miniature, since its phases take shares of any budget."""
    threads = min(cores(job.pace), LANES)
    if routes.is_smooth(job.goal) and (timed := _auto().iterations_for):
        sliding = routes.sliding_time(threads * seconds * 1e9) / threads / 1e9
        return timed(smooth.as_auto(job, job.goal, 0), max(seconds - sliding, seconds / 4))

    if job.p == 1 and not job.restricted:
        return 1
    taken = routes.route(job)
    # A lane overruns its budget by up to a step and a score, so a trial needs several of each.
    least = min(
        6 * LANES * (taken.step + job.goal.nanoseconds(job.n, job.p)), 1.2e8 * seconds * threads
    )
    work = max(threads * min(_TRIAL * seconds, 0.5) * 1e9, least)
    short = replace(job, iterations=math.ceil(work / taken.unit), pace=replace(job.pace, frames=1))

    began, reports = jit.clock(), routes.build(short)
    next(reports)
    setup = jit.clock() - began
    deque(reports, maxlen=0)
    spent = jit.clock() - began
    return int(short.iterations / (spent - setup) * max(seconds - spent - setup, 0.1 * seconds))


FREE_POINTS = Method(
    key="free_points",
    title="Free points",
    summary="Runs anywhere in the cube or region, with no Latin constraint.",
    family="Searches",
    reference="Johnson, Moore and Ylvisaker (1990); He (2017, 2019); Clément, Doerr, Klamroth and "
    "Paquete (2024); Joseph, Gul and Ba (2015); Lin and Tang (2014), Figure 19.2",
    build=_build,
    search=Search(
        "maximin",
        _default_iterations,
        only=("maximin", "minimax", "maxpro", "star", *FORMS),
        iterations_for=_iterations_for,
        guess=_guess,
        restricted_iterations=_restricted_iterations,
    ),
    check=_check,
    fills_region=True,
    swaps_only=False,
    example=(7, 2),
    note="Each criterion has its own search, of which two run in parallel. The lattices and the "
    "star discrepancy's pairing of ranks were reconstructed without their papers. Euclidean "
    "`maximin` packs the runs as spheres, and perturbs the packing to find better ones. `minimax` "
    "shrinks the largest holes, which it finds exactly for up to three factors in the Euclidean "
    "norm, and otherwise by local searches. Both start from interleaved lattices and at random, "
    "and take any `norm`. In two factors, `star` searches for a pairing of the ranks and solves "
    "for its best values. In more factors, it moves the runs that bound the worst boxes. The L2 "
    "discrepancies make `auto`'s design for the same seed and iterations, and then improve it by "
    "a quasi-Newton descent, so they are never worse than that design. `maxpro` does the same, "
    "but with few runs for each factor it first crowds the values towards the ends of their "
    "ranges. For these criteria an iteration means the same as in `auto`. For the others it is a "
    "few small moves of all the runs. Nothing is proved optimal, and runs often share a factor's "
    "value. With constraints, levels or old runs, the start is annealed, and only the new runs' "
    "continuous factors move after that. Under constraints, `star` is measured against the "
    "region, by an estimate from a fixed set of boxes. The search fits those boxes, so the "
    f"estimate is optimistic. n²p may be at most {_MOST_WORK:,}.",
)
