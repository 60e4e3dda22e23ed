"""Sequences under a problem: skip the infeasible points, and go on after the old runs."""

from collections import deque
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.engine.job import Job, Progress
from designlab.engine.problem import Problem
from designlab.engine.strata import with_balanced_levels
from designlab.errors import DesignError
from designlab.factors.region import feasible, feasible_share
from designlab.methods.base import Method

_MOST_VALUES = 2**24  # coordinates generated to find the feasible points


def _feasible_rows(problem: Problem, points: Floats) -> Floats:
    open_at_zero = [factor.open_ends[0] for factor in problem.space]
    points = points[~((points == 0) & open_at_zero).any(axis=1)]
    return points[feasible(problem.constraints, problem.values(points))]


def first_points(method: Method, job: Job, problem: Problem, count: int) -> Progress:
    """The first `count` feasible points of a sequence."""

    def stretch(length: int) -> Progress:
        return deque(method.steps(replace(job, n=length, problem=None)), maxlen=1)[0]

    if not problem.constraints:
        return stretch(count)
    share = feasible_share(problem.space, problem.constraints)
    length = int(min(1.1 * (count + 4 * count**0.5 + 4) / max(share, 1e-30), 1e18))
    while length * job.p <= max(_MOST_VALUES, 2 * count * job.p):
        points = _feasible_rows(problem, stretch(length).points)
        if len(points) >= count:
            words = f"The first {count:,} feasible points of: {method.title}."
            return Progress(points[:count], words)
        length *= 2
    raise DesignError(
        f"Only about {100 * share:.2g}% of the box is feasible, too little for {method.key} to "
        f"find {count:,} runs by skipping the others. auto can.",
        "method",
        [{"method": "auto"}],
    )


def sieved(method: Method, job: Job, problem: Problem) -> Progress:
    added = job.n - problem.kept
    whole = first_points(method, job, problem, problem.last_run + added)
    points = np.vstack([problem.old_points, with_balanced_levels(problem, whole.points[-added:])])
    intact = np.array_equal(points, whole.points)
    return replace(whole, points=points, structure=whole.structure if intact else {})
