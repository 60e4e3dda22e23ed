"""Run any method under a problem, by what it declares that it can do."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from designlab.engine.conditional import stratified
from designlab.engine.coordinates import own_value_words
from designlab.engine.job import Job, Progress
from designlab.engine.problem import Problem
from designlab.engine.strata import with_balanced_levels
from designlab.errors import DesignError, listed
from designlab.methods.base import Method
from designlab.run.sieve import CORRELATED, sieved


def check_problem(method: Method, problem: Problem) -> None:
    if problem.constraints and not method.takes_constraints:
        raise DesignError(
            f"{method.key} cannot honour constraints. auto, lhs, sobol, halton, random and all "
            "the searches can.",
            "method",
            [{"method": "auto"}, {"method": "sobol"}],
        )
    if problem.ingredients and method.continues:
        raise DesignError(
            f"{method.key} meets constraints by skipping points, and none of its points has a "
            "mixture's exact total. auto, lhs, random and all the searches can make mixtures.",
            "method",
            [{"method": "auto"}],
        )
    if problem.correlation and not method.takes_correlation:
        raise DesignError(
            f"{method.key} cannot keep a correlation. auto, lhs, sobol, halton, random and the "
            "swap searches can.",
            "method",
            [{"method": "auto"}, {"method": "lhs"}],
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
    if problem.constraints or problem.kept or problem.correlation:
        return [sieved(method, job, problem)]
    return (_evened(p, job, problem) for p in method.steps(replace(job, problem=None)))


def _words(method: Method, problem: Problem) -> str:
    fills = problem.constrained - problem.ingredients and method.latin and not problem.latin
    words = " It is Latin within the feasible region." * bool(fills)
    if problem.weight:
        words = f" Its density follows the weight {problem.weight}."
    words += " Its blends are placed by energy distance, whatever the criterion." * bool(
        problem.ingredients
    )
    return words + CORRELATED * bool(problem.correlation)


def _evened(progress: Progress, job: Job, problem: Problem) -> Progress:
    warnings = progress.warnings
    if job.criterion is not None and problem.categorical:
        warnings += ("This method treats categories as ordered. auto and anneal do not.",)
    rng = np.random.default_rng(0)  # which draws nothing that matters, with no old runs
    points = stratified(problem, with_balanced_levels(problem, progress.points), True, rng)
    intact = np.array_equal(points, progress.points)
    structure = progress.structure if intact else {}
    if not intact and job.options.get("levels") is not None:
        if len(np.unique(progress.points, axis=0)) < len(np.unique(points, axis=0)):
            warnings = warnings[len(progress.warnings) :]  # of repeated runs
        cells = zip(problem.space, progress.structure.get("cells", ()), strict=False)
        if own := [factor.name for factor, count in cells if factor.count not in (0, count)]:
            warnings += (f"levels does not apply to {listed(own, 'and')}, whose own are used.",)
    return replace(progress, points=points, warnings=warnings, structure=structure)
