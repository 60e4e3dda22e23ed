"""The factor table: read from text, a workbook, a SALib list or JSON, and written as CSV."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from designlab.errors import DesignError, shown, unknown
from designlab.factors import bounds
from designlab.factors.cells import spelt
from designlab.factors.factor import Factor
from designlab.factors.rows import COLUMNS
from designlab.factors.space import Space, as_space
from designlab.io import delimited, npy, study, workbook
from designlab.io.text import AS_FOUND, Dialect, decode
from designlab.limits import LIBRARY, Limits
from designlab.tables import factor_rows, factor_sheet, salib
from designlab.tables.factor_rows import FactorRows
from designlab.tables.factor_sheet import Sheet
from designlab.tables.grid import Row, head_of
from designlab.tables.names import left_out

if TYPE_CHECKING:
    import pandas as pd


def _from_json(data: Any, notes: list[str], within: Limits) -> FactorRows:
    if is_stored := study.is_study(data):
        study.check_version(data)
    if isinstance(data, dict) and {"names", "bounds"} <= data.keys() and study.is_plain(data):
        data = salib.rows_of_problem(data)
    rows: Any = data.get("factors") if isinstance(data, dict) else data
    is_rows = isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
    if not (is_rows and study.is_plain(rows, 3)):
        raise DesignError("The JSON is no study file, SALib problem or list of factors.")
    within.check_size(1, len(rows))
    for row in rows:
        for column in row.keys() - COLUMNS:
            raise unknown("column", column, COLUMNS)
    return FactorRows(
        rows, [f"Row {k + 1:,}" for k in range(len(rows))], notes, is_stored=is_stored
    )


def _likeliest(heads: Mapping[str, list[Row]], are_sheets: bool) -> str:
    """The sheet, or the delimiter, that gives the most of a factor table."""
    if not heads:
        raise DesignError("The workbook is empty.")

    def fit(key: str) -> tuple[float, ...]:
        known = factor_sheet.fit(heads[key], "" if are_sheets else key[0])
        return *known, 0 if are_sheets and any(known) else delimited.fit(heads[key])

    return max(heads, key=fit)


def _sheet_in(book: workbook.Workbook, within: Limits) -> Sheet:
    heads = {name: head_of(book.grid(name).rows) for name in book.sheets}
    best = book.named("factors") or _likeliest(heads, True)
    others = [name for name, head in heads.items() if head and name != best and not book.is_ours]
    sheet = factor_sheet.sheet_of(book.grid(best), within)
    notes = left_out("sheet", others, f"{shown(best)} was read")
    return replace(sheet, notes=[*notes, *sheet.notes])


def from_workbook(book: workbook.Workbook, within: Limits, dialect: Dialect) -> FactorRows:
    found = factor_rows.read(_sheet_in(book, within), within, dialect.decimal)
    return replace(found, is_stored=True)


def opened(data: bytes, dialect: Dialect, within: Limits) -> FactorRows | Sheet:
    """The rows of JSON or of our own workbook, and otherwise the table as it is laid out."""
    within.check_file(len(data))
    if data.startswith(npy.MAGIC):
        raise DesignError(factor_sheet.NO_TABLE)
    if data.startswith(workbook.MAGIC):
        book = workbook.Workbook(data, within)
        return from_workbook(book, within, dialect) if book.is_ours else _sheet_in(book, within)
    text, notes = decode(data, dialect.encoding)
    if study.is_json(text):
        return _from_json(study.parse(text), notes, within)
    grid = delimited.grid_with(text, _likeliest(delimited.samples(text), False))
    sheet = factor_sheet.sheet_of(grid, within)
    return replace(sheet, notes=[*notes, *sheet.notes])


def read_table(
    data: bytes,
    within: Limits = LIBRARY,
    dialect: Dialect = AS_FOUND,
    chosen: Sequence[str] | None = None,
) -> FactorRows:
    """Each factor's cells by column, unchecked. Numbers are floats, and the rest is text."""
    found = opened(data, dialect, within)
    if isinstance(found, Sheet):
        found = factor_rows.read(found, within, dialect.decimal, chosen)
    if not found.rows:
        raise DesignError("The factor table has no factors.", "factors")
    if found.is_stored:
        return found
    for place, row in zip(found.places, found.rows, strict=True):
        with factor_rows.at(place, found.ignored):
            bounds.check_meaning(row)
    return found


def space_of(table: FactorRows) -> Space:
    factors: dict[str, Factor] = {}
    for place, row in zip(table.places, table.rows, strict=True):
        with factor_rows.at(place, table.ignored):
            factor = Factor.from_row(row)
            if factors.setdefault(factor.name, factor) is not factor:
                raise DesignError(f"Two factors are named {shown(factor.name)}.", "name")
    return Space(tuple(factors.values()))


def read_space(
    data: bytes, dialect: Dialect = AS_FOUND, is_shared: bool = False
) -> tuple[Space, list[str]]:
    """The factors, and any warnings.

    A dialect that `is_shared` with a design's file may not be this one's, so its decimal mark only
    answers what the table leaves open.
    """
    table = None
    if is_shared and dialect.decimal:
        with suppress(DesignError):
            table = read_table(data, dialect=replace(dialect, decimal=None))
    if table is None or table.is_unsure:
        table = read_table(data, dialect=dialect)
    space = space_of(table)
    return space, [*table.notes, *filter(None, map(bounds.caution, space))]


def from_frame(frame: "pd.DataFrame") -> tuple[Space, list[str]]:
    """A DataFrame, read as its CSV file would be. An index of text has names, or titles.

    One with just our own columns is taken as it stands, if it holds lists or is refused as a file.
    """

    def cell(value: Any) -> Any:
        return spelt(list(value)) if isinstance(value, list | tuple | np.ndarray) else value

    is_ours = "name" in frame and {*frame} <= {*COLUMNS}
    if is_ours and not all(x is None or np.isscalar(x) for x in frame.to_numpy().flat):
        return as_space(frame), []
    has_titles = frame.index.dtype.kind not in "iu" and not is_ours
    text = frame.astype(object).map(cell).to_csv(index=has_titles)
    try:
        return read_space(text.encode(), Dialect(decimal="."))
    except DesignError:
        if not is_ours:
            raise
    return as_space(frame), []


def write_rows(rows: Iterable[Mapping[str, Any]]) -> bytes:
    return delimited.join(factor_rows.cells_of(rows))
