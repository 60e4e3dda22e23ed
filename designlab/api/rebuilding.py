"""Making a design again, by following its recipe."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab.api.inputs import warn
from designlab.arrays import Bools, Ints
from designlab.design import Design, with_columns
from designlab.engine.pace import Pace
from designlab.errors import DesignError, shown
from designlab.factors.space import points_of
from designlab.results import VALIDATION, Results, runs_in_words
from designlab.run.request import make_request, problem_in, problem_of
from designlab.run.runner import Run
from designlab.version import __version__

Recipe = Mapping[str, Any]  # a whole one, or one of its changes


def rebuild(design: Design | Mapping[str, object]) -> Design:
    """Make a design again from its recipe: with its factors, constraints, drops and additions.

    It takes a Design or just its `recipe`. Rows that `select` chose need the Design, for their
    table, and so do guided runs, for the results that guided them. Results carry over to the runs
    that come out the same. Another version of designlab, or another kind of processor, may give
    other runs, and a `UserWarning` then says so.

    >>> import designlab as dl
    >>> first = dl.generate("lhs", n=20, p=2, constraints="x1 + x2 <= 1.2")
    >>> design = dl.extend(first.drop([3, 7]), add=5)
    >>> dl.rebuild(design).to_frame().equals(design.to_frame())
    True
    """
    original = design if isinstance(design, Design) else None
    recipe: Any = design.recipe if isinstance(design, Design) else design
    if not isinstance(recipe, Mapping):
        raise DesignError(f"rebuild takes a Design or its recipe, not {shown(design)}.", "design")
    if "method" not in recipe:
        raise DesignError(
            "This design has no recipe for its first runs: they came from a table, an array or a "
            "frontier. A study file (.json) or a workbook keeps the recipe of what designlab made.",
            "design",
        )
    changes = recipe.get("changes", [])
    if not isinstance(changes, list | tuple) or not all(isinstance(c, Mapping) for c in changes):
        raise DesignError("The recipe's changes are not a list of drops and additions.", "design")
    made = _first_runs(recipe, original)
    for step in changes:
        made = made.drop(step["drop"]) if "drop" in step else _extended_alike(made, step, original)
    if original is None:
        return made
    same = _agreement(made, original)[1]
    if not same.all():
        versions = {str(step.get("version", __version__)) for step in (recipe, *changes)}
        older = sorted(versions - {__version__})
        cause = (
            f"It was made by designlab {older[0]}, and this is {__version__}."
            if older
            else "It was made on another kind of processor, or has changed since."
        )
        warn([f"The rebuilt design differs in {runs_in_words(original.runs[~same])}. {cause}"])
        return _with_results(made, original)
    # Constraints can be replaced without adding a run, which no recipe records.
    said = {"constraints": original.constraints, "correlation": original.correlation}
    labels = original.labels if made.n == original.n else None
    return with_columns(_with_results(made, original), labels=labels, **said)


def _options(step: Recipe) -> dict[str, Any]:
    if not isinstance(options := step.get("options", {}), Mapping):
        raise DesignError("The recipe's options are not a dict.", "design")
    if (goal := str(options.get("criterion"))).startswith("function "):
        raise DesignError(
            f"The criterion was your own {goal}, which no recipe can hold. Call generate with it, "
            f"the recipe's options and seed={step.get('seed')}.",
            "design",
        )
    return dict(options)


def _seed(step: Recipe) -> Any:
    if step.get("seed") is None:
        raise DesignError("The recipe has no seed.", "design")
    return step["seed"]


def _first_runs(recipe: Recipe, original: Design | None) -> Design:
    from designlab.run import selection

    options, seed, n = _options(recipe), _seed(recipe), recipe.get("n")
    if recipe["method"] == selection.METHOD:
        if original is None or original.candidates is None:
            raise DesignError(
                "These runs were chosen from a table, which is not at hand. Give the Design that "
                f"select made, or its study file's, or call select with the table and seed={seed}.",
                "design",
            )
        table, texts = selection.table_of(original), recipe.get("constraints")
        return selection.selection(table, n, seed, options.get("criterion"), texts)
    p, factors = recipe.get("p"), recipe.get("factors")
    problem = problem_of(factors, recipe.get("constraints"), p, recipe.get("correlation"))
    request = make_request(recipe["method"], n, p, seed, options, problem=problem)
    made = Run(request, Pace(seconds=0.1)).finish()
    if original is not None and original.factors != made.factors and original.p == made.p:
        # It was given these factors when it was loaded, which moved none of its points.
        return with_columns(made, factors=original.factors, values=None)
    return made


def _extended_alike(made: Design, step: Recipe, original: Design | None) -> Design:
    """The step may have begun from a workbook, which keeps the values but not their points."""
    longer = _extended(made, step, original)
    if (
        original is None
        or _agreement(longer, original)[1][np.isin(original.runs, longer.runs)].all()
    ):
        return longer
    points = points_of(made.factors, made.table.values)
    if np.array_equal(points, made.points):
        return longer
    again = _extended(with_columns(made, points=points), step, original)
    return max(longer, again, key=lambda one: _agreement(one, original)[1].sum())


def _extended(made: Design, step: Recipe, original: Design | None) -> Design:
    from designlab.emulation import next_runs
    from designlab.run import selection
    from designlab.run.extension import GUIDED

    method, add, seed, options = step.get("method"), step.get("add"), _seed(step), _options(step)
    texts, pairs = step.get("constraints", []), step.get("correlation", [])
    if method == GUIDED:
        informed = _as_it_was(made, step, original)
        longer = next_runs.next_runs(informed, add, step.get("guided_by"), seed, texts, pairs)
        return with_columns(longer, results=Results.awaited(longer.n))
    if method == VALIDATION:
        return next_runs.next_runs(made, add, None, seed, texts, pairs)
    if method == selection.METHOD:
        goal = {"criterion": options.get("criterion", selection.REPRESENTATIVE)}
        longer = selection.more_rows(made, None, add, seed, texts, goal)
    else:
        problem = problem_in(made.factors, texts, pairs, made)
        request = make_request(method, step.get("n"), None, seed, options, problem=problem)
        longer = Run(request, Pace(seconds=0.1)).finish()
    return next_runs.in_role(longer, step.get("role"))


def _as_it_was(made: Design, step: Recipe, original: Design | None) -> Design:
    """With the results that an emulator had when it guided this step."""
    if original is None:
        message = "Guided runs depend on results, which no recipe holds. Give the Design itself."
        raise DesignError(message, "design")
    places, same = _agreement(made, original)
    needed = ~np.isin(made.runs, step.get("awaited", []))
    if lacking := np.setdiff1d(made.runs[needed], made.runs[places[same]]).tolist():
        raise DesignError(
            f"Guided runs depend on the results of {runs_in_words(lacking)}, which were dropped "
            "since or did not come out the same, so they cannot be rebuilt.",
            "design",
        )
    found = _with_results(made, original).table.results
    values = np.where(needed[:, None], found.values, np.nan)
    return with_columns(made, results=Results(found.names, values, found.failed & needed[:, None]))


def _agreement(made: Design, original: Design) -> tuple[Ints, Bools]:
    """For each of the original's runs: its place in `made`, and whether it is the same there."""
    places = {run: k for k, run in enumerate(made.runs.tolist())}
    found = np.array([places.get(run, -1) for run in original.runs.tolist()])
    same = (found >= 0) & (made.p == original.p)
    if made.p == original.p:  # a workbook keeps 15 digits
        same &= np.isclose(made.table.values[found], original.table.values, 1e-12, 0).all(axis=1)
    return found, same


def _with_results(made: Design, original: Design) -> Design:
    (places, same), found = _agreement(made, original), original.table.results
    values = np.full((made.n, len(found.names)), np.nan)
    failed = np.zeros(values.shape, bool)
    values[places[same]], failed[places[same]] = found.values[same], found.failed[same]
    return with_columns(made, results=Results(found.names, values, failed))
