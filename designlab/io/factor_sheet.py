"""Find the factor table among rows of cells, and name its columns."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import Any

from designlab import limits
from designlab.errors import DesignError, shown
from designlab.factors.rows import COLUMNS, NUMBER_COLUMNS, TYPES
from designlab.io import numerals, salib
from designlab.io.grid import Grid, Row, passed_over, ragged
from designlab.io.text import left_out, name_key

_OTHER_NAMES = {
    "name": "names factor factorname parameter parametername variable variablename input",
    "type": "kind distribution dist dists",
    "low": "min minimum lower lowerbound lowerlimit lowlevel lb lo from",
    "high": "max maximum upper upperbound upperlimit highlevel ub hi to",
    "sd": "std stdev stddev standarddeviation",
    "levels": "labels categories",
    "unit": "units",
    "group": "groups groupname",
}
_COLUMN_OF = {column: column for column in (*COLUMNS, "group")} | {
    other: column for column, others in _OTHER_NAMES.items() for other in others.split()
}


@dataclass(frozen=True)
class FactorRows:
    rows: list[dict[str, Any]]
    numbers: list[int]  # each row's number in the file
    notes: list[str]


def _titles(row: Row, delimiter: str) -> list[str]:
    return row.cells[delimiter == " " and row.cells[0] in ("#", "%") :]


def _is_header(row: Row, delimiter: str) -> bool:
    found = {_COLUMN_OF.get(name_key(cell)) for cell in _titles(row, delimiter)} - {None}
    is_prose = delimiter == " " and 2 * len(found) < len(row.cells) - 1
    return "name" in found and len(found) > 1 and not is_prose


def _is_salib(row: Row) -> bool:
    cells = row.cells[: row.extent]
    return len(cells) >= 3 and [*map(numerals.is_number, cells[:3])] == [False, True, True]


def fit(rows: Iterable[Row], delimiter: str) -> tuple[int, int]:
    """How much these rows look like a factor table; (0, 0) if not at all."""
    head = list(rows)
    titles = (_titles(row, delimiter) for row in head if _is_header(row, delimiter))
    known = max((sum(name_key(cell) in _COLUMN_OF for cell in row) for row in titles), default=0)
    return known, 0 if known else sum(_is_salib(row) for row in head if not row.is_comment)


def _columns(titles: list[str]) -> list[str | None]:
    """The factor table's column for each title. Its own names go before their synonyms."""
    keys = [name_key(title) for title in titles]
    columns = [
        None if key != column and column in keys else column
        for key, column in zip(keys, map(_COLUMN_OF.get, keys), strict=True)
    ]
    for title, key, column in zip(titles, keys, columns, strict=True):
        if column and columns.count(column) > 1:
            raise DesignError(f"The factor table has two columns for {column}. Remove one.")
        free = [other for other in COLUMNS if other not in columns] if not column else []
        for close in get_close_matches(key[:40], free, n=1, cutoff=0.85):
            raise DesignError(f"Unknown column {shown(title)}. Did you mean '{close}'?")
    return columns


def _is_remark(row: Row, width: int, name_place: int, set_apart: bool, delimiter: str) -> bool:
    """Whether a row below the factors is a footer, and not a factor that lacks its cells."""
    filled = row.filled
    if any("|" in cell or cell.lower() in TYPES for cell in filled[1:]):
        return False
    if filled[0].endswith(":") or (len(filled) == 1 and " " in filled[0]):
        return True
    numbers = sum(map(numerals.is_number, filled[1:]))
    if delimiter == " " and len(filled) > 1:
        is_prose = not any(map(numerals.is_number, filled[name_place + 1 : name_place + 3]))
        return is_prose and (set_apart or len(filled) != width)
    return set_apart and not numbers


def _is_total(row: Row, above: list[Row]) -> bool:
    """Whether a row adds up those above it. A factor may also be named Total."""

    def value(other: Row, k: int) -> float:
        return min(numerals.readings("".join(other.cells[k : k + 1])).values(), key=abs, default=0)

    if name_key(row.filled[0]).rstrip(":") not in ("total", "totals", "sum") or len(above) < 2:
        return False
    places = [k for k, cell in enumerate(row.cells) if numerals.is_number(cell)]
    return not any(cell in TYPES for cell in row.cells) and all(
        math.isclose(value(row, k), sum(value(other, k) for other in above), rel_tol=1e-3)
        for k in places
    )


def _footer_start(body: list[Row], name_place: int, delimiter: str) -> int:
    end, width = len(body), len(body[0].filled) if body else 0
    while end > 1 and _is_remark(body[end - 1], width, name_place, True, delimiter):
        end -= 1
    while end < len(body) and not _is_remark(
        body[end], width, name_place, body[end].number > body[end - 1].number + 1, delimiter
    ):
        end += 1
    return end - (end > 0 and _is_total(body[end - 1], body[: end - 1]))


def _is_comment(row: Row, is_salib: bool) -> bool:
    """In SALib any # starts a comment. Elsewhere a factor may be named '#1' or '# of wells'."""
    first = row.cells[0]
    if is_salib:
        return first.startswith("#")
    return first.partition(" ")[0] == "#" and not any(cell in TYPES for cell in row.cells[1:])


def _cells(row: Row, columns: list[str | None], is_salib: bool, delimiter: str) -> dict[str, Any]:
    """A row's filled cells by column, up to any comment at its end."""
    first = 3 if is_salib else len(columns)
    ends = (k for k, cell in enumerate(row.cells) if k >= first and cell.startswith("#"))
    cells = row.cells[: next(ends, None)]
    if delimiter and any(cells[len(columns) :]):
        raise ragged(Row(row.number, cells), len(columns), delimiter)
    return _without_missing({c: x for c, x in zip(columns, cells, strict=False) if c and x})


def _resolved(rows: list[dict[str, Any]], numbers: list[int], delimiter: str) -> None:
    """Turn the cells that are numbers into floats, and leave the others for the checks."""
    places = [
        (k, c) for k, row in enumerate(rows) for c in (*NUMBER_COLUMNS, "decimals") if c in row
    ]
    notation = numerals.Notation(
        frozenset(numerals.marks_in(rows[k][column] for k, column in places)), delimiter
    )
    for k, column in places:
        cell = rows[k][column]
        if math.isfinite(value := notation.value(cell, set())):
            rows[k][column] = int(value) if column == "decimals" and value % 1 == 0 else value
        elif math.isnan(value) and numerals.readings(cell):
            where = f"Row {numbers[k]:,}, column '{column}'"
            raise DesignError(f"{where}: {shown(cell)} {numerals.fault(cell)}.")


def _without_missing(row: dict[str, Any]) -> dict[str, Any]:
    """R writes NA in every cell that does not apply. A name stays text."""
    return {c: cell for c, cell in row.items() if c == "name" or cell not in ("NA", "NaN", "nan")}


def _from_salib(row: dict[str, Any], number: int) -> dict[str, Any]:
    if "type" not in row and row.get("group") in (*salib.TYPES, *TYPES):
        raise DesignError(
            f"Row {number:,}: {shown(row['group'])} looks like a distribution, but a SALib "
            "list has a group there. Put a group before it, or add a header."
        )
    try:
        numbers = [row.get("low", ""), row.get("high", "")]
        return salib.row_of(row.get("name", ""), numbers, row.get("type", ""))
    except DesignError as error:
        raise DesignError(f"Row {number:,}: {error}") from None


def read(grid: Grid, within: limits.Limits) -> FactorRows:
    delimiter, most = grid.delimiter, within.factors + limits.SPARE_LINES
    lines = list(islice(grid.rows, most + 1))
    if len(lines) > most:
        raise DesignError(f"{within.where} takes at most {within.factors:,} factors.", "factors")
    headers = [k for k, row in enumerate(lines) if _is_header(row, delimiter)]
    if headers:
        place = max(headers, key=lambda k: (fit([lines[k]], delimiter), not lines[k].is_comment))
        titles = _titles(lines[place], delimiter)
        columns, above, below = _columns(titles), lines[:place], lines[place + 1 :]
        is_salib = columns == [*salib.COLUMNS[: len(columns)]] and (
            lines[place].is_comment or "group" in columns
        )
        below = [row for row in below if row.cells != lines[place].cells]
    else:
        place = next(k for k, row in enumerate(lines) if _is_salib(row) and not row.is_comment)
        while place and any(map(numerals.is_number, lines[place - 1].cells[1:3])):
            if not 2 <= lines[place - 1].extent <= lines[place].extent:
                break
            place -= 1  # a factor with a bad cell
        above, below, is_salib = lines[:place], lines[place:], True
    if is_salib:
        titles, columns = list(salib.COLUMNS), list(salib.COLUMNS)
    body = [row for row in below if not _is_comment(row, is_salib)]
    end = _footer_start(body, columns.index("name"), delimiter)
    within.check_size(1, end)
    rows = [_cells(row, columns, is_salib, delimiter) for row in body[:end]]
    numbers = [row.number for row in body[:end]]
    _resolved(rows, numbers, delimiter)
    unused = [title for title, column in zip(titles, columns, strict=True) if title and not column]
    unused += ["group"] * any("group" in row for row in rows)
    if is_salib:
        rows = list(map(_from_salib, rows, numbers))
    notes = passed_over([row for row in above if not row.is_comment], "above the factors")
    notes += passed_over([row for row in below if _is_comment(row, is_salib)], "as a comment")
    notes += passed_over(body[end:], "below the factors")
    notes += left_out("factor table's column", unused)
    return FactorRows([{c: row[c] for c in COLUMNS if c in row} for row in rows], numbers, notes)
