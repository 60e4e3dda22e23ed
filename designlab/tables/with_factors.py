"""A table read through the factors that the user gave."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design, from_values, with_constants
from designlab.errors import DesignError, shown
from designlab.factors.cells import spelt
from designlab.factors.factor import Factor
from designlab.factors.space import Space, applying, outside
from designlab.tables import columns as choice
from designlab.tables import levels, numerals
from designlab.tables.names import LEVEL_PREFIX, Loss, as_word, folded, some
from designlab.tables.table import Column, Table

_ROUNDING = 1e-5  # of the range: how far beyond it a value may be printed
_PRINTED = 1e-6  # relatively: how far from a level a value may be printed
_UNLIKELY = 1e-3


def in_cube(values: Floats) -> bool:
    return bool(values.min() >= 0 and values.max() <= 1)


def checked_unit(table: Table, columns: Sequence[Column], values: Floats) -> Floats:
    for index, k in np.argwhere((values < 0) | (values > 1))[:1]:
        raise table.refusal(columns[k], index, "is not a unit coordinate, from 0 to 1")
    return values


def _label_places(factor: Factor, cells: set[str]) -> dict[str, int]:
    """The level that each cell spells, by the strictest spelling that names just one."""

    def number(text: str) -> float | None:
        return min(numerals.readings(text).values(), key=abs, default=None)

    places: dict[str, int] = {}
    for key in (str, as_word, folded, number):
        keys = [key(label) for label in factor.labels]
        counts = Counter(keys)
        single: dict[object, int] = {
            k: place for place, k in enumerate(keys) if counts[k] == 1 and k is not None
        }
        places |= {cell: single[key(cell)] for cell in cells - places.keys() if key(cell) in single}
        if len(places) == len(cells):
            break
    return places


def categories(table: Table, column: Column, factor: Factor, notes: list[str]) -> Floats:
    """Each run's level, or NaN."""
    if table.coded and column.numbers is not None:
        return column.numbers
    cells = column.cells()
    places = _label_places(factor, distinct := set(cells))
    if not places and not any(map(numerals.is_number, factor.labels)):
        for first in (0, 1):
            if distinct == set(codes := [str(first + k) for k in range(len(factor.labels))]):
                places = {code: k for k, code in enumerate(codes)}
                notes.append(f"In {shown(column.name)}, {some(codes)} are {some(factor.labels)}.")
    return np.array([places.get(cell, math.nan) for cell in cells], float)


def _gaps(column: Column, factor: Factor) -> list[bool]:
    return [numerals.is_missing(cell) and cell not in factor.labels for cell in column.cells()]


def _with_gaps_filled(column: Column, factor: Factor) -> Column:
    """Other tools leave a cell empty where its factor does not apply."""
    if not factor.when or not any(gaps := _gaps(column, factor)):
        return column
    cells = column.cells()
    stand_in = next((cell for cell, gap in zip(cells, gaps, strict=True) if not gap), "0")
    filled = (stand_in if gap else cell for cell, gap in zip(cells, gaps, strict=True))
    return Column(column.place, column.header, ["\0".join(filled)])


def _physical(table: Table, given: list[Column], space: Space, notes: list[str]) -> Floats:
    values = np.empty((len(table.rows), len(space)))
    columns = list(map(_with_gaps_filled, given, space))
    plain = [k for k, factor in enumerate(space) if not factor.labels]
    numeric = [columns[k] for k in plain]
    values[:, plain] = table.numbers(numeric, labels={*columns} - {*numeric})
    for k, (factor, column) in enumerate(zip(space, columns, strict=True)):
        low, high = factor.bounds
        if factor.labels:
            values[:, k] = categories(table, column, factor, notes)
        elif factor.grid and factor.type != "integer":
            level = factor.grid.values(factor.grid.nearest(values[:, k]))
            step = factor.grid.spacing or np.inf
            slack = np.minimum(_PRINTED * np.abs(level) + 1e-15, step / 1000)
            values[:, k] = np.where(np.abs(level - values[:, k]) <= slack, level, values[:, k])
        elif not factor.count and math.isfinite(high - low):
            inside = np.clip(values[:, k], low, high)
            near = np.abs(inside - values[:, k]) <= _ROUNDING * (high - low)
            near &= values[:, k] != factor.otherwise
            if (near := near & factor.outside(values[:, k])).any():
                values[near, k] = inside[near]
                notes.append(f"Values of {shown(factor.name)} rounded past a bound were set on it.")
    for k in (k for k in space.conditions if columns[k] is not given[k]):
        gaps, known = np.array(_gaps(given[k], space[k])), np.nan_to_num(values)
        if (missing := gaps & applying(space, known)[:, k]).any():
            raise table.refusal(given[k], int(missing.argmax()))
        values[gaps, k] = space[k].idle_value
    return values


def _fault(factor: Factor, applies: bool) -> str:
    if not applies:
        return f"is not {shown(spelt(factor.otherwise))}, its value unless {factor.when}"
    if factor.is_constant:
        return f"is not its constant value, {shown(spelt(factor.value))}"
    if factor.levels:
        return f"is not one of the levels {some([spelt(level) for level in factor.levels])}"
    low, high = factor.bounds
    span = f"from {low:.15g} to {high:.15g}"
    if factor.step:
        return f"is not one of the steps of {factor.step:.15g} {span}"
    return (
        f"is outside its range, {span}" if factor.is_continuous else f"is not a whole number {span}"
    )


def _chance_in_cube(space: Space, n: int) -> float:
    """The chance that n runs' physical values all lie from 0 to 1."""
    ends = np.array([0.0, 1.0])
    shares = (
        (~f.outside(ends)).sum() / f.count if f.count else np.diff(f.to_unit(ends))[0]
        for f in space
        if not f.labels
    )
    return float(math.prod(shares)) ** n


def _judged(
    table: Table, columns: list[Column], space: Space, ranges: str | None, notes: list[str]
) -> Design:
    """Physical values, unless they cannot be and something else plainly can."""
    said: list[str] = []
    values = _physical(table, columns, space, said)
    wrong = outside(space, values)
    raw = None
    if ranges is None and not table.coded and all(c.kind == "numbers" for c in columns):
        try:
            raw = table.numbers(columns) if any(f.labels for f in space) else values
        except DesignError:
            raw = None
    is_unit = raw is not None and in_cube(raw)
    generic = choice.is_generic(columns)
    if wrong.any():
        coding = None if raw is None or is_unit else levels.coding_of(raw)
        if raw is not None and generic and wrong.any(axis=1).mean() > 0.5:
            if is_unit:
                notes.append("The values lie from 0 to 1, so they were read as unit coordinates.")
                return Design(raw, factors=space)
            if coding:
                notes.append(levels.note(coding))
                return Design(levels.centres(raw), factors=space)
        index, k = min(np.argwhere(wrong)[:1000].tolist(), key=lambda at: at[1] in space.conditions)
        applies = k not in space.conditions or applying(space, np.nan_to_num(values))[index, k]
        error = table.refusal(columns[k], index, _fault(space[k], applies))
        if not is_unit and not coding:
            raise error
        word, what = ("unit", "unit coordinates") if is_unit else ("levels", "levels")
        advice = f"If the table holds {what}, set ranges to '{word}'."
        raise DesignError(f"{error} {advice}", "ranges", [{"ranges": word}])
    design = from_values(values, space)
    if raw is not None and is_unit and not np.allclose(design.points, raw):
        if generic and _chance_in_cube(space, design.n) < _UNLIKELY:
            raise DesignError(
                "Every value lies from 0 to 1, so the table could hold unit coordinates or "
                "physical values. Set ranges to 'unit' or 'physical'.",
                "ranges",
                [{"ranges": "unit"}, {"ranges": "physical"}],
            )
        if generic or _chance_in_cube(space, design.n) < _UNLIKELY:
            said.append(
                "The values were read as physical, though all lie from 0 to 1. If they are unit "
                "coordinates, set ranges to 'unit'."
            )
    notes += said
    return design


def _settled_by_ranges(
    table: Table, columns: list[Column], space: Space, question: DesignError
) -> tuple[Design, list[str]]:
    """The design, if just one decimal mark puts every value in its range."""
    fitting = []
    for mark, word in (".", "point"), (",", "comma"):
        notes = [f"The factors' ranges show that the decimal mark is a {word}."]
        with suppress(DesignError):
            fitting += [
                (_judged(replace(table, decimal=mark), columns, space, "physical", notes), notes)
            ]
    if len(fitting) != 1:
        raise question
    return fitting[0]


def read(
    table: Table, space: Space, ranges: str | None, names: Sequence[str] | None
) -> tuple[Design, list[Column], list[str]]:
    """The design, the columns that it came from, and what was assumed."""
    numbered = choice.by_name([LEVEL_PREFIX + name for name in space.names], table.columns)
    if len(numbered) == len(space):
        columns = [numbered[k] for k in range(len(space))]
        design = Design(levels.read_marked(table, columns, space), factors=space)
        return design, columns, [Loss(levels.note("counted from 1"))]
    try:
        columns, marked, notes = choice.matched(table, space, names)
    except DesignError as error:
        if error.field != "columns" or space.varying is space:
            raise
        design, columns, notes = read(table, space.varying, ranges, names)
        constants = some([factor.name for _, factor in space.varying.aside])
        return (
            with_constants(design),
            columns,
            [*notes, f"The factors gave the values of {constants}."],
        )
    if marked or ranges == "unit":
        points = checked_unit(table, columns, table.numbers(columns))
    elif ranges == "levels":
        points = levels.read(table, columns, table.numbers(columns))
    else:
        noted = len(table.notes)
        try:
            return _judged(table, columns, space, ranges, notes), columns, notes
        except DesignError as error:
            is_open = table.delimiter in (";", "\t") and not any(c.marks for c in columns)
            if table.decimal or not (error.field == "decimal" or is_open):
                raise
            design, said = _settled_by_ranges(table, columns, space, error)
            del table.notes[noted:]  # what the failed reading assumed
            return design, columns, notes + said
    return Design(points, factors=space), columns, notes
