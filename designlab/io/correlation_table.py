"""Correlations from a file: a matrix, whole or a triangle, or a list of pairs."""

import math
import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

from designlab.errors import DesignError, shown
from designlab.factors.correlation import FIELD, as_correlation, is_pair
from designlab.factors.space import Space
from designlab.io import delimited, npy, workbook
from designlab.io.text import AS_FOUND, Dialect, decode
from designlab.limits import LIBRARY, SPARE_LINES, Limits
from designlab.tables import numerals
from designlab.tables.grid import Row
from designlab.tables.names import name_key, split_unit

_NO_TABLE = (
    "The file holds no correlations. It needs a matrix under the factors' names, or a pair of "
    "names and a number on each line."
)
_FAILED = re.compile("#|inf", re.IGNORECASE)  # a formula that failed is not an empty cell


def _number(row: Row, cell: str) -> float:
    """No correlation has thousands, so either mark is decimal."""
    if numerals.is_missing(cell) and not _FAILED.search(cell):
        return math.nan
    if not (found := numerals.readings(cell)):
        raise DesignError(f"Row {row.number:,}: {shown(cell)} is not a number.", FIELD)
    return min(found.values(), key=abs)


def _pairs(rows: Sequence[Row], space: Space) -> Any:
    """Names as the factors spell them, with their values, for `as_correlation`."""
    known = {name_key(name): name for name in space.names} | {name: name for name in space.names}

    def spelt(cell: str) -> str:
        return (
            known.get(cell)
            or known.get(name_key(cell))
            or known.get(name_key(split_unit(cell)[0]), cell)
        )

    def is_name(cell: str) -> bool:
        return cell in space.names or not (numerals.is_number(cell) or numerals.is_missing(cell))

    def is_data(row: Row) -> bool:
        has_value = any(numerals.is_number(c) and not is_name(c) for c in row.cells)
        return has_value and not row.is_comment and len(row.filled) > is_name(row.filled[0])

    def pair(row: Row, first: str, second: str) -> tuple[str, str, float]:
        """Its value is the number nearest after the names: an index or a p-value is not."""
        at = row.filled.index(second)
        cell = next(c for c in (*row.filled[at:], *row.filled[at::-1]) if not is_name(c))
        return spelt(first), spelt(second), _number(row, cell)

    body = [row for row in rows if is_data(row)]
    if not body:
        raise DesignError(_NO_TABLE, FIELD)
    named = [[cell for cell in row.cells if is_name(cell)] for row in body]
    if all(len(names) >= 2 for names in named):
        listed = {row.number for row in body}
        for row in (row for row in rows if row.number not in listed and not row.is_comment):
            if sum(spelt(cell) in space.names for cell in row.cells) > 1:
                raise DesignError(f"Row {row.number:,}: the pair has no number.", FIELD)
        return [pair(row, *names[:2]) for row, names in zip(body, named, strict=True)]
    # Titles and footers may hold numbers too, but the matrix starts under the row of names.
    above = [row for row in rows if not is_data(row) and row.number < body[-1].number]
    header = max(
        above, key=lambda row: sum(spelt(c) in space.names for c in row.cells), default=None
    )
    if header is not None and not any(spelt(cell) in space.names for cell in header.cells):
        header = None
    body = [
        row
        for row in body
        if header is None or (row.number > header.number and row.cells != header.cells)
    ]
    start = min(next(k for k, cell in enumerate(row.cells) if cell) for row in body)
    is_labelled = all(is_name(row.cells[start]) for row in body)
    first = start + is_labelled
    labels = [spelt(row.cells[start]) for row in body] if is_labelled else []
    titles = [spelt(cell) for cell in header.filled] if header else labels
    titles = titles[bool(titles) and titles[0] not in space.names and len(titles) > len(body) :]
    matrix = [[_number(row, cell) for cell in row.cells[first : row.extent]] for row in body]
    width = len(titles) or len(body)
    if (
        len(labels or body) > width
        or (not labels and len(body) < width)
        or max(map(len, matrix)) > width
    ):
        size = f"{len(body):,} rows and {max(len(titles), *map(len, matrix)):,} columns"
        raise DesignError(f"A correlation matrix is square, and this has {size}.", FIELD)
    if not titles:
        return [[*row, *[math.nan] * (width - len(row))] for row in matrix]
    both = zip(labels or titles, matrix, strict=True)
    return {name: dict(zip(titles, row, strict=False)) for name, row in both}


def read_correlation(
    data: bytes, space: Space, dialect: Dialect = AS_FOUND, within: Limits = LIBRARY
) -> dict[tuple[str, str], float]:
    within.check_file(len(data))
    if data.startswith(npy.MAGIC):
        table = npy.table_of(data, within)
        return as_correlation(table.numbers(table.columns), space)
    if data.startswith(workbook.MAGIC):
        book = workbook.Workbook(data, within)
        sheets = (book.named("correlation"), *(s for s in book.sheets if any(book.grid(s).rows)))
        if (sheet := next(filter(None, sheets), None)) is None:
            raise DesignError("The workbook is empty.", FIELD)
        rows = book.grid(sheet).rows
    else:
        text = decode(data, dialect.encoding)[0]
        lines = [line for line in text.splitlines() if line.strip() and line[0] != "#"]
        if lines and all("=" in line and is_pair(line) for line in lines):
            return as_correlation(lines, space)
        rows = delimited.grid_of(text).rows
    most = len(space) ** 2 + SPARE_LINES
    if len(found := list(islice(rows, most + 1))) > most:
        raise DesignError(f"The file has too many rows for {len(space):,} factors' pairs.", FIELD)
    return as_correlation(_pairs(found, space), space)
