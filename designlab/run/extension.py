"""The request that adds runs to a design."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from designlab import limits
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.registry import as_criterion
from designlab.design import Design
from designlab.engine.coordinates import kind_in_search
from designlab.engine.options import SLICES, START, WEIGHT
from designlab.engine.problem import Problem
from designlab.errors import DesignError, listed, unknown
from designlab.factors.constraints import parse_all
from designlab.factors.region import feasible
from designlab.factors.weight import checked_weight
from designlab.methods.registry import all_methods, as_method
from designlab.options import Integer
from designlab.results import VALIDATION
from designlab.run.request import (
    BUDGET_OPTIONS,
    Request,
    make_request,
    problem_in,
    seed_or_drawn,
)
from designlab.run.sieve import first_points

ADD = Integer("add", 10, "The number of runs to add.", label="Runs to add", low=1)
GUIDED = "guided"  # in a recipe, as the method
_SEARCH_KEYWORDS = ("criterion", *(option.name for option in BUDGET_OPTIONS))
_RECOGNISED = ("sobol", "halton", "faure", "niederreiter")  # in a file that has no recipe


def latest_step(recipe: Mapping[str, Any]) -> Mapping[str, Any]:
    """The part of a recipe that made the last batch, of those that no emulator called for."""
    added = (step for step in reversed(recipe.get("changes", ())) if "add" in step)
    ordinary = (s for s in added if s.get("method") != GUIDED and s.get("role") != VALIDATION)
    return next(ordinary, recipe)


def _sequences(design: Design) -> Iterator[tuple[str, Any, Mapping[str, Any]]]:
    """The method, seed and options of each sequence that this design may be the start of."""
    last = latest_step(design.recipe)
    method = all_methods().get(last.get("method", ""))
    if method is not None and method.continues:
        yield method.key, last.get("seed"), last.get("options", {})
    elif method is None and design.n >= 4:
        yield from ((key, 0, {}) for key in _RECOGNISED)
        yield "halton", 0, {"skip": 0}


def _continuation(problem: Problem, n: int, within: limits.Limits) -> Request | None:
    design = problem.base
    assert design is not None
    exact = [k for k, f in enumerate(design.factors) if not (f.count or f.when)]
    if not exact or design.runs.min() < 1 or not within.allows(problem.last_run, design.p):
        return None
    for key, seed, options in _sequences(design):
        try:
            request = make_request(key, n, None, seed, options, within, problem)
            start = first_points(request.method, request.job(), problem, problem.last_run).points
        except DesignError:
            continue
        if np.allclose(start[design.runs - 1][:, exact], design.points[:, exact], 0, 1e-9):
            return request
    return None


def criterion_of(design: Design) -> Criterion | None:
    """The criterion that the last batch was made for, if its recipe names one."""
    try:
        return as_criterion(latest_step(design.recipe).get("options", {}).get("criterion"))
    except DesignError:
        return None


def _check_old_runs(problem: Problem, goal: Criterion) -> None:
    """No new run can mend two old ones that a criterion finds infinitely bad."""
    if goal.mixed_value is None or not goal.applies(problem.kept, len(problem.space)):
        return
    for k, (factor, x) in enumerate(zip(problem.space, problem.old_points.T, strict=True)):
        if not kind_in_search(problem, k).levels and len(np.unique(x)) < problem.kept:
            raise DesignError(
                f"Two old runs share a value of {factor.name}, which makes {goal.key} infinite. "
                "maximin can extend them.",
                "criterion",
                [{"criterion": "maximin"}],
            )


def _continued(request: Request, seed: int | None, given: Mapping[str, Any]) -> Request:
    """A sequence goes on as it began, whatever else was asked for."""
    idle = [
        *["seed"] * (seed is not None and not (request.uses_seed and seed == request.seed)),
        *given,
    ]
    if not idle:
        return request
    warning = (
        f"The {request.method.key} sequence was continued, so {listed(idle, 'and')} had no effect. "
        "To search for the new runs instead, name a method or a criterion."
    )
    return replace(request, warnings=(warning,))


def extension(
    design: Design,
    add: Any,
    seed: Any,
    constraints: Any,
    keywords: Mapping[str, Any],
    within: limits.Limits = limits.LIBRARY,
) -> Request:
    """Use the method that is named. Otherwise continue a sequence, or search with `auto`."""
    added, seed = ADD.check(add), None if seed is None else seed_or_drawn(seed)
    given = {name: value for name, value in keywords.items() if value is not None}
    named = given.pop("method", None)
    correlation = given.pop("correlation", design.correlation)
    method = as_method("auto" if named is None else named)
    weight = checked_weight(WEIGHT.check(given.pop(WEIGHT.name, design.weight)), design.factors)
    if weight and WEIGHT not in method.options:
        raise DesignError(
            f"{method.key} cannot follow the weight {weight}. auto, lhs and the swap searches can, "
            "and a weight of 1 removes it.",
            WEIGHT.name,
            [{"method": "auto"}],
        )
    given |= {WEIGHT.name: weight} if weight else {}
    own = [option.name for option in method.options if option not in (START, SLICES)]
    for name in given.keys() - {*own, *_SEARCH_KEYWORDS, WEIGHT.name}:
        raise unknown(
            "extend option",
            name,
            ["method", "correlation", "guided_by", "role", *own, *_SEARCH_KEYWORDS],
            name,
        )
    try:
        within.check_size(design.n + added, design.p)
    except DesignError as error:
        raise DesignError(str(error), "add") from None
    texts = design.constraints if constraints is None else constraints
    problem = problem_in(design.factors, texts, correlation, design)
    n = design.n + added
    if "criterion" not in given and not weight and (named is None or method.continues):
        request = _continuation(problem, n, within)
        if request and named in (None, request.method.key):
            return _continued(request, seed, given)
    goal = criterion_of(design)
    quick = goal is not None and goal.swaps is not None and not goal.has(Trait.CORRELATION)
    if quick and method.search is not None and not method.search.only:
        given.setdefault("criterion", goal)
    request = make_request(method.key, n, None, seed, given, within, problem)
    if request.criterion is not None:
        assert request.problem is not None
        _check_old_runs(request.problem, request.criterion)
    if method.continues:
        warning = (
            f"The design does not begin the {method.key} sequence, so the new runs ignore the old."
        )
        return replace(request, warnings=(warning,))
    return request


def broken_by(design: Design, constraints: Any) -> list[int]:
    """The numbers of the runs that break one of these constraints."""
    parsed = parse_all(constraints, design.factors)
    return list(design.runs[~feasible(parsed, design.table.values)].tolist()) if parsed else []
