"""Free points under a problem: new runs slide in their continuous factors, within the region."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Trait
from designlab.criteria.distance import MAXIMIN
from designlab.engine.contest import Contest, Move
from designlab.engine.cooling import annealed_start
from designlab.engine.coordinates import SAMPLE, Coordinates, ordered_columns
from designlab.engine.job import Job, Progress
from designlab.engine.problem import Problem
from designlab.factors.region import even_sample
from designlab.methods.searches import free_slopes
from designlab.methods.searches.free_descent import DESCENT, FIRST_STEP, descend

_SHAKE = 0.1  # of the spacing, between descents
_GLANCES = 2  # random turns that a run tries when its step would leave the region


def slide_within(job: Job, problem: Problem) -> Iterator[Progress]:
    separates, added, rng = job.goal.has(Trait.SEPARATION), problem.added, job.rng
    start = annealed_start(job, job.goal if separates else MAXIMIN)
    if separates:
        x = Coordinates(problem, job.goal, start).objective.tally.x.T
        columns, slope = problem.moved, free_slopes.repulsion(job.goal.settings["norm"], added)
    else:
        columns = ordered_columns(problem, job.goal)
        x = np.roll(start, added, axis=0)[:, columns]
        sample = even_sample(problem.space, problem.constraints, SAMPLE)[:, columns]
        slope = partial(free_slopes.cover_sample, sample=sample)
    tied = {*problem.ingredients, *problem.space.conditions, *problem.space.controllers}
    places = [i for i, k in enumerate(columns) if not problem.space[k].count and k not in tied]
    free = [columns[i] for i in places]
    # An unbounded factor has no value at the cube's edge, so it stops half a cell short.
    low, high = np.reshape([problem.space[k].open_ends for k in free], (-1, 2)).T / (2 * job.n)

    def design(runs: Floats) -> Floats:
        points = start.copy()
        points[problem.kept :, free] = runs
        return points

    def slope_at(runs: Floats, power: float) -> tuple[Floats, float]:
        x[:added, places] = runs
        whole, loss = slope(x, power)
        return whole[:added, places], loss

    def confine(runs: Floats, trial: Floats) -> Floats:
        result, stuck, step = runs.copy(), np.ones(added, bool), trial - runs
        lengths = np.linalg.norm(step, axis=1, keepdims=True) / np.sqrt(len(free))
        for glance in range(1 + _GLANCES):
            turn = lengths * rng.normal(size=step.shape) if glance else 0.0
            trial = (runs + step + turn).clip(low, 1 - high)
            moves = stuck & problem.allows(design(trial)[problem.kept :])
            result[moves], stuck = trial[moves], stuck & ~moves
            if not stuck.any():
                break
        return result

    def moves() -> Iterator[Move]:
        descents = max(job.iterations // max(DESCENT, 4 * added), 1)
        for attempt in range(descents if free else 0):
            runs = contest.points[problem.kept :, free]
            shake = _SHAKE * job.n ** (-1 / len(free)) * bool(attempt)
            runs = confine(runs, runs + rng.normal(0, shake, runs.shape))
            steps = (job.iterations - contest.done) // (descents - attempt)
            for spent, best in descend(
                runs, slope_at, steps, FIRST_STEP / 10 ** rng.random(), confine
            ):
                yield spent, None if best is None else design(best)

    contest = Contest(job, start, "Runs slid freely from an annealed start. It is not Latin.")
    return contest.run(moves())
