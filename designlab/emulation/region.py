"""Where a design's runs may lie: a sample of that, and which factors it ties together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design
from designlab.engine import correlating
from designlab.engine.problem import Problem
from designlab.factors.constraints import Constraint
from designlab.factors.region import feasible
from designlab.factors.space import points_of
from designlab.factors.undeclared import undeclared

_ROUNDED = 0.002


def sample_of(problem: Problem, count: int, rng: np.random.Generator) -> Floats:
    """Even points with the problem's constraints and correlations. `count` is a power of 2."""
    from scipy.stats import qmc

    points = qmc.Sobol(len(problem.space), rng=rng).random(count)
    for group in problem.groups:
        pool = group.sample().points
        rows = (rng.integers(len(pool)) + np.arange(count)) % len(pool)
        points[:, group.columns] = pool[rows]
    if problem.correlation:
        return correlating.paired(replace(problem, base=None, n=count), points, even=False)
    return points


def table_sample(design: Design, count: int, rng: np.random.Generator) -> Floats | None:
    """Points of runs whose factors go together in ways that no rule describes, if these are such.

    They are rows of the table that the runs were chosen from, or else the runs themselves.
    """
    rows = design.candidates
    is_foreign = not (design.recipe or design.constraints or design.correlation)
    is_tied = is_foreign and any(undeclared(design.factors, design.table.values, ()))
    if rows is None and (is_tied or design.recipe.get("method") == "select"):
        rows = design.table.values
    return None if rows is None else points_of(design.factors, rng.choice(rows, count))


def broken(constraints: Sequence[Constraint], values: Floats) -> list[str]:
    """Those that some of these runs break. A mixture's total may have been rounded."""

    def holds(constraint: Constraint) -> bool:
        if not (totals := constraint.totals):
            return bool(feasible([constraint], values).all())
        terms = ((values[:, list(r.columns)] * r.coefficients, r.bound) for r in totals)
        return all(
            (abs(x.sum(axis=1) - b) <= _ROUNDED * abs(x).sum(axis=1)).all() for x, b in terms
        )

    return [constraint.text for constraint in constraints if not holds(constraint)]


def independent_sets(problem: Problem) -> list[list[int]]:
    """The factors, in sets between which no constraint, correlation or condition runs."""
    space = problem.space
    ties = [set(constraint.columns) for constraint in problem.constraints]
    ties += [{*map(space.names.index, pair)} for pair, value in problem.correlation if value]
    ties += [{k, *condition.controllers} for k, condition in space.conditions.items()]
    sets = [{k} for k in range(len(space))]
    for tie in filter(None, ties):
        joined = set[int]().union(*(one for one in sets if one & tie))
        sets = [*(one for one in sets if not one & tie), joined]
    return sorted(map(sorted, sets))
