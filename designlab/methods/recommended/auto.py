"""Choose constructions, restarts and searches for a size, a criterion and a budget."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from time import perf_counter

from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Trait
from designlab.engine.budgets import restricted_budget, round_budget, swap_budget
from designlab.engine.job import Job, Progress
from designlab.engine.lanes import Attempt, Lane, Stage, cores, run_lanes, share_of
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.problem import Problem
from designlab.errors import listed
from designlab.maths.cells import place, random_levels
from designlab.methods.base import Method, Search
from designlab.methods.distance.periodic import PeriodicSearch, candidate_cost
from designlab.methods.recommended import openings, soft_spheres
from designlab.methods.recommended.annealing import Annealing

_MOST_LANES = 32
_MOST_RESTARTS = 4096
_SPHERE_SWEEPS = 300  # steps for each value of the design, below which φ_p does better
_SPHERE_PILOT_SWEEPS = 400  # enough for φ_p to come near the separation that the spheres expect
_SPHERE_VALUES = 10_000  # n × p up to which a default budget is long enough for spheres
_SURVEY_SWEEPS = 100  # for a run that only looks for the freezing point
_FREEZING_SWEEPS = 1500  # below which that survey takes more from the budget than it repays
_SURVEY_HEAT, _FREEZING_HEAT = (2.0, 0.1), (1.7, 0.2)  # first and last, as multiples
_RESTART_SWEEPS = 2500  # in which a design of up to `_SMALL_RUNS` reaches a local optimum
_SMALL_RUNS = 20
# The default swaps for each value of a restricted problem, and where each must also be allowed.
_RESTRICTED_SWEEPS, _RULED_SWEEPS = 4000, 1500
_TRIVIAL_VALUES = 4  # n × p up to which all hypercubes are alike
_PERIODIC_FACTORS = range(2, 5)  # where periodic designs rival annealing
_PERIODIC_RUNS = 10  # with no more, annealing finds the optimum by itself
_CONSTRUCTION_STEPS = 10  # a lane with no more has none to share with a construction


def _anneal(job: Job, _: Lane) -> Attempt:
    return Annealing(job)


def _anneal_from(opening: Callable[[Job], Floats], job: Job, _: Lane) -> Attempt:
    return Annealing(job, opening(job))


def _survey_temperatures(job: Job, _: Lane) -> Attempt:
    return Annealing(job, heat=_SURVEY_HEAT)


def _anneal_near_freezing(job: Job, lane: Lane) -> Attempt:
    assert isinstance(lane.attempt, Annealing)
    return Annealing(job, heat=_FREEZING_HEAT, around=lane.attempt.freezing_point())


def _periodic(job: Job, _: Lane) -> Attempt:
    return PeriodicSearch(job, job.goal.settings["norm"])


def _spheres(job: Job, lane: Lane) -> Attempt:
    start = place(random_levels(job.n, job.p, job.rng), job.n)
    return soft_spheres.SoftSpheres(job, start, lane.leader().value)


def _polish(job: Job, lane: Lane) -> Attempt:
    found = lane.leader()
    if _uses_spheres(job):
        return soft_spheres.SoftSpheres(job, found.points, found.value, warm=True)
    return Annealing(job, found.points)


def _is_plain(job: Job) -> bool:
    """Whether any Latin hypercube on cell centres will do."""
    return job.options["centered"] and job.options["start"] is None and not job.restricted


def _spheres_fit(n: int, p: int, criterion: Criterion) -> bool:
    euclidean = criterion.has(Trait.SEPARATION) and criterion.settings["norm"] == 2
    return euclidean and soft_spheres.fits(n, p)


def _uses_spheres(job: Job) -> bool:
    long_enough = job.iterations >= _SPHERE_SWEEPS * job.n * job.p
    on_centres = job.options["centered"] and not job.restricted
    return on_centres and long_enough and _spheres_fit(job.n, job.p, job.goal)


def _surveys(job: Job) -> bool:
    """Whether it pays to find the temperature at which this design freezes."""
    values = job.n * job.p
    long_enough = job.iterations >= _FREEZING_SWEEPS * values and values > _TRIVIAL_VALUES
    return job.goal.has(Trait.DISCREPANCY) and _is_plain(job) and long_enough


def _restart_length(n: int, p: int) -> float:
    """Small designs have few optima, which many short runs find; large ones repay one long run."""
    return _RESTART_SWEEPS * n * p * max(1.0, n / _SMALL_RUNS) ** 1.5


def _lane_count(n: int, p: int, iterations: int) -> int:
    restarts = max(int(iterations / _restart_length(n, p)), 2)
    return min(2 ** (restarts.bit_length() - 1), _MOST_LANES, max(iterations, 1))


def _plan(job: Job, lane: int, lanes: int) -> list[Stage]:
    n, p, steps = job.n, job.p, share_of(job.iterations, lanes, lane)
    stages: list[Stage] = []

    def add(origin: str, length: float, begin: Callable[[Job, Lane], Attempt]) -> None:
        stages.append(Stage(origin, max(int(length), 1), begin))

    def left() -> int:
        return steps - sum(stage.steps for stage in stages)

    constructed = _is_plain(job) and lane % 2 == 1 and steps > _CONSTRUCTION_STEPS
    periodic = job.goal.has(Trait.SEPARATION) and p in _PERIODIC_FACTORS and n > _PERIODIC_RUNS
    if constructed and periodic:
        dearer = candidate_cost(n, p, job.goal.settings["norm"]) / _step_cost(n, p, job.goal)
        add("a periodic design", steps / 2 / max(dearer, 1), _periodic)
        add("annealing a periodic design", min(left(), _restart_length(n, p)) / 2, _polish)
    elif constructed and (opening := openings.choose(job)):
        length = min(steps, _restart_length(n, p))
        add(f"annealing {opening.title}", length, partial(_anneal_from, opening.build))
    origin = "annealing"
    begin: Callable[[Job, Lane], Attempt] = _anneal
    if _uses_spheres(replace(job, iterations=left())):
        # A short run on φ_p tells the spheres what size to be.
        add("annealing", min(left() / 12, _SPHERE_PILOT_SWEEPS * n * p), _anneal)
        origin, begin = "annealing soft spheres", _spheres
    elif _surveys(replace(job, iterations=left())):
        add("annealing", _SURVEY_SWEEPS * n * p, _survey_temperatures)
        begin = _anneal_near_freezing
    rest = left()
    restarts = min(max(round(rest / _restart_length(n, p)), 1), _MOST_RESTARTS // lanes)
    for restart in range(restarts if rest > 0 else 0):
        add(origin, share_of(rest, restarts, restart), begin)
    return stages


def _step_cost(n: int, p: int, criterion: Criterion) -> float:
    if _spheres_fit(n, p, criterion) and n * p <= _SPHERE_VALUES:
        return soft_spheres.step_cost(n)
    return criterion.step_nanoseconds(n, p)


def _threads(job: Job, lanes: int) -> int:
    # A user's function holds the GIL, and may not be safe to call from two threads.
    return min(cores(job.pace), lanes) if not job.goal.has(Trait.FUNCTION) else 1


def _build(job: Job) -> Iterator[Progress]:
    lanes = _lane_count(job.n, job.p, job.iterations)
    plans = [_plan(job, lane, lanes) for lane in range(lanes)]
    tried = Counter(stage.origin for plan in plans for stage in plan)
    summary = f"Tried {listed((f'{origin} ({count}×)' for origin, count in tried.items()), 'and')}."
    cost = _step_cost(job.n, job.p, job.goal)
    return run_lanes(job, plans, summary, cost, _threads(job, lanes))


def _default_iterations(n: int, p: int, criterion: Criterion) -> int:
    """About a second on two cores: less for the smallest designs, up to five for the largest."""
    cost = _step_cost(n, p, criterion)
    wanted = min(max(2e9 / cost, 60 * n * p), 10**10 / cost, 40 * _restart_length(n, p))
    return round_budget(min(wanted, 50.0 ** (n - 1) * p if n < 6 else wanted))


def _restricted_iterations(problem: Problem, criterion: Criterion) -> int:
    """Soft spheres, on which the usual budget counts, cannot serve a restricted problem."""
    n, p = problem.n, len(problem.space)
    sweeps = _RULED_SWEEPS if problem.ties_values else _RESTRICTED_SWEEPS
    wanted = round_budget(min(sweeps * problem.added * p, 3 * swap_budget(n, p, criterion)))
    return min(wanted, restricted_budget(problem, criterion))


def _iterations_for(job: Job, seconds: float) -> int:
    """Time short runs of the search that will do most of the work, on all the cores it can use."""
    n, p, threads = job.n, job.p, _threads(job, _MOST_LANES)
    guess = int(threads * seconds * 1e9 / _step_cost(n, p, job.goal))
    threads = min(threads, _lane_count(n, p, guess))
    whole = replace(job, iterations=max(guess, 1))
    plan = _plan(whole, 0, _lane_count(n, p, guess))
    pilot, main = plan[0].begin, plan[-1].begin

    def trial(steps: int) -> float:
        began = perf_counter()
        stages = [Stage("", steps, main)]
        if pilot is not main:
            stages.insert(0, Stage("", steps // 12 + 1, pilot))
        short = replace(job, iterations=threads * steps, pace=replace(job.pace, seconds=60))
        deque(run_lanes(short, [stages] * threads, "", 1.0, threads), maxlen=0)
        return perf_counter() - began

    trial(2)  # compiles
    began, steps = perf_counter(), 50
    setup = trial(steps)
    while (elapsed := trial(steps := 3 * steps)) - setup < min(0.025 * seconds, 0.3):
        pass
    left = max(seconds - (perf_counter() - began) - setup, 0.1 * seconds)
    return int(threads * steps / (elapsed - setup) * left)


AUTO = Method(
    key="auto",
    title="Automatic",
    summary="The best design for this criterion and budget, by whatever means.",
    family="Recommended",
    reference="designlab's own",
    build=_build,
    options=SWAP_OPTIONS,
    search=Search(
        "maximin",
        _default_iterations,
        iterations_for=_iterations_for,
        restricted_iterations=_restricted_iterations,
        combines=True,
    ),
    check=check_start,
    latin=True,
    fills_region=True,
    note="Small designs get many short annealing runs, and large ones two long runs. Half start "
    "from a construction, where one suits the criterion. Euclidean maximin anneals soft spheres "
    "that shrink to the separation. The runs share all cores, which never changes the result; "
    "`description` says what was tried and what won.",
)
