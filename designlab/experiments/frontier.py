"""The trade-off between two criteria among Latin hypercubes of one size."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.objective import MERIT
from designlab.design import Design
from designlab.engine import cooling
from designlab.engine.job import Job
from designlab.engine.pace import Pace
from designlab.engine.walker import Walker
from designlab.errors import DesignError, counted, size_words
from designlab.experiments import pareto
from designlab.experiments.affordable import APP, Allowance, as_swappable, check_size
from designlab.lazy_types import DataFrame
from designlab.maths.cells import place, random_levels
from designlab.options import Integer, Real
from designlab.run.request import SEED, N, P

EFFORT = Real("effort", 1.0, "Multiplies the length of the search.", low=0.01, high=1000.0)
MOST_DESIGNS = 80
RANDOM_DESIGNS = 100
# The first criterion's share of the weight in each leg. The ends come first, and gaps are halved.
SHARES = tuple(k / 16 for k in (16, 0, 8, 12, 4, 14, 2, 10, 6, 15, 1, 13, 3, 11, 5, 9, 7))

_USUAL_SECONDS = 2.0
_FEWEST_SWEEPS, _MOST_SWEEPS = 50, 2000  # swaps tried in a leg, for each value of the design


@dataclass(frozen=True, eq=False)
class Choice:
    """A design on the frontier, with its value of each criterion."""

    points: Floats
    values: tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False)
class Frontier:
    """Designs that run from the best in one criterion to the best in another. `plot` draws it.

    Attributes:
        n, p: The size of the designs.
        criteria: The two criteria.
        seed: It repeats the search.

    `random`, `choices`, `values` and `progress` are for designlab's own use.
    """

    n: int
    p: int
    seed: int
    criteria: tuple[Criterion, Criterion]
    random: Floats  # both values for each of some random Latin hypercubes
    choices: tuple[Choice, ...] = ()
    progress: float = 0.0

    def __len__(self) -> int:
        return len(self.choices)

    def __repr__(self) -> str:
        both = " against ".join(criterion.key for criterion in self.criteria)
        found, size = counted(len(self), "design"), size_words(self.n, self.p)
        return f"<Frontier: {found} for {both}, {size}, seed {self.seed}>"

    def to_frame(self) -> DataFrame:
        """A row for each design, by its index from 0, and a column for each criterion."""
        import pandas as pd

        names = [criterion.key for criterion in self.criteria]
        if names[0] == names[1]:
            names = [criterion.label for criterion in self.criteria]
        return pd.DataFrame(self.values, pd.RangeIndex(len(self), name="design"), names)

    @property
    def values(self) -> Floats:
        return np.array([choice.values for choice in self.choices]).reshape(-1, 2)

    @property
    def compromise(self) -> int:
        """The index of the design nearest to both best values, with each range scaled to 1."""
        values = self.values
        shortfalls = (values - [values[0, 0], values[-1, 1]]) / np.maximum(
            np.ptp(values, 0), 1e-300
        )
        return int(np.hypot(*shortfalls.T).argmin())

    def design(self, index: int) -> Design:
        """The design in this row of `to_frame`. As in a list, −1 is the last."""
        index = Integer("index", 0, "", low=-len(self), high=len(self) - 1).check(index) % len(self)
        first, second = (criterion.label for criterion in self.criteria)
        place = f"Design {index + 1} of {len(self.choices)} on the frontier"
        description = f"{place} of “{first}” against “{second}”, found by annealing on both."
        return Design(self.choices[index].points, description=description)

    def takeaway(self) -> str:
        """What a gain in one criterion costs in the other, in words."""
        if not self.choices:
            return ""
        values, (first, second) = self.values, (criterion.label for criterion in self.criteria)
        signs = np.array([-1 if criterion.maximise else 1 for criterion in self.criteria])
        beaten = ((values * signs)[:, None] < self.random * signs - 1e-9).all(axis=2).all(axis=1)
        rivals = f"the best of {len(self.random)} random hypercubes in each criterion."
        if len(values) == 1:
            return (
                f"No trade-off was found: one design is as good as any other met in both {first} "
                f"({values[0, 0]:.4g}) and {second} ({values[0, 1]:.4g})."
                f"{f' It beats {rivals}' if beaten[0] else ''}"
            )
        some = "All" if beaten.all() else beaten.sum() or "None"
        return (
            f"Along the {len(values)} designs found, {second} improves from {values[0, 1]:.4g} to "
            f"{values[-1, 1]:.4g} while {first} worsens from {values[0, 0]:.4g} to "
            f"{values[-1, 0]:.4g}. {some} of them "
            f"{'beats' if beaten.sum() < 2 else 'beat'} {rivals}"
        )


def frontier(
    n: int,
    p: int,
    first: Any = "maximin",
    second: Any = "centered_l2",
    effort: float = 1.0,
    seed: int = 1,
    pace: Pace = Pace(),  # noqa: B008 (it is frozen)
    within: Allowance = APP,
) -> Generator[Frontier, None, None]:
    """The frontier found so far, after each slice. At effort 1 it takes about two seconds."""
    criteria = as_swappable(first), as_swappable(second)
    n, p = N.check(n), P.check(p)
    effort, seed = EFFORT.check(effort), SEED.check(seed) or 0
    if criteria[0].plain == criteria[1].plain:
        raise DesignError("Choose two different criteria.", "second")

    def seconds_a_step(n: int, p: int) -> float:
        return 1e-9 * len(SHARES) * sum(c.step_nanoseconds(n, p) for c in criteria)

    def steps(n: int, p: int) -> int:
        usual = max(_USUAL_SECONDS / seconds_a_step(n, p), _FEWEST_SWEEPS * n * p)
        return math.ceil(effort * min(usual, _MOST_SWEEPS * n * p))

    def seconds(n: int, p: int) -> float:
        return steps(n, p) * seconds_a_step(n, p)

    otherwise = ", or less effort" * (effort >= 1)
    check_size("This frontier", n, p, [*criteria], seconds, otherwise, within)
    return _search(Job(n, p, {}, (seed,), None, steps(n, p), pace), criteria)


def _search(job: Job, criteria: tuple[Criterion, Criterion]) -> Generator[Frontier, None, None]:
    scores, due = [], 0.0
    for count in range(1, RANDOM_DESIGNS + 1):
        points = place(random_levels(job.n, job.p, job.rng), job.n)
        scores.append([criterion.score(points) for criterion in criteria])
        if perf_counter() > due or count == RANDOM_DESIGNS:
            yield (found := Frontier(job.n, job.p, job.seed[0], criteria, np.array(scores)))
            due = perf_counter() + job.pace.seconds
    archive = pareto.new_archive(MOST_DESIGNS, job.n, job.p)
    known: dict[int, Choice] = {}
    for number, share in enumerate(SHARES):
        leg = _Leg(replace(job, seed=(*job.seed, number)), criteria, share, archive)
        for done in leg.run():
            slots = {int(serial): slot for slot, serial in enumerate(archive.serials) if serial}
            order = sorted(slots, key=lambda serial: archive.merits[slots[serial], 0])
            known = {serial: known.get(serial) or leg.choice(slots[serial]) for serial in order}
            progress = (number + done / job.iterations) / len(SHARES)
            yield replace(found, choices=tuple(known.values()), progress=progress)


class _Leg:
    """One annealing run from a random hypercube, with `share` of the weight on the first criterion.

    As in `anneal`, a criterion that has a sharper stand-in gives it the last third.
    """

    def __init__(
        self, job: Job, criteria: tuple[Criterion, Criterion], share: float, archive: pareto.Archive
    ) -> None:
        points = place(random_levels(job.n, job.p, job.rng), job.n)
        self._walkers = [Walker.begin(replace(job, criterion=c), points) for c in criteria]
        self._job, self._shares, self._archive = job, (share, 1 - share), archive
        self._switch = job.iterations - job.iterations // 3
        self._plan = self._plan_for(0, self._switch)
        tallies = [walker.objective.tally for walker in self._walkers]
        pareto.offer(archive, tallies[0].x, *(tally.gauge[MERIT] for tally in tallies))

    def _plan_for(self, first: int, last: int) -> Floats:
        budget, chills, reaches = self._job.iterations, [], []
        for walker, share in zip(self._walkers, self._shares, strict=True):
            sharpen = walker.objective.sharpen
            if sharpen and first:
                walker.objective = sharpen()
                walker.evaluate()
            plan = cooling.automatic(walker, budget)
            way = np.array([first, last]) / budget
            heat = plan.hot * (plan.cold / plan.hot) ** (np.array([0, 1]) if sharpen else way)
            if _is_correlation(walker):
                chills.append(_correlation_chill(walker.job, share, way))
            else:
                # Even a small weight moves a design far along the frontier, hence the square.
                chills.append(min(2 * share, 1) ** 2 / (heat * walker.objective.exponent))
            reaches.append(plan.far_reach * (plan.near_reach / plan.far_reach) ** way)
        return np.column_stack([[first, last], *np.maximum(chills, 1e-30), np.min(reaches, axis=0)])

    def _advance(self, stop: int) -> int:
        leader = self._walkers[0]
        while leader.step < stop:
            if leader.step == self._switch:
                self._plan = self._plan_for(self._switch, self._job.iterations)
            sides: list[Any] = []
            for walker in self._walkers:
                o = walker.objective
                sides += [o.tally, o.delta, o.commit, _is_correlation(walker)]
            end = min(stop, int(self._plan[1, pareto.AT]))
            pareto.cool_both(leader.walk, self._archive, self._plan, end, *sides)
        return leader.step

    def run(self) -> Iterator[int]:
        job = self._job
        cost = sum(walker.job.goal.step_nanoseconds(job.n, job.p) for walker in self._walkers)
        return job.pace.drive(self._advance, job.iterations, 2 * cost)

    def choice(self, slot: int) -> Choice:
        merits = zip(self._walkers, self._archive.merits[slot], strict=True)
        first, second = (float(walker.objective.value_of(merit)) for walker, merit in merits)
        return Choice(self._archive.designs[slot].T.copy(), (first, second))


def _is_correlation(walker: Walker) -> bool:
    return walker.job.goal.has(Trait.CORRELATION)


def _correlation_chill(job: Job, share: float, way: Floats) -> Floats:
    """The weight on Σ r², which at equilibrium holds each r² near 1 / (2 weight).

    Its logarithm would collapse to zero at once, and freeze the design. So the shares span the
    weights from n, which a random design feels, to n⁴, which tells the smallest r from zero.
    """
    return (share > 0) * job.n * (job.n**3.0) ** share * 30.0 ** (way - 1)
