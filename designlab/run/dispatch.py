"""Run any method under a problem, by what it declares that it can do."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from designlab.engine.coordinates import own_value_words
from designlab.engine.job import Job, Progress
from designlab.engine.problem import Problem
from designlab.engine.strata import with_balanced_levels
from designlab.errors import DesignError
from designlab.methods.base import Method
from designlab.run.sieve import sieved


def check_problem(method: Method, problem: Problem) -> None:
    if problem.constraints and not method.takes_constraints:
        raise DesignError(
            f"{method.key} cannot honour constraints. auto, lhs, sobol, halton, random and all "
            "the searches can.",
            "method",
            [{"method": "auto"}, {"method": "sobol"}],
        )
    if problem.kept and not (method.takes_constraints or method.continues):
        raise DesignError(
            f"{method.key} cannot add runs to a design. auto, lhs, the sequences and all the "
            "searches can.",
            "method",
            [{"method": "auto"}],
        )


def steps(method: Method, job: Job) -> Iterable[Progress]:
    if (problem := job.restricted) is None:
        return method.steps(job)
    if method.fills_region:
        words = _words(method, problem) + (
            own_value_words(problem, job.goal) if job.criterion else ""
        )
        return (replace(p, description=p.description + words) for p in method.steps(job))
    if problem.constraints or problem.kept:
        return [sieved(method, job, problem)]
    return (_evened(p, job, problem) for p in method.steps(replace(job, problem=None)))


def _words(method: Method, problem: Problem) -> str:
    fills = problem.constraints and method.latin and not problem.latin
    return " Its strata are those of the feasible region." if fills else ""


def _evened(progress: Progress, job: Job, problem: Problem) -> Progress:
    warnings = progress.warnings
    if job.criterion is not None and problem.categorical:
        warnings += ("This method treats categories as ordered. auto and anneal do not.",)
    points = with_balanced_levels(problem, progress.points)
    intact = np.array_equal(points, progress.points)
    structure = progress.structure if intact else {}
    return replace(progress, points=points, warnings=warnings, structure=structure)
