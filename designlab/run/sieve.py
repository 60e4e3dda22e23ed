"""Sequences under a problem: skip the infeasible points, and go on after the old runs."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.engine import correlating
from designlab.engine.conditional import stratified
from designlab.engine.job import Job, Progress
from designlab.engine.problem import Problem
from designlab.engine.strata import with_balanced_levels
from designlab.errors import DesignError
from designlab.factors.region import feasible
from designlab.methods.base import Method

CORRELATED = " Its values are paired to have the declared rank correlations."
_MOST_VALUES = 2**24  # coordinates generated to find the feasible points


def _feasible_rows(problem: Problem, points: Floats) -> Floats:
    open_at_zero = [factor.open_ends[0] for factor in problem.space]
    points = points[~((points == 0) & open_at_zero).any(axis=1)]
    return points[feasible(problem.constraints, problem.values(points))]


def first_points(method: Method, job: Job, problem: Problem, count: int) -> Progress:
    """The first `count` feasible points of a sequence."""

    def stretch(length: int) -> Progress:
        progress = deque(method.steps(replace(job, n=length, problem=None)), maxlen=1)[0]
        for group in (group for group in problem.groups if group.ingredients):
            pool = (group.blends(length, job.rng) or group.sample()).points
            progress.points[:, group.columns] = pool[np.arange(length) % len(pool)]
        return progress

    if not problem.constraints:
        return stretch(count)
    share = math.prod(group.sample().share for group in problem.groups if not group.ingredients)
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
    new, rng = with_balanced_levels(problem, whole.points[-added:]), np.random.default_rng(0)
    if problem.correlation:
        new = correlating.mended(problem, correlating.paired(problem, new, even=False), rng)
        whole = replace(whole, description=whole.description + CORRELATED)
    points = np.vstack([problem.old_points, stratified(problem, new, True, rng)])
    intact = np.array_equal(points, whole.points)
    return replace(whole, points=points, structure=whole.structure if intact else {})
