"""Several searches from one start, each with the same number of evaluations."""

import math
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from time import perf_counter, thread_time
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion
from designlab.engine.budgets import round_budget
from designlab.engine.job import Progress
from designlab.engine.options import CENTERED
from designlab.engine.pace import Pace
from designlab.errors import DesignError, listed, size_words, unknown
from designlab.experiments.affordable import APP, Allowance, as_swappable, check_size
from designlab.lazy_types import DataFrame
from designlab.methods.base import Method
from designlab.methods.registry import all_methods
from designlab.options import Integer, resolve
from designlab.run.request import SEED, N, P, Request, make_request

USUAL_SEARCHES = ("anneal", "ese", "columnwise_pairwise", "genetic", "best_of_n")
EVALUATIONS = Integer("evaluations", None, "Candidates for each search.", low=100, high=10**10)

_USUAL_SECONDS, _FEWEST_AUTOMATIC = 2.0, 1000
_FIRST_MARK, _MARK_RATIO = 10, 1.3
_SCORE_IN_FULL = ("best_of_n", "genetic", "particle_swarm")
_SWAPS_A_CANDIDATE = {"evop": 12, "iterated_local_search": 2, "smart_swap": 2}


@dataclass(frozen=True)
class Curve:
    """A search's best value after each number of evaluations, from 0, and the CPU time by then."""

    method: Method
    evaluations: Floats
    seconds: Floats
    best: Floats

    def around(self, seconds: float) -> tuple[float, float]:
        """The readings before and after a time. The best value at that time is between them."""
        before = max(int((self.seconds <= seconds).sum()) - 1, 0)
        return self.best[before], self.best[min(before + 1, len(self.best) - 1)]


@dataclass(frozen=True, eq=False, repr=False)
class Race:
    """How far each search got, for its evaluations and for its time. `plot` draws it.

    Attributes:
        n, p: The size of the designs.
        criterion: What the searches optimised.
        budget: The evaluations that each search had.
        seed: It repeats the race, apart from the times.

    `curves` and `progress` are for designlab's own use.
    """

    n: int
    p: int
    criterion: Criterion
    budget: int
    seed: int
    curves: tuple[Curve, ...] = ()

    def __repr__(self) -> str:
        keys = listed((curve.method.key for curve in self.curves), "and")
        size = size_words(self.n, self.p)
        return f"<Race: {keys} on {self.criterion.key}, {size}, seed {self.seed}>"

    def to_frame(self) -> DataFrame:
        """A row for each reading: the `search`, its `evaluations`, CPU `seconds` and `best`."""
        import pandas as pd

        rows = [
            (curve.method.key, int(done), seconds, best)
            for curve in self.curves
            for done, seconds, best in zip(
                curve.evaluations, curve.seconds, curve.best, strict=True
            )
        ]
        return pd.DataFrame(rows, columns=["search", "evaluations", "seconds", "best"])

    @property
    def progress(self) -> float:
        return float(np.mean([curve.evaluations[-1] for curve in self.curves])) / self.budget

    def takeaway(self) -> str:
        """Who leads at equal evaluations and at equal time, once every search has finished."""
        if self.progress < 1:
            return ""
        start = f"After {self.budget:,} evaluations"
        if len(self.curves) == 1:
            only = self.curves[0]
            return f"{start}, {only.method.title} reached {only.best[-1]:.4g}."
        quickest = min(curve.seconds[-1] for curve in self.curves)
        at_the_end = self._lead([(curve.best[-1],) * 2 for curve in self.curves], "tied")
        early = self._lead([curve.around(quickest) for curve in self.curves], "were neck and neck")
        return (
            f"{start} each, {at_the_end}. After {duration(quickest)} each, when the quickest had "
            f"finished, {early}. Another seed may change the order."
        )

    def _lead(self, bounds: list[tuple[float, float]], level: str) -> str:
        """Name every search that may be in the lead, given the worst and best it can be."""
        sign = 1 if self.criterion.maximise else -1
        top = max(sign * worst for worst, _ in bounds)
        names = [
            curve.method.title
            for curve, (_, best) in zip(self.curves, bounds, strict=True)
            if sign * best >= top - 1e-8 * abs(top)
        ]
        verb = "led" if len(names) == 1 else level
        return f"{listed(names, 'and')} {verb} at {sign * top:.4g}"


def duration(seconds: float) -> str:
    seconds = float(f"{seconds:.3g}")
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:g} {unit}"


@cache
def racers() -> dict[str, Method]:
    """The searches of Latin hypercubes. Given one seed, they all draw the same start."""
    methods = all_methods().items()
    return {
        key: m
        for key, m in methods
        if m.fills_region and m.search and not m.search.combines and CENTERED in m.options
    }


@dataclass(frozen=True)
class _Stopwatch(Pace):
    """Ends slices at even steps of a log axis, and notes the CPU time of the search alone."""

    laps: list[float] = field(default_factory=list)

    def drive(
        self, advance: Callable[[int], int], budget: int, nanoseconds: float
    ) -> Iterator[int]:
        done, size = 0, self.seconds * 1e9 / nanoseconds
        yield 0
        while done < budget:
            mark = max(int(done * _MARK_RATIO), done + _FIRST_MARK)
            stop = min(mark, done + max(int(size), 1), budget)
            began = thread_time()  # a slice stays on one thread, though the next may not
            reached = advance(stop)
            self.laps.append(thread_time() - began)
            size = (reached - done) * min(self.seconds / (self.laps[-1] + 1e-9), 8)
            done = min(reached, budget)
            yield done


class _Lane:
    def __init__(self, request: Request, pace: Pace) -> None:
        self._method, self._watch = request.method, _Stopwatch(pace.seconds, threads=pace.threads)
        # A rehearsal compiles or loads the kernels before the clock starts.
        rehearsal = replace(request, n=8, p=2, iterations=30)
        deque(request.method.steps(rehearsal.job(pace=pace)), maxlen=0)
        began = thread_time()
        self._reports: Iterator[Progress] = iter(self._method.steps(request.job(pace=self._watch)))
        self._spent = thread_time() - began
        self._rows: list[tuple[int, float, float]] = []
        self.done = 0
        self.advance()

    def advance(self) -> None:
        report = next(self._reports)
        self.done = report.iteration
        self._spent += self._watch.laps.pop() if self._watch.laps else 0.0
        if len(self._rows) > 2 and self._rows[-1][0] < 1.05 * self._rows[-2][0]:
            self._rows.pop()  # a long search ends many slices between two marks
        self._rows.append((self.done, self._spent, report.best))

    def curve(self) -> Curve:
        return Curve(self._method, *np.array(self._rows).T.copy())


def race(
    n: int,
    p: int,
    searches: Sequence[str] = USUAL_SEARCHES,
    criterion: Any = "phi_p",
    evaluations: int | None = None,
    seed: int = 1,
    pace: Pace = Pace(),  # noqa: B008 (it is frozen)
    within: Allowance = APP,
) -> Generator[Race, None, None]:
    """The standings after each slice. Left to itself, the whole race takes a second or two."""
    goal, searches = as_swappable(criterion), list(dict.fromkeys(searches))
    n, p = N.check(n), P.check(p)
    evaluations, seed = EVALUATIONS.check(evaluations), SEED.check(seed) or 0
    if not searches:
        raise DesignError("Choose at least one search.", "searches", [{"searches": ["anneal"]}])
    for key in searches:
        if key not in racers():
            raise unknown("search", key, racers(), "searches")

    def seconds_a_round(n: int, p: int) -> float:
        whole, swap = goal.nanoseconds(n, p), goal.step_nanoseconds(n, p)
        return 1e-9 * sum(
            whole if key in _SCORE_IN_FULL else swap * _SWAPS_A_CANDIDATE.get(key, 1)
            for key in searches
        )

    least = evaluations or _FEWEST_AUTOMATIC

    def seconds(n: int, p: int) -> float:
        try:
            for method in (racers()[key] for key in searches):
                method.check(n, p, resolve(method.options, {}, method.key))
        except DesignError:
            return math.inf
        return least * seconds_a_round(n, p)

    otherwise = f", or fewer {'evaluations or ' if evaluations else ''}searches"
    check_size("This race", n, p, [goal], seconds, otherwise, within)
    usual = min(_USUAL_SECONDS / seconds_a_round(n, p), 1000 * n * p)
    budget = evaluations or round_budget(max(usual, least))
    keywords = {"criterion": goal, "iterations": budget}
    requests = [make_request(key, n, p, seed, keywords) for key in searches]
    return _run(requests, Race(n, p, goal, budget, seed), pace)


def _run(requests: list[Request], blank: Race, pace: Pace) -> Generator[Race, None, None]:
    lanes: list[_Lane] = []

    def standings() -> Race:
        return replace(blank, curves=tuple(lane.curve() for lane in lanes))

    for request in requests:
        lanes.append(_Lane(request, pace))
        yield standings()
    due = perf_counter() + pace.seconds / 2
    while (last := min(lanes, key=lambda lane: lane.done)).done < blank.budget:
        if perf_counter() > due:
            yield standings()
            due = perf_counter() + pace.seconds / 2
        last.advance()
    yield standings()
