"""Uniform designs by swaps, which keep every factor's levels balanced."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from designlab.engine import cooling
from designlab.engine.job import Job, Progress
from designlab.engine.walk import ROWS
from designlab.engine.walker import Walker
from designlab.maths.cells import place, random_levels
from designlab.methods.arrays.common import latin_levels, relabelled
from designlab.methods.arrays.planner import Plan, level_powers
from designlab.methods.searches.threshold_accepting import accept_by_threshold

_FEW_LEVELS = 16  # with more, the schedule for Latin hypercubes does as well
_PILOT_NANOSECONDS = 3e7
_PILOT_SWEEPS = 50  # the fewest swaps for each cell from which a pilot learns anything
_FREEZING_ACCEPTANCE = 0.05  # the design takes its shape while about this share is accepted
_HOT, _COLD, _QUENCH = 0.95, 0.25, 0.09  # as multiples of the freezing temperature


def _random_start(job: Job, levels: tuple[int, ...]) -> Walker:
    counts = np.array(levels)
    ties = job.n // counts
    walker = Walker.begin(job, (random_levels(job.n, job.p, job.rng) // ties + 0.5) / counts)
    walker.walk.ties[:] = ties
    walker.may_coincide = False  # a discrepancy's updates hold for equal runs too
    if ties.max() > 1:
        walker.structure = {"cells": levels}
    return walker


def _freezing_point(job: Job, levels: tuple[int, ...], steps: int) -> float:
    """The temperature at which a short, wide anneal settles."""
    pilot = _random_start(replace(job, iterations=steps, seed=(*job.seed, 0)), levels)
    usual = cooling.automatic(pilot, job.iterations)
    cooling.annealer(pilot, replace(usual, hot=2 * usual.hot, cold=usual.cold / 4))(steps)
    temperature, acceptance = pilot.walk.history[1 : pilot.walk.counts[ROWS], 3:].T
    # Swaps that change nothing are taken at any temperature, so they do not count.
    lively = acceptance - acceptance[-10:].mean() > _FREEZING_ACCEPTANCE
    return float(temperature[min(lively.sum(), len(lively) - 1)])


def _annealed(walker: Walker, levels: tuple[int, ...]) -> Iterator[Progress]:
    """Spend the budget near the freezing point, if it is large enough to find that first."""
    job = walker.job
    affordable = _PILOT_NANOSECONDS / job.goal.step_nanoseconds(job.n, job.p)
    steps = int(min(job.iterations // 20, affordable))
    if walker.finished or max(levels) > _FEW_LEVELS or steps < _PILOT_SWEEPS * job.n * job.p:
        return cooling.anneal(walker)
    freezing, usual = _freezing_point(job, levels, steps), cooling.automatic(walker, job.iterations)
    switch = job.iterations - job.iterations // 25
    quench = cooling.annealer(
        walker, replace(usual, hot=_QUENCH * freezing, cold=_QUENCH * freezing)
    )
    cool = cooling.annealer(
        replace(walker, job=replace(job, iterations=switch)),
        replace(usual, hot=_HOT * freezing, cold=_COLD * freezing),
    )

    def advance(stop: int) -> None:
        cool(min(stop, switch))
        quench(stop)

    return walker.run(advance)


def _with_repeats(progress: Progress) -> Progress:
    n = len(progress.points)
    distinct = len({run.tobytes() for run in progress.points})
    if distinct == n:
        return progress
    warning = (
        f"Only {distinct:,} of the {n:,} runs are distinct. A discrepancy can favour repeats, "
        "but a deterministic model learns nothing from them: more levels avoid this."
    )
    return replace(progress, warnings=(warning,))


def by_swaps(job: Job, levels: tuple[int, ...], annealing: bool) -> Iterator[Progress]:
    walker = _random_start(job, levels)
    how = "annealing" if annealing else "threshold accepting"
    walker.description = (
        f"U({job.n}; {level_powers(levels)}), by {how} from a random balanced design."
    )
    steps = _annealed(walker, levels) if annealing else accept_by_threshold(walker)
    return steps if job.n in levels else map(_with_repeats, steps)


def by_expanding(job: Job, plan: Plan) -> Iterator[Progress]:
    """Only runs that share a symbol of the array swap, so the array's balance is kept."""
    array = relabelled(plan.source.build(), plan.levels, plan.copies, job.rng)
    walker = Walker.begin(job, place(latin_levels(array, job.rng), job.n))
    walker.walk.block[:] = job.n // np.array(plan.levels)
    walker.finished = max(plan.levels) == job.n
    walker.structure = {"cells": plan.levels}
    walker.description = (
        f"U({job.n}; {level_powers((job.n,) * job.p)}), by expanding {plan}, "
        "with threshold accepting within the array's levels."
    )
    return accept_by_threshold(walker)
