"""The factor table: read from text, a workbook, a SALib list or JSON, and written as CSV."""

from collections.abc import Iterable, Mapping
from typing import Any

from designlab import limits
from designlab.errors import DesignError, shown, unknown
from designlab.factors.factor import Factor
from designlab.factors.rows import COLUMNS, is_blank
from designlab.factors.space import Space
from designlab.io import delimited, factor_sheet, npy, plain, salib, study, xlsx_reader
from designlab.io.factor_sheet import FactorRows
from designlab.io.grid import head_of
from designlab.io.text import decode

_NO_TABLE = (
    "The file holds no factor table. It needs a header such as name,low,high, or, as in SALib, "
    "a name and two numbers on each line."
)


def _from_json(data: Any, within: limits.Limits) -> FactorRows:
    if study.is_study(data):
        study.check_version(data)
    if isinstance(data, dict) and {"names", "bounds"} <= data.keys() and plain.is_plain(data):
        data = salib.rows_of_problem(data)
    rows = data.get("factors") if isinstance(data, dict) else data
    if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
        raise DesignError("The JSON is no study file, SALib problem or list of factors.")
    within.check_size(1, len(rows))
    plain.check(plain.is_plain(rows, 3), "The factors", "rows of plain cells")
    for row in rows:
        for column in row.keys() - COLUMNS:
            raise unknown("column", column, COLUMNS)
    return FactorRows(rows, list(range(1, len(rows) + 1)), [])


def from_workbook(book: xlsx_reader.Workbook, within: limits.Limits) -> FactorRows:
    named = book.named("factors")
    sheets = [named] if named else book.sheets
    fits = {sheet: factor_sheet.fit(head_of(book.grid(sheet).rows), "") for sheet in sheets}
    if not any(map(any, fits.values())):
        raise DesignError(_NO_TABLE)
    return factor_sheet.read(book.grid(max(fits, key=fits.__getitem__)), within)


def read_table(data: bytes, within: limits.Limits = limits.LIBRARY) -> FactorRows:
    """The rows as `read_rows` gives them, with their numbers and what was left out."""
    within.check_file(len(data))
    if data.startswith(npy.MAGIC):
        raise DesignError(_NO_TABLE)
    if data.startswith(xlsx_reader.MAGIC):
        found = from_workbook(xlsx_reader.Workbook(data, within), within)
    elif plain.is_json(text := decode(data)):
        found = _from_json(plain.parse(text), within)
    else:
        fits = {d: factor_sheet.fit(delimited.sample(text, d), d[0]) for d in delimited.DELIMITERS}
        if not any(map(any, fits.values())):
            raise DesignError(_NO_TABLE)
        best = max(fits, key=fits.__getitem__)
        found = factor_sheet.read(delimited.grid_with(text, best), within)
    if not found.rows:
        raise DesignError("The factor table has no factors.", "factors")
    return found


def read_rows(data: bytes, within: limits.Limits = limits.LIBRARY) -> list[dict[str, Any]]:
    """Each factor's filled cells by column, unchecked. Numbers are floats, and the rest is text."""
    return filled_cells(read_table(data, within).rows)


def filled_cells(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    return [{c: _cell(cell) for c, cell in row.items() if not is_blank(cell)} for row in rows]


def space_of(table: FactorRows) -> Space:
    factors: dict[str, Factor] = {}
    for number, row in zip(table.numbers, table.rows, strict=True):
        try:
            factor = Factor.from_row(row)
            if factors.setdefault(factor.name, factor) is not factor:
                raise DesignError(f"Two factors are named {shown(factor.name)}.", "name")
        except DesignError as error:
            raise DesignError(f"Row {number:,}: {error}", error.field) from None
    return Space(tuple(factors.values()))


def read_space(data: bytes, within: limits.Limits = limits.LIBRARY) -> Space:
    return space_of(read_table(data, within))


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return "|".join(map(str, value))
    if isinstance(value, Mapping):
        return " ".join(f"{name}={number}" for name, number in value.items())
    return value


def cells_of(rows: Iterable[Mapping[str, Any]]) -> list[list[Any]]:
    """A header and a row for each factor, with the usual columns and any others in use."""
    filled = filled_cells(rows)
    used = {"name", "type", "low", "high"}.union(*filled)
    columns = [column for column in COLUMNS if column in used]

    def short(cell: Any) -> Any:
        return int(cell) if isinstance(cell, float) and abs(cell) < 1e15 and cell % 1 == 0 else cell

    return [columns, *([short(row.get(column, "")) for column in columns] for row in filled)]


def write_rows(rows: Iterable[Mapping[str, Any]]) -> bytes:
    return delimited.join(cells_of(rows))
