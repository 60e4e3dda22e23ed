"""Each factor's row, from a table as people and other tools write it."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any

from designlab import limits
from designlab.errors import DesignError, shown
from designlab.factors.cells import is_blank, items, spelt
from designlab.factors.distributions import scipy_family
from designlab.factors.rows import COLUMNS, NUMBER_COLUMNS, TYPES, kind_of
from designlab.factors.rows import columns_of as columns_of_type
from designlab.tables import numerals, salib
from designlab.tables.factor_sheet import Sheet, footer_start
from designlab.tables.factor_titles import (
    COMMON,
    LOOSE,
    SURE,
    VALUES,
    columns_for,
    found_in,
    is_complete,
    meaning,
)
from designlab.tables.grid import Row, passed_over, ragged
from designlab.tables.names import left_out, name_key, some, split_unit
from designlab.tables.numerals import is_number

_LOG = re.compile(
    r"true|t|yes|y|ja|wahr|x|1\.0|10?|ln|log(10|2|arithmic|-?uniform)?", re.IGNORECASE
)
_LINEAR = re.compile(r"|false|f|no|n|nein|falsch|0|0\.0|-|none|lin(ear)?|uniform", re.IGNORECASE)
_LISTS = ("levels", "weights", "data")
_EMPTY = ("NA", "NaN", "nan")
_BETWEEN = (r"\.\.+|…|–|\bto\b|;|,\s", ",", r"(?<=\d)\s*-")


@dataclass(frozen=True)
class FactorRows:
    rows: list[dict[str, Any]]
    places: list[str]  # where each row is in the file
    notes: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)  # the titles of columns
    is_unsure: bool = False  # of its decimal mark
    is_stored: bool = False  # by designlab, in a study file or workbook


@contextmanager
def at(place: str, ignored: Sequence[str] = ()) -> Iterator[None]:
    """Make a refusal name its row, and the columns that may hold what it lacks."""
    try:
        yield
    except DesignError as error:
        unread = f" These columns were ignored: {some(ignored)}." if ignored else ""
        raise DesignError(f"{place}: {error}{unread}", error.field) from None


def _is_comment(row: Row, is_salib: bool) -> bool:
    """In SALib any # starts a comment. Elsewhere a factor may be named '#1' or '# of wells'."""
    first = row.cells[0]
    if is_salib:
        return first.startswith("#")
    is_typed = row.is_data or any(cell in TYPES for cell in row.cells[1:])
    return first.partition(" ")[0] == "#" and not is_typed


def _check_columns(sheet: Sheet, columns: list[str], ignored: list[str]) -> None:
    if "name" in columns and {"type", "data", *VALUES}.intersection(columns):
        return
    lack = "columns for the values, such as low and high, or mean and sd"
    if "name" not in columns and is_complete(set(columns)):
        lack = "a column headed name"
    unknown = f" These columns were ignored: {some(ignored)}." if ignored else ""
    title = " If that row is a title, start it with #." * (not found_in(sheet.titles, SURE))
    raise DesignError(f"The factor table's header needs {lack}.{unknown}{title}", "header")


def _cells(row: Row, columns: list[str], is_salib: bool, delimiter: str) -> dict[str, Any]:
    """A row's filled cells by column, up to any comment. R writes NA where none applies."""
    first = 3 if is_salib else len(columns)
    ends = (k for k, cell in enumerate(row.cells) if k >= first and cell.startswith("#"))
    cells = row.cells[: next(ends, None)]
    if delimiter and any(cells[len(columns) :]):
        raise ragged(Row(row.number, cells), len(columns), delimiter)
    pairs = ((column, cell) for column, cell in zip(columns, cells, strict=False) if column)
    filled = {column: cell for column, cell in pairs if cell}
    is_labelled = "levels" in filled and filled.get("when", "NA") not in _EMPTY
    words = ("name", *["otherwise"] * is_labelled)
    return {c: cell for c, cell in filled.items() if c in words or cell not in _EMPTY}


def _drop_remarks(rows: list[dict[str, Any]], titles: Mapping[str, str]) -> list[str]:
    """Beside a low and a high, a column such as Average only describes them. Returns its title."""
    doubtful = {c for c in ("levels", "mean", "sd") if not found_in([titles.get(c, "")], SURE)}
    dropped = {}
    for row in (row for row in rows if {"low", "high"} <= row.keys()):
        is_normal = {"type", "mean", "sd"} <= row.keys() and "norm" in row["type"].lower()
        counts = {"levels"} if row.get("levels", "").isdecimal() else set()
        for column in row.keys() & {"bounds", *counts, *(() if is_normal else doubtful)}:
            dropped[titles.get(column, column)] = row.pop(column)
    return sorted(dropped)


def _drop_common(row: dict[str, Any]) -> list[str]:
    """Cells such as a range's nominal value only describe the factor. Returns their columns."""
    used = columns_of_type(kind_of(row))
    idle = [column for column in COMMON if column in row and column not in used]
    idle += ["step"] * ("step" in used and numerals.readings(row.get("step", "1")).get(".") == 0)
    for column in idle:
        del row[column]
    return idle


def _in_our_words(row: dict[str, Any]) -> dict[str, Any]:
    """Without the columns and spellings that only other tools have."""
    if "levels" in row and "|" not in row["levels"]:
        text = row["levels"].strip("[]{}()")
        mark = next((mark for mark in (";", ", ") if mark in text), ",")
        is_spaced = " " in text and all(map(is_number, text.split()))
        labels = text.split() if is_spaced else text.split(mark)
        row["levels"] = "|".join(label.strip().strip("'\"") for label in labels)
    if bounds := row.pop("bounds", "").strip("[]()"):
        pairs = (pair for mark in _BETWEEN if len(pair := re.split(mark, bounds)) == 2)
        row |= zip(("low", "high"), map(str.strip, next(pairs, [bounds])), strict=False)
    if (distribution := row.pop("distribution", "")) and kind_of(row) == "uniform":
        row["type"] = distribution
    kind = kind_of(row)
    if (
        distribution
        and kind != "categorical"
        and kind_of({**row, "type": distribution}) not in (kind, "uniform")
    ):
        raise DesignError(f"A factor of the type {kind} cannot be {shown(distribution)} too.")
    if params := [f"{c}={row.pop(c)}" for c in ("loc", "scale") if c in row]:
        row["params"] = " ".join([row.get("params", ""), *params]).strip()
    if kind == "normal" and not {"mean", "sd"} & row.keys():
        row = {{"mu": "mean", "sigma": "sd"}.get(c, c): cell for c, cell in row.items()}
    if _LOG.fullmatch(log := row.pop("log", "")) and kind not in ("loguniform", "lognormal"):
        if kind not in TYPES:
            scipy_family(kind, TYPES)  # an unknown type is the first fault
        if kind != "uniform":
            raise DesignError(f"Only a uniform factor can have a log scale, and this is {kind}.")
        row["type"] = "loguniform"
    elif not _LOG.fullmatch(log) and not _LINEAR.fullmatch(log):
        raise DesignError(f"The log scale must be true or false, not {shown(log)}.")
    return row


def _numeric_cells(row: Mapping[str, Any]) -> dict[str, list[str]]:
    """By column, the texts that should be numbers."""
    kind = "uniform"
    with suppress(DesignError):
        kind = kind_of(row)
    columns = [*NUMBER_COLUMNS, "decimals", "value", "weights", "data"]
    columns += ["levels"] * (kind == "discrete") + ["otherwise"] * (kind != "categorical")
    return {c: items(row[c]) if c in _LISTS else [row[c]] for c in columns if c in row}


def _with_numbers(row: dict[str, Any], notation: numerals.Notation, where: str) -> dict[str, Any]:
    """Cells that are numbers become floats. The others are left for the checks."""

    def number(cell: str, column: str) -> Any:
        if math.isfinite(value := notation.value(cell)):
            return int(value) if column == "decimals" and value % 1 == 0 else value
        if math.isnan(value) and numerals.readings(cell):
            raise numerals.refusal(f"{where}, column '{column}'", cell)
        return cell

    for column, cells in _numeric_cells(row).items():
        numbers = [number(cell, column) for cell in cells]
        row[column] = numbers if column in _LISTS else numbers[0]
    return row


def _is_own_type(word: str) -> bool:
    return word.isprintable() and kind_of({"type": word[:40]}) in TYPES


def columns_of(sheet: Sheet) -> list[str]:
    """Our column for each of the sheet's, or ''."""
    if not sheet.titles:
        return list(salib.COLUMNS)
    columns = columns_for(sheet.titles)
    rows = [row.cells for row in sheet.below if len(row.filled) > 1 and not row.is_comment]
    cells = [*islice(zip_longest(*rows, fillvalue=""), len(columns)), *[()] * len(columns)]
    for k, title in enumerate(sheet.titles):
        rank, meant = meaning(title) or (None, "")
        are_names = len({*cells[k]} - {""}) == len(rows) and not any(map(is_number, cells[k]))
        filled = {*cells[k]} - {""}
        if name_key(title) in ("loc", "scale") and "loc" in sheet.titles:
            columns[k] = name_key(title)
        elif meant == "log":
            words = filled if rank == SURE else (cell for cell in filled if not is_number(cell))
            columns[k] *= any(map(_LOG.fullmatch, words)) or all(map(_LINEAR.fullmatch, filled))
        elif meant == "type" and (rank == LOOSE or not columns[k]):
            is_type = "dist" in title.lower() or all(map(_is_own_type, filled))
            columns[k] = (columns[k] or "distribution") * is_type
        elif not columns[k] and "name" not in columns and are_names:
            columns[k] = "name"
    return columns


def read(
    sheet: Sheet, within: limits.Limits, decimal: str | None, chosen: Sequence[str] | None = None
) -> FactorRows:
    """`chosen` stands in for `columns_of` the sheet."""
    delimiter, is_salib = sheet.delimiter, not sheet.titles and not chosen
    columns = list(chosen or columns_of(sheet))
    ignored = [t for t, column in zip(sheet.titles, columns, strict=False) if t and not column]
    _check_columns(sheet, columns, ignored)
    body = [row for row in sheet.below if not _is_comment(row, is_salib)]
    end = footer_start(body, columns.index("name"), delimiter)
    within.check_size(1, end)
    rows = [_cells(row, columns, is_salib, delimiter) for row in body[:end]]
    groups = [row.pop("group") for row in rows if "group" in row]
    ignored += ["group"] * bool(groups)
    places = [f"{sheet.word} {row.number:,}" for row in body[:end]]
    if not is_salib:
        titles = dict(zip(columns, sheet.titles, strict=False))
        ignored += _drop_remarks(rows, titles)
        for k, place in enumerate(places):
            with at(place, ignored):
                rows[k] = _in_our_words(rows[k])
                idle = (titles.get(column, column) for column in _drop_common(rows[k]))
                ignored += [title for title in idle if title not in ignored]
                unread = (x for c, x in zip(columns, body[k].cells, strict=False) if not c)
                is_bare = kind_of(rows[k]) not in TYPES and not VALUES & rows[k].keys()
                if is_bare and any(map(is_number, unread)):
                    raise DesignError("Its type has no params, such as 'loc=5 scale=2'.")
    elif not any("type" in row for row in rows):
        salib.check_groups(groups)
    numeric = (cells for row in rows for c, cells in _numeric_cells(row).items() if c != "decimals")
    own = numerals.marks_in(cell for cells in numeric for cell in cells)
    others = (x for r in body for c, x in zip(columns, r.cells, strict=False) if not c)
    notation = numerals.Notation(own, numerals.marks_in(others), delimiter, decimal)
    for k, place in enumerate(places):
        row = _with_numbers(rows[k], notation, place)
        if is_salib:
            with at(place):
                numbers = [row.get("low", ""), row.get("high", "")]
                rows[k] = salib.row_of(row.get("name", ""), numbers, row.get("type", ""))
    notes = [*sheet.notes, *notation.assumed]
    pairs = zip(sheet.titles, columns, strict=False)
    if odd := [t for t, c in pairs if c in NUMBER_COLUMNS and split_unit(t)[1].strip("+-−1")]:
        notes.append(
            f"The numbers under {some(odd)} were taken as they stand, whatever the brackets say."
        )
    labelled = (row for row in rows if "levels" in row and "type" not in row)
    if numbered := [
        row.get("name", "") for row in labelled if all(map(is_number, row["levels"].split("|")))
    ]:
        notes.append(
            f"The levels of {some(numbered)} were read as labels, with no order. For numbers, give "
            "the type discrete."
        )
    notes += left_out(
        "cells beyond the factor table in row",
        [r.number for r in body if any(r.cells[len(columns) :])],
    )
    notes += passed_over([row for row in sheet.above if not row.is_comment], "above the factors")
    notes += passed_over([r for r in sheet.below if _is_comment(r, is_salib)], "as a comment")
    notes += passed_over(body[end:], "below the factors")
    notes += left_out("factor table's column", ignored)
    return FactorRows(
        [{c: r[c] for c in COLUMNS if c in r} for r in rows],
        places,
        notes,
        ignored,
        bool(notation.assumed),
    )


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return spelt(value)
    if isinstance(value, Mapping):
        return " ".join(f"{name}={number}" for name, number in value.items())
    return value


def filled_cells(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    return [{c: _cell(cell) for c, cell in row.items() if not is_blank(cell)} for row in rows]


def cells_of(rows: Iterable[Mapping[str, Any]]) -> list[list[Any]]:
    """A header and a row for each factor, with the usual columns and any others in use."""
    filled = filled_cells(rows)
    used = {"name", "type", "low", "high"}.union(*filled)
    columns = [column for column in COLUMNS if column in used]

    def short(cell: Any) -> Any:
        return int(cell) if isinstance(cell, float) and abs(cell) < 1e15 and cell % 1 == 0 else cell

    return [columns, *([short(row.get(column, "")) for column in columns] for row in filled)]
