"""A design from the bytes of a file in any format."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design, Source, with_columns
from designlab.errors import DesignError, shown
from designlab.factors.constraints import parse_all
from designlab.factors.correlation import as_correlation, lines_of
from designlab.factors.space import Space
from designlab.factors.undeclared import undeclared
from designlab.factors.weight import checked_weight
from designlab.io import dakota, delimited, factor_table, npy, study, workbook
from designlab.io.text import AS_FOUND, Dialect, decode
from designlab.limits import LIBRARY, Limits
from designlab.options import Choice
from designlab.run.selection import Candidates
from designlab.tables import columns as choice
from designlab.tables import responses, with_factors, without_factors
from designlab.tables.candidates import candidates_in
from designlab.tables.grid import head_of
from designlab.tables.layout import Wanted, hits
from designlab.tables.names import UNIT_PREFIX, Loss, left_out, name_key, some, split_unit
from designlab.tables.numerals import is_missing, is_number
from designlab.tables.table import Column, Table, table_of

RANGES = Choice(
    "ranges",
    None,
    "What the values are: spread over the ranges observed in the file, unit coordinates, levels, "
    "or the factors' physical values.",
    choices=("observed", "unit", "levels", "physical"),
)
_LDDATA = re.compile(r"\s*#\s*(dnet|lattice)\s*\n")
_LDDATA_USES = {"dnet": "niederreiter_xing as matrices", "lattice": "good_lattice as vector"}


def checked_names(columns: Any, field: str = "columns") -> list[str] | None:
    if columns is None:
        return None
    given = columns.split(",") if isinstance(columns, str) else columns
    names = list(given) if isinstance(given, Iterable) else []
    if not names or not all(isinstance(name, str) and name.strip() for name in names):
        raise DesignError(f"{field} must be a list of names, not {shown(columns)}.", field)
    return [name.strip() for name in names]


def checked_ranges(ranges: Any, factors: Space | None) -> str | None:
    ranges = RANGES.check(ranges)
    if ranges == "observed" and factors is not None:
        raise DesignError("Give the factors or the observed ranges, not both.", "ranges")
    if ranges == "physical" and factors is None:
        raise DesignError("Physical values need their factors. Give those too.", "factors")
    return ranges


def _from_table(
    table: Table,
    space: Space | None,
    ranges: str | None,
    names: list[str] | None,
    within: Limits,
    stored: Sequence[str] | None = None,
) -> Design:
    """Given the names of the `stored` responses, it reads results too."""
    if space is None:
        design, used, notes = without_factors.read(table, ranges, names, within)
    else:
        within.check_size(len(table.rows), len(space))
        design, used, notes = with_factors.read(table, space, ranges, names)
    could_be_a_factor = space is None and names is None and ranges in ("observed", "levels")
    if could_be_a_factor and (column := choice.slice_column(table, used)):
        advice = "If it is a factor, name it under columns."
        notes.append(f"{shown(column.header)} was read as each run's slice. {advice}")
    runs, said = choice.run_numbers(table, used)
    columns = {} if stored is None else responses.response_columns(table, used, stored)
    results, unread = responses.readable(table, columns, stored or ())
    left = choice.unused(table, [*used, *columns.values()])
    return with_columns(
        design,
        warnings=(*table.notes, *left, *unread, *said, *notes),
        runs=runs,
        slices=choice.slice_numbers(table, used),
        validation=choice.validation_runs(table, used),
        results=results,
    )


def _as_table(design: Design) -> Table:
    """A design as its CSV would have it, marked as unit coordinates if it has no factors."""
    prefix = UNIT_PREFIX * design.factors.is_default
    columns = [
        Column(k, prefix + factor.name, ["\0".join(factor.cells(values))])
        if factor.labels
        else Column(k, prefix + factor.name, numbers=values)
        for k, (factor, values) in enumerate(
            zip(design.factors, design.table.values.T, strict=True), 1
        )
    ]
    return Table(
        [*columns, Column(design.p + 1, "run", numbers=design.runs.astype(float))], design.runs
    )


def _refitted(own: Design, space: Space | None, names: list[str] | None, within: Limits) -> Design:
    """A design that came with its factors, when the user gave others or picked some."""
    if names is None and space in (None, own.factors):
        return own
    table = _as_table(own)
    if space is None:
        picked = choice.picked(table, names or [])
        places = [column.place - 1 for column in picked if column.place <= own.p]
        if places == list(range(own.p)):
            return own
        space = Space(tuple(own.factors[k] for k in places))
        design = Design(own.points[:, places], factors=space, values=own.table.values[:, places])
        notes = choice.unused(table, picked)
    else:
        if own.factors.is_default and names is None and len(space) == own.p:
            names = own.names
        design = _from_table(table, space, "physical", names, within)
        notes = [*design.warnings]
        if not own.factors.is_default:
            notes.append("The file's own factors differ from those given, which were used.")
    constraints = []
    for text in own.constraints:
        with suppress(DesignError):
            constraints += [constraint.text for constraint in parse_all(text, space)]
    notes += left_out("constraint", [text for text in own.constraints if text not in constraints])
    correlation: dict[tuple[str, str], float] = {}
    for pair, value in own.correlation.items():
        with suppress(DesignError):
            correlation |= as_correlation({pair: value}, space)
    lost = {
        pair: x for pair, x in own.correlation.items() if not {pair, pair[::-1]} & {*correlation}
    }
    notes += left_out("correlation", lines_of(lost))
    weight = None
    with suppress(DesignError):
        weight = checked_weight(own.weight, space)
    notes += left_out("weight", [own.weight] if own.weight and not weight else [])
    same = np.array_equal(design.points, own.points)
    return with_columns(
        own if same else design,
        factors=space,
        values=design.table.values,
        constraints=tuple(constraints),
        correlation=correlation,
        weight=weight,
        candidates=None,
        **own.table.record,
        warnings=(*(w for w in own.warnings if same or isinstance(w, Loss)), *notes),
    )


def _wanted(space: Space | None, names: Sequence[str] | None) -> Wanted:
    labels = (label for factor in space or () for label in factor.labels)
    return Wanted.of([*(space.names if space else ()), *(names or ())], labels)


def _design_sheet(book: workbook.Workbook, wanted: Wanted, within: Limits) -> Table:
    """The sheet named design, or else the first that names the most factors and has numbers."""
    heads = {sheet: head_of(book.grid(sheet).rows)[:50] for sheet in book.sheets}
    if not (filled := [sheet for sheet, head in heads.items() if head]):
        raise DesignError("The workbook is empty.")

    def merit(sheet: str) -> tuple[int, ...]:
        numeric = sum(any(map(is_number, row.cells)) for row in heads[sheet])
        named = max(hits(row, wanted.names) for row in heads[sheet])
        is_other = sheet.strip().lower() in workbook.SHEETS[1:]
        return sheet == book.named("design"), not is_other, named, min(numeric, 4)

    best = max(filled, key=merit)
    ours = workbook.SHEETS if book.is_ours else ()
    others = [sheet for sheet in (*filled, *book.unread) if sheet != best and sheet not in ours]
    grid = replace(
        book.grid(best), notes=[*left_out("sheet", others, f"{shown(best)} was read"), *book.notes]
    )
    return table_of(grid, wanted, within)


def _own_workbook(book: workbook.Workbook, dialect: Dialect, within: Limits) -> Design:
    try:
        factors = factor_table.from_workbook(book, within, dialect)
        space = factor_table.space_of(factors)
    except DesignError as error:
        message = f"The workbook's factors sheet cannot be read. {error}"
        raise DesignError(message, error.field, error.fixes) from None
    table = _design_sheet(book, _wanted(space, None), within)
    table = replace(table, notes=table.notes + factors.notes, decimal=dialect.decimal)
    design = _from_table(table, space, "physical", None, within, workbook.responses_of(book))
    return workbook.with_recipe(design, book)


def opened(data: bytes, dialect: Dialect, within: Limits, wanted: Wanted) -> Design | Table:
    """A design if the file has its own factors, and otherwise its columns."""
    within.check_file(len(data))
    if data.startswith(npy.MAGIC):
        return npy.table_of(data, within)
    if data.startswith(workbook.MAGIC):
        if (book := workbook.Workbook(data, within)).is_ours:
            return _own_workbook(book, dialect, within)
        table, notes = _design_sheet(book, wanted, within), list[str]()
    else:
        if (has_plain_lines := b"\0" not in data[:99] and b"\n" in data) and not is_study(data):
            delimited.check_length(data, dialect.encoding, within)
        text, notes = decode(data, dialect.encoding)
        if study.is_json(text):
            design = study.from_plain(study.parse(text, within), within)
            return replace(design, warnings=(*notes, *design.warnings)) if notes else design
        if kind := _LDDATA.match(text):
            raise DesignError(
                f"This LDData {kind[1]} file is a rule for making points, not a design. Give it "
                f"to {_LDDATA_USES[kind[1]]}."
            )
        if not has_plain_lines:  # as in UTF-16
            delimited.check_length(text.encode(), None, within)
        table = table_of(delimited.grid_of(text), wanted, within)
    return replace(
        dakota.own_columns_read(table), notes=notes + table.notes, decimal=dialect.decimal
    )


def read_design(
    data: bytes,
    factors: Space | None = None,
    ranges: str | None = None,
    columns: Sequence[str] | None = None,
    within: Limits = LIBRARY,
    dialect: Dialect = AS_FOUND,
    path: str | os.PathLike[str] | None = None,
    stored: Sequence[str] | None = None,
) -> Design:
    """What was left out or assumed is in the design's warnings. It remembers any `path`.

    Unless `stored` is None, a plain table's other columns of numbers are results.
    """
    ranges, names = checked_ranges(ranges, factors), checked_names(columns)
    found = opened(data, dialect, within, _wanted(factors, names))
    return design_of(found, factors, ranges, names, within, path, stored)


def losses_in(design: Design) -> list[str]:
    """Of a design that was just `opened`, the warnings about what it lacks of its file."""
    return [str(warning) for warning in design.warnings if isinstance(warning, Loss)]


def design_of(
    found: Design | Table,
    factors: Space | None,
    ranges: str | None,
    names: list[str] | None,
    within: Limits = LIBRARY,
    path: str | os.PathLike[str] | None = None,
    stored: Sequence[str] | None = None,
) -> Design:
    """The rest of `read_design`, for a file that is `opened` and arguments that are in order."""
    if isinstance(found, Design):
        design = _refitted(found, factors, names, within)
    else:
        design = _from_table(found, factors, ranges, names, within, stored)
    source = None if path is None else Source(os.path.realpath(path), tuple(losses_in(design)))
    return replace(design, warnings=tuple(map(str, design.warnings)), source=source)


def with_ties_noted(design: Design) -> Design:
    """With a warning, if someone else's runs are correlated or a mixture, and do not say so."""
    if design.recipe or design.correlation or design.constraints:
        return design
    notes = undeclared(design.factors, design.table.values, ())
    return replace(design, warnings=tuple(dict.fromkeys((*design.warnings, *notes))))


def read_candidates(
    data: bytes,
    columns: Sequence[str] | None = None,
    within: Limits = LIBRARY,
    dialect: Dialect = AS_FOUND,
) -> Candidates:
    """A table to choose rows from. A design that has its own factors keeps them."""
    names = checked_names(columns)
    if isinstance(found := opened(data, dialect, within, _wanted(None, names)), Table):
        return candidates_in(found, names, within)
    design = _refitted(found, None, names, within)
    return Candidates(design.factors, design.table.values)


def read_measurements(data: bytes, name: str, within: Limits = LIBRARY) -> Floats:
    """The numbers in a file's one column of them, or in that which has this name."""
    found = opened(data, AS_FOUND, within, _wanted(None, [name]))
    table = _as_table(found) if isinstance(found, Design) else found
    numeric = [column for column in choice.candidates(table) if column.kind == "numbers"]
    if len(numeric) > 1 and choice.counts_the_rows(numeric[0]):
        del numeric[0]
    named = [c for c in table.columns if name_key(split_unit(c.header)[0]) == name_key(name)]
    if len(columns := named or numeric) != 1:
        seen = (
            f"the columns {some([c.name for c in columns])}" if columns else "no column of numbers"
        )
        raise DesignError(f"It has {seen}. Give a file with one, or with one named {shown(name)}.")
    (column,), cells = columns, np.array(columns[0].cells())
    filled = np.array([not is_missing(cell) for cell in cells])
    kept = replace(column, packed=["\0".join(cells[filled])], numbers=None)
    return replace(table, columns=[kept], rows=table.rows[filled]).numbers([kept])[:, 0]


def bare_columns(data: bytes, dialect: Dialect) -> list[str] | None:
    """The names of the columns that could be factors, unless the file has its own factors."""
    found = opened(data, dialect, LIBRARY, _wanted(None, None))
    return [c.name for c in choice.candidates(found)] if isinstance(found, Table) else None


def is_study(data: bytes) -> bool:
    """Whether a file that `read_design` accepts is a study file."""
    return study.is_json(data[:4096].translate(None, b"\0\xef\xbb\xbf\xfe\xff").decode("latin-1"))
