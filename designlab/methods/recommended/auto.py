"""Choose constructions, restarts and searches for a size, a criterion and a budget."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace

from designlab import jit
from designlab.criteria.base import Criterion, Trait
from designlab.engine.budgets import restricted_budget, round_budget, swap_budget
from designlab.engine.job import Job, Progress
from designlab.engine.lanes import Stage, cores, run_lanes
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.problem import Problem
from designlab.errors import listed
from designlab.methods.base import Method, Search
from designlab.methods.recommended.plans import MOST_LANES, lane_plans, restart_length
from designlab.methods.recommended.stages import iteration_cost, step_cost

# The default swaps for each value of a restricted problem, and where each must also be allowed.
_RESTRICTED_SWEEPS, _RULED_SWEEPS = 4000, 1500
_LARGE_RUNS = 250  # from which the default budget grows
_TRIAL_SHARE, _LONGEST_TRIAL = 0.025, 0.3  # of the budget, and in seconds


def _threads(job: Job, lanes: int) -> int:
    # A user's function holds the GIL, and may not be safe to call from two threads.
    return min(cores(job.pace), lanes) if not job.goal.has(Trait.FUNCTION) else 1


def _build(job: Job) -> Iterator[Progress]:
    plans = lane_plans(job)
    tried = Counter(stage.origin for plan in plans for stage in plan)
    summary = f"Tried {listed((f'{origin} ({count}×)' for origin, count in tried.items()), 'and')}."
    cost = iteration_cost(job)
    return run_lanes(job, plans, summary, cost, _threads(job, len(plans)))


def _default_iterations(n: int, p: int, criterion: Criterion) -> int:
    """About a second on two cores: less for the smallest designs, up to four for the largest."""
    cost, growth = step_cost(n, p, criterion), max(n / _LARGE_RUNS, 1) ** 0.5
    wanted = min(max(2e9 * growth / cost, 60 * n * p), 7e9 / cost, 40 * restart_length(n, p))
    return round_budget(min(wanted, 50.0 ** (n - 1) * p if n < 6 else wanted))


def _restricted_iterations(problem: Problem, criterion: Criterion) -> int:
    """Soft spheres, on which the usual budget counts, cannot serve a restricted problem."""
    n, p = problem.n, len(problem.space)
    sweeps = _RULED_SWEEPS if problem.ties_values else _RESTRICTED_SWEEPS
    wanted = round_budget(min(sweeps * problem.added * p, 3 * swap_budget(n, p, criterion)))
    return min(wanted, restricted_budget(problem, criterion))


def _guess(job: Job, seconds: float) -> int:
    iterations = seconds * 1e9 / iteration_cost(job)
    lanes = len(lane_plans(replace(job, iterations=max(int(iterations), 2))))
    return max(int(iterations * _threads(job, lanes)), 1)


def _in_miniature(plan: list[Stage], share: float) -> list[Stage]:
    """One stage of each kind, for this share of their steps."""
    steps: Counter[str] = Counter()
    for stage in plan:
        steps[stage.origin] += stage.steps
    first = {stage.origin: stage for stage in reversed(plan)}
    return [replace(first[origin], steps=1 + int(share * all_)) for origin, all_ in steps.items()]


def _iterations_for(job: Job, seconds: float) -> int:
    """Time the first lanes in miniature, on all the cores that the search can use."""
    plans = lane_plans(replace(job, iterations=_guess(job, seconds)))
    threads = _threads(job, min(len(plans), MOST_LANES))
    plans = plans[: max(threads, 2)]

    def trial(share: float) -> tuple[float, int]:
        began, short = jit.clock(), [_in_miniature(plan, share) for plan in plans]
        steps = min(sum(stage.steps for stage in plan) for plan in short) * len(short)
        deque(run_lanes(replace(job, iterations=steps), short, "", 1.0, threads, 1), maxlen=0)
        return jit.clock() - began, steps

    began, share = jit.clock(), 0.01 * min(1, 10 / seconds)
    setup, _ = trial(0)
    enough = max(min(_TRIAL_SHARE * seconds, _LONGEST_TRIAL), setup)
    while (timed := trial(share))[0] - setup < enough:
        share *= min(1.3 * enough / max(timed[0] - setup, 1e-6), 5)
    left = max(seconds - (jit.clock() - began) - setup, 0.1 * seconds)
    return int(timed[1] / (timed[0] - setup) * left)


AUTO = Method(
    key="auto",
    title="Automatic",
    summary="Tries the constructions and searches that suit the size, and keeps the best.",
    family="Recommended",
    reference="designlab's own",
    build=_build,
    options=SWAP_OPTIONS,
    search=Search(
        "maximin",
        _default_iterations,
        iterations_for=_iterations_for,
        guess=_guess,
        restricted_iterations=_restricted_iterations,
        combines=True,
    ),
    check=check_start,
    latin=True,
    fills_region=True,
    note="Small designs get many short annealing searches, and large ones get two long searches. "
    "Half of them start from a construction, where one suits the criterion. For the distance "
    "criteria, the constructions are periodic designs, rank-1 lattices and, under the L1 norm "
    "with about as many factors as runs, the folded lattices of Wang, Xiao and Xu (2018), "
    "reconstructed without the paper. For Euclidean maximin, it treats the runs as spheres and "
    "anneals their overlap, shrinking them until they fit. If the budget is too short for that, "
    "it pushes all the runs apart at once, and then ranks their values to make the design Latin "
    "again. The searches run in parallel, and the number of cores never changes the result. The "
    "design's `description` says what was tried and what won.",
)
