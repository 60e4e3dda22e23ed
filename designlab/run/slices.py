"""The slices that a request asks for."""

from dataclasses import replace

import numpy as np

from designlab.engine.problem import Problem
from designlab.errors import DesignError, counted, listed, shown, unknown
from designlab.limits import MAX_SLICES


def with_slices(problem: Problem, asked: int | str | None) -> Problem:
    """The problem with these slices, or in an extension with those of the old runs."""
    if problem.base is not None:
        return _inherited(problem)
    factor, count = None, asked or 1
    if isinstance(count, str):
        factor = _slicing_factor(problem, count)
        count = problem.space[factor].count
    if count > problem.n:
        message = f"{count:,} slices need at least {count:,} runs, not {counted(problem.n, 'run')}."
        raise DesignError(message, "slices", [{"n": count}, {"slices": None}])
    return replace(problem, slices=count, slicing_factor=factor)


def _slicing_factor(problem: Problem, name: str) -> int:
    names, fixes = problem.space.names, [{"slices": None}]
    categorical = [names[k] for k in problem.categorical]
    if name in categorical and problem.space[names.index(name)].when:
        message = f"{name} does not apply to every run, so it cannot slice them."
        raise DesignError(message, "slices", fixes)
    if name in categorical:
        return names.index(name)
    if categorical and name not in names:
        raise DesignError(str(unknown("categorical factor", name, categorical)), "slices", fixes)
    choices = f", or name {listed(categorical)}" if categorical else ""
    message = f"{shown(name)} is not a categorical factor. Give slices a count{choices}."
    raise DesignError(message, "slices", fixes)


def _inherited(problem: Problem) -> Problem:
    """Slices that follow a factor's categories go on doing so."""
    assert problem.base is not None
    count, base = int(problem.old_slices.max()) + 1, problem.base
    if isinstance(asked := base.recipe.get("options", {}).get("slices"), int):
        count = max(count, asked)  # the last slices may have been dropped
    if count > MAX_SLICES:
        raise DesignError(f"A design takes at most {MAX_SLICES:,} slices, not {count:,}.", "slices")
    if count == 1:
        return problem
    for k in problem.categorical:
        if np.array_equal(base.table.values[:, k], problem.old_slices):
            return replace(problem, slices=problem.space[k].count, slicing_factor=k)
    return replace(problem, slices=count)
