"""A table's responses: which columns they are, and which runs are done, pending or failed."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.design import Design
from designlab.errors import DesignError, shown
from designlab.factors import cells as factor_cells
from designlab.results import Results, runs_in_words
from designlab.tables import columns as choice
from designlab.tables.matching import numbers_among, places_of
from designlab.tables.names import OWN_COLUMNS, left_out, name_key, some
from designlab.tables.numerals import is_number
from designlab.tables.table import Column, Table

_FAILED = re.compile(
    r"fail(ed|ure)?|error|crash(ed)?|diverged|time(d )?out|killed|aborted|not converged"
    r"|[+-]?nan(\(ind\))?|[+-]?inf(inity)?|#n/a|#[a-z/0]+[!?]",
    re.I,
)
_SOUND = re.compile(
    r"ok|done|success(ful)?|succeeded|completed?|finished|converged|pass(ed)?", re.I
)
_PENDING = re.compile(r"|pending|n/?a|<na>|null|none|[?*–—-]", re.I)


def _matching(pattern: re.Pattern[str], column: Column) -> Bools:
    return np.array([bool(pattern.fullmatch(cell)) for cell in column.cells()])


def _is_response(column: Column) -> bool:
    """Numbers, even if a few are spoilt, or nothing but failures."""
    said = [cell for cell in column.cells() if not _PENDING.fullmatch(cell)]
    others = [cell for cell in said if not _FAILED.fullmatch(cell)]
    numbers = sum(is_number(cell.rstrip("% ")) or cell.startswith("=") for cell in others)
    return bool(said) and 3 * numbers >= len(others)


def _status_column(columns: Sequence[Column]) -> Column | None:
    named = (column for column in columns if name_key(column.header) == "status")
    return next((c for c in named if not any(map(is_number, c.cells()))), None)


def response_columns(
    table: Table, taken: Sequence[Column], stored: Sequence[str]
) -> dict[str, Column]:
    """By name. A column that respells a `stored` response takes its name."""
    free = [c for c in table.columns if c.header and c not in taken]
    found = {column: stored[k] for k, column in choice.by_name(stored, free, False).items()}
    unfit = choice.run_column(table, taken), _status_column(free), *found
    for column in (c for c in free if c not in unfit and name_key(c.header) not in OWN_COLUMNS):
        if not choice.is_bookkeeping(column, table) and _is_response(column):
            found[column] = factor_cells.text(column.header, "A response's name")
    for name, count in Counter(found.values()).most_common(1):
        if count > 1:
            raise DesignError(f"Two columns are named {shown(name)}. Rename or remove one.")
    return {found[column]: column for column in free if column in found}


def _response(table: Table, column: Column) -> tuple[Floats, Bools]:
    """Its values, and which rows failed."""
    failed = _matching(_FAILED, column)
    try:
        return numbers_among(table, column, failed | _matching(_PENDING, column)), failed
    except DesignError as error:
        advice = " For a run that failed, write failed." * (error.field is None)
        raise DesignError(f"{error}{advice}", error.field, error.fixes) from None


def _results(table: Table, responses: dict[str, tuple[Floats, Bools]]) -> Results:
    if not responses:
        return Results.awaited(len(table.rows))
    values, failed = zip(*responses.values(), strict=True)
    return Results(tuple(responses), np.column_stack(values), np.column_stack(failed))


def readable(
    table: Table, columns: dict[str, Column], stored: Sequence[str]
) -> tuple[Results, list[str]]:
    """A row for each of the table's. A new column with a spoilt cell may be no response."""
    sound, notes = {}, []
    for name, column in columns.items():
        try:
            sound[name] = _response(table, column)
        except DesignError as error:
            if name in stored:
                raise
            notes += left_out("column", [name], str(error).rstrip("."))
    return _results(table, sound), notes


def _with_status(results: Results, failed: Bools, runs: Ints, notes: list[str]) -> Results:
    if ignored := runs[failed & ~np.isnan(results.values).all(axis=1)].tolist():
        notes.append(f"Its status says that {runs_in_words(ignored)} failed, despite the numbers.")
    values = np.where(failed[:, None], np.nan, results.values)
    return Results(results.names, values, results.failed | failed[:, None])


def _by_run(found: Results, places: Ints, table: Table, design: Design) -> Results:
    """A run may have several rows, as in a log with second tries, if their numbers agree."""
    values = np.full((design.n, len(found.names)), np.nan)
    failed = np.zeros(values.shape, bool)
    for k, (name, given) in enumerate(zip(found.names, found.values.T, strict=True)):
        rows = np.flatnonzero(~np.isnan(given))
        values[places[rows], k], failed[places[found.failed[:, k]], k] = given[rows], True
        for row in rows[values[places[rows], k] != given[rows]][:1]:
            other = rows[(places[rows] == places[row]) & (given[rows] != given[row])][0]
            raise DesignError(
                f"Rows {table.rows[row]:,} and {table.rows[other]:,} are both for run "
                f"{design.runs[places[row]]}, and differ in {shown(name)}. Remove one.",
                "results",
            )
    if retried := design.runs[(failed & ~np.isnan(values)).any(axis=1)].tolist():
        table.notes.append(f"The result was kept for {runs_in_words(retried)}, which also failed.")
    return Results(found.names, values, failed & np.isnan(values))


def reported(
    table: Table, design: Design, names: Sequence[str] | None, trust_numbers: bool = True
) -> tuple[Results, list[str]]:
    """The table's results, with a row for each of the design's runs, and any warnings."""
    places, used = places_of(table, design, trust_numbers, names or ())
    columns = response_columns(table, used, design.table.results.names)
    if names is not None:
        picked = choice.picked(table, names, "responses")
        if unfit := [column.name for column in picked if column in used]:
            raise DesignError(f"{some(unfit)} cannot be a response.", "responses")
        spelt = {column: name for name, column in columns.items()}
        columns = {spelt.get(c) or factor_cells.text(c.name, "responses"): c for c in picked}
    elif not columns:  # every run is still pending
        empty = (c for c in table.columns if c.header and c not in used and not any(c.cells()))
        columns = {factor_cells.text(c.header, "A response's name"): c for c in empty}
    others = [c for c in table.columns if c not in used and c not in columns.values()]
    if not columns:
        seen = f" It has no numbers under {some([c.name for c in others])}." if others else ""
        raise DesignError(
            f"The table has no response.{seen} Put the results in a column with a name of its "
            "own, beside the runs.",
            "results",
        )
    found = _results(table, {name: _response(table, column) for name, column in columns.items()})
    notes: list[str] = []
    if status := _status_column(others):
        found = _with_status(
            found, failed := _matching(_FAILED, status), design.runs[places], notes
        )
        known = failed | _matching(_SOUND, status) | _matching(_PENDING, status)
        if words := sorted({*np.array(status.cells())[~known].tolist()}):
            notes.append(f"The status {some(words)} was ignored. Only failed marks a failure.")
    lost = (c for c in others if c is not status and name_key(c.header) not in OWN_COLUMNS)
    unnamed = [c.header or c.place for c in lost if c.header or not choice.counts_the_rows(c)]
    notes += left_out("column", unnamed) if names is None else []
    results = _by_run(found, places, table, design)
    return results, [*map(str, (*table.notes, *notes))]
