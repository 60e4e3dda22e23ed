"""A design whose runs are rows of a table, and more rows for it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.kinds import kinds_of
from designlab.criteria.registry import all_criteria, as_criterion
from designlab.design import Design, dropped, from_values, with_change
from designlab.engine import choosing
from designlab.errors import DesignError, counted, listed
from designlab.factors.constraints import Constraint, parse_all
from designlab.factors.region import feasible
from designlab.factors.space import Space, points_of
from designlab.run.extension import ADD, criterion_of, latest_step
from designlab.run.request import N, seed_or_drawn
from designlab.version import __version__

METHOD, REPRESENTATIVE = "select", "energy_distance"


@dataclass(frozen=True, eq=False)
class Candidates:
    """A table's rows, as values of the factors that its columns make."""

    space: Space
    values: Floats
    warnings: tuple[str, ...] = ()


def spreading_criteria() -> dict[str, Criterion]:
    """Those that are about the runs alone. A covering radius is about the whole cube."""
    criteria = all_criteria().items()
    return {key: c for key, c in criteria if c.has(Trait.DISTANCES) and c.in_region is None}


def _goal(criterion: Any) -> Criterion | None:
    if criterion is None or REPRESENTATIVE in (getattr(criterion, "key", None), criterion):
        return None
    if (goal := as_criterion(criterion)).key not in spreading_criteria():
        choices = listed([REPRESENTATIVE, *spreading_criteria()])
        raise DesignError(f"Rows are chosen by {choices}, not by {goal.key}.", "criterion")
    return goal


def allowed_rows(table: Candidates, constraints: Sequence[Constraint]) -> Bools:
    return feasible(constraints, table.values) if constraints else np.ones(len(table.values), bool)


def _chosen(
    table: Candidates,
    count: int,
    old: Ints,
    barred: Ints,
    constraints: Any,
    goal: Criterion | None,
    seed: Any,
) -> Design:
    """The new rows alone. `old` and `barred` count rows from 0."""
    space, seed = table.space.varying, seed_or_drawn(seed)
    parsed = parse_all(constraints, table.space)
    allowed = allowed_rows(table, parsed)
    free = allowed.copy()
    free[old] = free[barred] = False
    if count > (most := int(free.sum())):
        which = " left" * bool(len(old)) + " within the constraints" * bool(parsed)
        field = "add" if len(old) else "n"
        message = f"The table has {counted(most, 'row')}{which}, too few to choose {count:,}."
        raise DesignError(message, field, [{field: most}] * bool(most))
    if goal is not None and not goal.applies(len(old) + count, len(space)):
        needs = f"{counted(goal.min_runs, 'row')} and {counted(goal.min_factors, 'column')}"
        raise DesignError(f"{goal.key} needs at least {needs} that vary.", "criterion")
    varying = [not factor.is_constant for factor in table.space]
    points, rng = points_of(space, table.values[:, varying]), np.random.default_rng(seed)
    # Old rows that the constraints now rule out stand for no part of what is left.
    counting = old if goal else old[allowed[old]]
    given = points[allowed], kinds_of(space), points[counting], free[allowed], count
    if goal is None:
        rows, share = choosing.representative(*given, rng)
        words = "The most representative"
        after = (
            ""
            if math.isnan(share)
            else f" Their energy distance to it is {share:.2g} of a random choice's."
        )
    else:
        rows, after = choosing.spread_out(*given, goal, rng), f" The criterion was {goal.key}."
        words = "The most spread out"
    rows, texts = np.sort(np.flatnonzero(allowed)[rows]), [c.text for c in parsed]
    options = {} if goal is None else {"criterion": goal.plain}
    size = {"n": len(old) + count, "p": len(table.space)}
    return from_values(
        table.values[rows],
        table.space,
        recipe={"method": METHOD, **size, "seed": seed, "options": options}
        | {"version": __version__, "constraints": texts},
        warnings=table.warnings,
        description=f"{words} of a table's {counted(int(allowed.sum()), 'row')}.{after}",
        constraints=tuple(texts),
        candidates=table.values,
        runs=rows + 1,
    )


def selection(table: Candidates, n: Any, seed: Any, criterion: Any, constraints: Any) -> Design:
    if n is None:
        raise DesignError("Give n, the number of rows to choose.", "n")
    none = np.empty(0, np.int64)
    return _chosen(table, N.check(n), none, none, constraints, _goal(criterion), seed)


def is_selection(design: Design) -> bool:
    return latest_step(design.recipe).get("method") == METHOD


def check_rows(design: Design, table: Candidates) -> None:
    """Refuse a table whose rows are not the design's runs, by their numbers."""
    if beyond := design.runs[(design.runs < 1) | (design.runs > len(table.values))].tolist():
        raise DesignError(f"The table has no row {beyond[0]:,}, which is one of the runs.", "table")
    rows = table.values[design.runs - 1]
    for own, x, other, y in zip(
        design.factors, design.table.values.T, table.space, rows.T, strict=True
    ):
        if own.labels or other.labels:
            same = np.array(own.cells(x), str) == np.array(other.cells(y), str)
        else:
            same = np.isclose(x, y, 1e-9, 0)
        if not same.all():
            run = design.runs[same.argmin()]
            raise DesignError(
                f"Run {run:,} differs from the table's row {run:,} in {own.name}. Give the table "
                "that the runs were chosen from, in the same order.",
                "table",
            )


def table_of(design: Design) -> Candidates:
    if design.candidates is None:
        raise DesignError(
            "These runs were chosen from a table, which only a study file (.json) keeps. Give the "
            "table again, or name a method to add runs that are not its rows.",
            "table",
        )
    return Candidates(design.factors, design.candidates)


def with_table(design: Design, table: Candidates | None) -> Design:
    """The design as a choice among this table's rows, if one is given."""
    if table is None:
        return design
    check_rows(design, table)
    said = {"recipe": design.recipe, "source": design.source, "constraints": design.constraints}
    values = table.values[design.runs - 1]
    return from_values(values, table.space, candidates=table.values, **said, **design.table.record)


def more_rows(
    design: Design,
    table: Candidates | None,
    add: Any,
    seed: Any,
    constraints: Any,
    keywords: Mapping[str, Any],
) -> Design:
    """The design with more rows of its table. Rows that were dropped are not chosen again."""
    given = {name: value for name, value in keywords.items() if value is not None}
    goal = _goal(given.pop("criterion") if "criterion" in given else criterion_of(design))
    for name in given:
        raise DesignError(f"Rows that are chosen from a table take no {name}.", name)
    table = table or table_of(design)
    old, gone = with_table(design, table), dropped(design)
    barred = np.array([run - 1 for run in gone if 0 < run <= len(table.values)], np.int64)
    texts = design.constraints if constraints is None else constraints
    new = _chosen(table, ADD.check(add), design.runs - 1, barred, texts, goal, seed)
    added = replace(new.table, batches=new.batches + design.batches.max())
    return replace(
        new,
        table=old.table.followed_by(added),
        recipe=with_change(design.recipe, {"add": new.n, **new.recipe}),
        source=design.source,
    )
