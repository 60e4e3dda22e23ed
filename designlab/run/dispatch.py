"""Run any method under a problem, or say why it cannot be."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from designlab.criteria.base import Trait
from designlab.engine import categories
from designlab.engine.job import Job, Progress
from designlab.engine.problem import Problem
from designlab.engine.start import feasible_start
from designlab.engine.strata import in_empty_strata, with_balanced_levels
from designlab.errors import DesignError, listed
from designlab.methods.base import Method
from designlab.run.sieve import sieved

_SEARCHES = ("auto", "anneal")  # they read the problem themselves
_SIEVED = ("sobol", "halton", "random")
CONSTRAINED_METHODS = (*_SEARCHES, "lhs", *_SIEVED)


def check_problem(method: Method, problem: Problem) -> None:
    if problem.constraints and method.key not in CONSTRAINED_METHODS:
        raise DesignError(
            f"{method.key} cannot honour constraints. {listed(CONSTRAINED_METHODS, 'and')} can.",
            "method",
            [{"method": "auto"}, {"method": "sobol"}],
        )


def steps(method: Method, job: Job) -> Iterable[Progress]:
    problem = job.problem
    if problem is None or not problem.restricts_search or method.key in _SEARCHES:
        return method.steps(job)
    if problem.constraints and method.key == "lhs":
        points = feasible_start(problem, job.n, job.options["centered"], job.rng)
        return [Progress(points, "Random runs, as near to a Latin hypercube as the region allows.")]
    if problem.constraints or problem.kept:
        return [sieved(method, job, problem)]
    if narrow := _without_categories(method, job, problem):
        return _with_categories(method.steps(narrow), job, problem)
    return (_evened(progress, job, problem) for progress in method.steps(job))


def _evened(progress: Progress, job: Job, problem: Problem) -> Progress:
    warnings = progress.warnings
    if job.criterion is not None and problem.categorical:
        warnings += ("This method treats categories as ordered. auto and anneal do not.",)
    points = with_balanced_levels(problem, progress.points)
    intact = np.array_equal(points, progress.points)
    structure = progress.structure if intact else {}
    return replace(progress, points=points, warnings=warnings, structure=structure)


def _without_categories(method: Method, job: Job, problem: Problem) -> Job | None:
    """The job for the other factors alone, if the method is a search that can do that."""
    p, options = job.p - len(problem.categorical), dict(job.options)
    if method.family != "Searches" or not 0 < p < job.p or job.goal.has(Trait.FUNCTION):
        return None
    if options.get("start") is not None:
        options["start"] = np.delete(options["start"], problem.categorical, axis=1)
    try:
        method.check(job.n, p, options)
        job.goal.check_size(job.n, p)
    except DesignError:
        return None
    return replace(job, p=p, options=options, problem=None)


def _with_categories(reports: Iterable[Progress], job: Job, problem: Problem) -> Iterator[Progress]:
    points = in_empty_strata(problem, job.n, True, job.rng)
    others = [k for k in range(job.p) if k not in problem.categorical]
    for progress in reports:
        points[:, others] = progress.points
        yield replace(
            progress,
            points=categories.with_spread_categories(
                problem, with_balanced_levels(problem, points)
            ),
            description=f"{progress.description} Categories were left out of the search, and then "
            "dealt so that each fills the space.",
            structure={},
        )
