"""A method's points as a Design: with physical values, run numbers and honest warnings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design, as_run, history_table
from designlab.engine.job import Progress
from designlab.engine.problem import Problem
from designlab.engine.strata import is_balanced
from designlab.errors import listed
from designlab.factors.space import off_open_ends, values_of
from designlab.maths.cells import is_latin
from designlab.methods.base import Method

_MOST_NAMED = 6


def _names(names: list[str]) -> str:
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return listed([*names[:_MOST_NAMED], *more], "and")


def _repeats(table: Floats) -> int:
    return len(table) - len(np.unique(table, axis=0))


def _warnings(design: Design, method: Method, problem: Problem, shifts: bool) -> Iterator[str]:
    shifted, unstratified, rounded, uneven = [], [], [], []
    really = as_run(design)
    for k, factor in enumerate(design.factors):
        column = design.points[:, k]
        if shifts and off_open_ends(factor, column) is not column:
            shifted.append(factor.name)
        if factor.count:
            uneven += [] if is_balanced(factor, design.table.values[:, k]) else [factor.name]
        elif not is_latin(column[:, None]):
            unstratified.append(factor.name)
        elif factor.decimals is not None and not is_latin(really[:, [k]]):
            rounded.append(factor.name)
    if shifted:
        yield (
            f"The values of {_names(shifted)} were taken half a cell further in, since a run lies "
            "on the edge of the cube, where an unbounded factor has no value."
        )
    causes = [
        *(["the constraints"] * bool(problem.constraints)),
        *(["the old runs"] * bool(problem.kept)),
    ]
    if unstratified and causes and method.latin:
        yield (
            f"The design is not Latin in {_names(unstratified)}: given {listed(causes, 'and')}, no "
            "well-spread design was found with a run in every stratum."
        )
    if uneven and causes:
        yield f"The levels of {_names(uneven)} are uneven, because of {listed(causes)}."
    if rounded:
        yield f"Rounding leaves some strata of {_names(rounded)} empty. More decimals keep them."
    coarse = any(factor.is_coarse for factor in design.factors)
    if coarse and (repeats := _repeats(design.table.values)):
        yield (
            f"{repeats:,} of the runs duplicate another, once values are rounded or set to their "
            "levels. Use fewer runs, more levels or more decimals."
        )


def assemble(
    progress: Progress,
    history: Floats | None,
    recipe: Mapping[str, Any],
    method: Method,
    problem: Problem | None,
) -> Design:
    points = progress.points
    said = history_table(history), progress.warnings, progress.description, progress.structure
    if problem is None:
        return Design(points, recipe, *said)
    base, kept, added = problem.base, problem.kept, len(points) - problem.kept
    shifts = not problem.constraints and not (kept and method.search)
    new = values_of(problem.space, points)[kept:] if shifts else problem.values(points[kept:])
    numbers: dict[str, Any] = {}
    if base is not None:
        numbers["runs"] = np.append(base.runs, problem.last_run + 1 + np.arange(added))
        numbers["batches"] = np.append(base.batches, np.full(added, base.batches.max() + 1))
    design = Design(
        points,
        recipe,
        *said,
        factors=problem.space,
        constraints=tuple(constraint.text for constraint in problem.constraints),
        values=np.vstack([problem.old_values, new]),
        **numbers,
    )
    return replace(design, warnings=(*design.warnings, *_warnings(design, method, problem, shifts)))
