"""A table read through the factors that the user gave."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design, from_values
from designlab.errors import DesignError, shown
from designlab.factors.factor import Factor
from designlab.factors.space import Space
from designlab.tables import columns as choice
from designlab.tables import levels, numerals
from designlab.tables.names import as_word, folded, some
from designlab.tables.table import Column, Table

_ROUNDING = 1e-5  # of the range: how far beyond it a value may be printed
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
        keys = [key(label) for label in factor.levels]
        counts = Counter(keys)
        single: dict[object, int] = {
            k: place for place, k in enumerate(keys) if counts[k] == 1 and k is not None
        }
        places |= {cell: single[key(cell)] for cell in cells - places.keys() if key(cell) in single}
        if len(places) == len(cells):
            break
    return places


def _categories(table: Table, column: Column, factor: Factor, notes: list[str]) -> Floats:
    """Each run's level, or NaN."""
    if table.coded and column.numbers is not None:
        return column.numbers
    cells = column.cells()
    places = _label_places(factor, distinct := set(cells))
    if not places and not any(map(numerals.is_number, factor.levels)):
        for first in (0, 1):
            if distinct == set(codes := [str(first + k) for k in range(factor.count)]):
                places = {code: k for k, code in enumerate(codes)}
                notes.append(f"In {shown(column.name)}, {some(codes)} are {some(factor.levels)}.")
    return np.array([places.get(cell, math.nan) for cell in cells], float)


def _physical(table: Table, columns: list[Column], space: Space, notes: list[str]) -> Floats:
    values = np.empty((len(table.rows), len(space)))
    plain = [k for k, factor in enumerate(space) if not factor.is_categorical]
    numeric = [columns[k] for k in plain]
    values[:, plain] = table.numbers(numeric, labels={*columns} - {*numeric})
    for k, (factor, column) in enumerate(zip(space, columns, strict=True)):
        low, high = factor.bounds
        if factor.is_categorical:
            values[:, k] = _categories(table, column, factor, notes)
        elif not factor.count and math.isfinite(high - low):
            inside = np.clip(values[:, k], low, high)
            near = np.abs(inside - values[:, k]) <= _ROUNDING * (high - low)
            if (near := near & factor.outside(values[:, k])).any():
                values[near, k] = inside[near]
                notes.append(f"Values of {shown(factor.name)} rounded past a bound were set on it.")
    return values


def _fault(factor: Factor) -> str:
    if factor.is_categorical:
        return f"is not one of the levels {some(factor.levels)}"
    low, high = factor.bounds
    span = f"from {low:.15g} to {high:.15g}"
    return f"is not a whole number {span}" if factor.count else f"is outside its range, {span}"


def _chance_in_cube(space: Space, n: int) -> float:
    """The chance that n runs' physical values all lie from 0 to 1."""
    ends = np.array([0.0, 1.0])
    shares = (
        (~f.outside(ends)).sum() / f.count if f.count else np.diff(f.to_unit(ends))[0]
        for f in space
        if not f.is_categorical
    )
    return float(math.prod(shares)) ** n


def _judged(
    table: Table, columns: list[Column], space: Space, ranges: str | None, notes: list[str]
) -> Design:
    """Physical values, unless they cannot be and something else plainly can."""
    said: list[str] = []
    values = _physical(table, columns, space, said)
    outside = np.column_stack([f.outside(x) for f, x in zip(space, values.T, strict=True)])
    raw = None
    if ranges is None and not table.coded and all(c.kind == "numbers" for c in columns):
        try:
            raw = table.numbers(columns) if any(f.is_categorical for f in space) else values
        except DesignError:
            raw = None
    is_unit = raw is not None and in_cube(raw)
    generic = choice.is_generic(columns)
    if outside.any():
        coding = None if raw is None or is_unit else levels.coding_of(raw)
        if raw is not None and generic and outside.any(axis=1).mean() > 0.5:
            if is_unit:
                notes.append("The values lie from 0 to 1, so they were read as unit coordinates.")
                return Design(raw, factors=space)
            if coding:
                notes.append(levels.note(coding))
                return Design(levels.centres(raw), factors=space)
        index, k = np.argwhere(outside)[0]
        error = table.refusal(columns[k], index, _fault(space[k]))
        if not is_unit and not coding:
            raise error
        word, what = ("unit", "unit coordinates") if is_unit else ("levels", "levels")
        advice = f"If the file holds {what}, set ranges to '{word}'."
        raise DesignError(f"{error} {advice}", "ranges", [{"ranges": word}])
    design = from_values(values, space)
    if raw is not None and is_unit and not np.allclose(design.points, raw):
        if generic and _chance_in_cube(space, design.n) < _UNLIKELY:
            raise DesignError(
                "Every value lies from 0 to 1, so the file could hold unit coordinates or "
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
    columns, marked, notes = choice.matched(table, space, names)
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
