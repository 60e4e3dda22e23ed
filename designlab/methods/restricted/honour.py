"""Run any method under a setting, or say why it cannot be."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from designlab.errors import DesignError, listed
from designlab.methods.base import Job, Method, Progress
from designlab.methods.restricted import categories
from designlab.methods.restricted.sieve import sieved
from designlab.methods.restricted.start import feasible_start
from designlab.methods.restricted.strata import in_empty_strata, with_balanced_levels
from designlab.methods.setting import Setting

_SEARCHES = ("auto", "anneal")  # they read the setting themselves
_SIEVED = ("sobol", "halton", "random")
CONSTRAINED_METHODS = (*_SEARCHES, "lhs", *_SIEVED)


def check_setting(method: Method, setting: Setting) -> None:
    if setting.constraints and method.key not in CONSTRAINED_METHODS:
        raise DesignError(
            f"{method.key} cannot honour constraints. {listed(CONSTRAINED_METHODS, 'and')} can.",
            "method",
            [{"method": "auto"}, {"method": "sobol"}],
        )


def steps(method: Method, job: Job) -> Iterable[Progress]:
    setting = job.setting
    if setting is None or not setting.restricts_search or method.key in _SEARCHES:
        return method.steps(job)
    if setting.constraints and method.key == "lhs":
        points = feasible_start(setting, job.n, job.options["centered"], job.rng)
        return [Progress(points, "Random runs, as near to a Latin hypercube as the region allows.")]
    if setting.constraints or setting.kept:
        return [sieved(method, job, setting)]
    if narrow := _without_categories(method, job, setting):
        return _with_categories(method.steps(narrow), job, setting)
    return (_evened(progress, job, setting) for progress in method.steps(job))


def _evened(progress: Progress, job: Job, setting: Setting) -> Progress:
    warnings = progress.warnings
    if job.criterion is not None and setting.categorical:
        warnings += ("This method treats categories as ordered. auto and anneal do not.",)
    points = with_balanced_levels(setting, progress.points)
    intact = np.array_equal(points, progress.points)
    structure = progress.structure if intact else {}
    return replace(progress, points=points, warnings=warnings, structure=structure)


def _without_categories(method: Method, job: Job, setting: Setting) -> Job | None:
    """The job for the other factors alone, if the method is a search that can do that."""
    p, options = job.p - len(setting.categorical), dict(job.options)
    if method.family != "Searches" or not 0 < p < job.p or not job.goal.family:
        return None
    if options.get("start") is not None:
        options["start"] = np.delete(options["start"], setting.categorical, axis=1)
    try:
        method.check(job.n, p, options)
        job.goal.check_size(job.n, p)
    except DesignError:
        return None
    return replace(job, p=p, options=options, setting=None)


def _with_categories(reports: Iterable[Progress], job: Job, setting: Setting) -> Iterator[Progress]:
    points = in_empty_strata(setting, job.n, True, job.rng)
    others = [k for k in range(job.p) if k not in setting.categorical]
    for progress in reports:
        points[:, others] = progress.points
        yield replace(
            progress,
            points=categories.dealt(setting, with_balanced_levels(setting, points)),
            description=f"{progress.description} Categories were left out of the search, and then "
            "dealt so that each fills the space.",
            structure={},
        )
