"""A table read by itself: in the unit cube, as levels, or over the ranges that it shows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.design import Design, from_values
from designlab.errors import DesignError, shown
from designlab.factors.space import Space, as_space, unit_space
from designlab.tables import columns as choice
from designlab.tables import levels
from designlab.tables.names import UNIT_PREFIX, name_key, some
from designlab.tables.table import Column, Table
from designlab.tables.with_factors import checked_unit, in_cube


def _is_category(column: Column) -> bool:
    """Whether a column of text repeats a few labels, unlike notes and row names."""
    cells = column.cells()
    labels = set(cells)
    repeats = "" not in labels and 2 <= len(labels) <= min(limits.MAX_LEVELS, len(cells) / 2)
    return repeats or labels == {"TRUE", "FALSE"}


def offered(table: Table) -> list[Column]:
    """The columns that could be factors, as far as the file alone can tell."""
    return [c for c in choice.candidates(table) if c.kind == "numbers" or _is_category(c)]


def _chosen(table: Table, ranges: str | None, notes: list[str]) -> list[Column]:
    keys = {name_key(column.header) for column in table.columns}
    if "name" in keys and ({"low", "high"} <= keys or {"type", "levels"} <= keys):
        raise DesignError("This is a factor table, not a design. Give it as the factors.")
    if marked := [c for c in table.columns if c.header.startswith(UNIT_PREFIX)]:
        return marked
    columns = [c for c in offered(table) if c.kind == "numbers" or ranges == "observed"]
    if not columns:
        if spoilt := choice.candidates(table):
            table.numbers(spoilt)
        raise DesignError("The table has no column of values. Name the factors' under columns.")
    first = columns[0]
    if len(columns) > 1 and first is table.columns[0] and choice.counts_the_rows(first):
        second = columns[1].cells()
        if set(second) != set(first.cells()):
            return columns[1:]
        notes.append(f"{shown(first.name)} counts the rows, but was read as a factor's levels.")
    return columns


def space_named(columns: Sequence[Column], marked: bool, cells: Sequence[dict[str, Any]]) -> Space:
    names = [
        column.header.removeprefix(UNIT_PREFIX * marked) or f"x{k}"
        for k, column in enumerate(columns, 1)
    ]
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise DesignError(f"Two columns are named {shown(name)}. Rename or remove one.")
    if not cells and names == unit_space(len(names)).names:
        return unit_space(len(names))
    rows = cells or [{"low": 0.0, "high": 1.0}] * len(names)
    return as_space([{"name": name, **row} for name, row in zip(names, rows, strict=True)])


def labels_in(table: Table, column: Column) -> tuple[list[str], Floats]:
    """A column's labels in order, and each run's place among them."""
    cells = column.cells()
    if "" in cells:
        raise table.refusal(column, cells.index(""))
    places = {label: k for k, label in enumerate(sorted(set(cells)))}
    return list(places), np.array([places[cell] for cell in cells], float)


def _observed(
    table: Table, columns: list[Column], notes: list[str]
) -> tuple[Design, list[Column], list[str]]:
    numeric = [column for column in columns if column.kind != "text"]
    values = dict(zip(numeric, table.numbers(numeric).T, strict=True))
    rows: dict[Column, dict[str, Any]] = {}
    for column in columns:
        if column not in values:
            labels, values[column] = labels_in(table, column)
            row: dict[str, Any] = {"levels": labels}
        else:
            row = {"low": values[column].min(), "high": values[column].max()}
        if values[column].min() < values[column].max():
            rows[column] = row
    if not rows:
        raise DesignError("No column varies, so there are no ranges to observe. Give the factors.")
    space = space_named(list(rows), False, list(rows.values()))
    notes.append(
        f"The range of {'each of ' * (len(space) > 1)}{some(space.names)} was taken from its "
        "values, which puts runs on the edges. Scores differ from those over the true ranges."
    )
    return from_values(np.column_stack([values[c] for c in rows]), space), list(rows), notes


def _request_for_ranges(table: Table, columns: list[Column], values: Floats) -> DesignError:
    index, k = np.argwhere((values < 0) | (values > 1))[0]
    where = table.refusal(columns[k], index, "is outside the unit cube")
    return DesignError(
        f"{where} Give the factors, with their ranges, or set ranges to 'observed' to use each "
        "column's lowest and highest value.",
        "ranges",
        [{"ranges": "observed"}],
    )


def read(
    table: Table, ranges: str | None, names: Sequence[str] | None, within: limits.Limits
) -> tuple[Design, list[Column], list[str]]:
    """The design, the columns that it came from, and what was assumed."""
    notes: list[str] = []
    columns = _chosen(table, ranges, notes) if names is None else choice.picked(table, names)
    within.check_size(len(table.rows), len(columns))
    marked = all(column.header.startswith(UNIT_PREFIX) for column in columns)
    if ranges == "observed" and not marked:
        return _observed(table, columns, notes)
    if ranges is None and (texts := [c.name for c in columns if c.kind == "text"]):
        raise DesignError(
            f"The column {shown(texts[0])} holds text. Give the factors, with their levels, or "
            "set ranges to 'observed' to use its labels as they are.",
            "ranges",
            [{"ranges": "observed"}],
        )
    values = table.numbers(columns)
    if marked or ranges == "unit":
        points = checked_unit(table, columns, values)
    elif ranges == "levels":
        points = levels.read(table, columns, values)
    elif in_cube(values):
        points = values
        if levels.coding_of(values):
            notes.append(
                "The values 0 and 1 were read as the cube's corners. If they are two levels, set "
                "ranges to 'levels'."
            )
        elif not choice.is_generic(columns):
            notes.append("With no factors given, each range was taken to be from 0 to 1.")
    elif coding := levels.coding_of(values):
        points = levels.centres(values)
        notes.append(levels.note(coding))
    else:
        raise _request_for_ranges(table, columns, values)
    return Design(points, factors=space_named(columns, marked, ())), columns, notes
