"""A table from which rows are to be chosen. Its columns become factors, over what they hold."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.errors import DesignError, shown
from designlab.factors.rows import LARGEST_WHOLE
from designlab.run.selection import Candidates
from designlab.tables import columns as choice
from designlab.tables.frames import table_of_frame
from designlab.tables.names import folded, left_out, some
from designlab.tables.table import Column, Table
from designlab.tables.without_factors import labels_in, space_named

if TYPE_CHECKING:
    import pandas as pd

_IDENTIFIER = re.compile(r"(?:\b|_)(?i:id|no|nr|number|key|code)\.?$|[a-z]I[Dd]$|#$")
_MOST_CODES = 20  # of a DataFrame's text that spells numbers, for it to be labels
_FEW_LABELS = 5  # in a short table, these need not each repeat


def _numeric(values: Floats) -> dict[str, Any]:
    is_whole = (values % 1 == 0).all() and np.abs(values).max() <= LARGEST_WHOLE
    return {"type": "integer" if is_whole else "uniform", "low": values.min(), "high": values.max()}


def _counts(column: Column) -> bool:
    """Numbers, and labels that repeat. A gap in such labels is refused later, and not hidden."""
    if column.kind == "numbers":
        return True
    cells = column.cells()
    filled = list(filter(None, cells))
    most = min(limits.MAX_LEVELS, max(len(filled) / 2, min(len(filled) - 1, _FEW_LABELS)))
    return 2 * len(filled) > len(cells) and len(set(filled)) <= most


def _identifies(column: Column) -> bool:
    """Whole numbers that never repeat, under a title such as loan_id."""
    if column.kind != "numbers" or not _IDENTIFIER.search(column.header):
        return False
    cells = column.cells()
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _alike(column: Column, labels: Sequence[str]) -> list[str]:
    """The warning for labels that are probably one, typed in two ways."""
    spellings = defaultdict(list)
    for label in labels:
        spellings[folded(label).rstrip(".")].append(label)
    twins = [own for own in spellings.values() if own[1:]]
    return [f"In {shown(column.name)}, {some(own)} count as different labels." for own in twins[:1]]


def _columns(table: Table, names: Sequence[str] | None) -> tuple[list[Column], list[str]]:
    """Those that count, and a warning for each kind that does not."""

    def note(columns: Iterable[Column], why: str = "") -> list[str]:
        return left_out("column", [column.header or column.place for column in columns], why)

    if names is not None:
        return choice.picked(table, names), []
    possible = [column for column in choice.candidates(table) if not _identifies(column)]
    if possible[1:] and possible[0] is table.columns[0] and choice.counts_the_rows(possible[0]):
        del possible[0]
    columns = list(filter(_counts, possible))
    return columns, [
        *note((c for c in table.columns if c not in possible), "empty, or an identifier"),
        *note(
            (c for c in possible if c not in columns), "neither numbers nor a few repeated labels"
        ),
    ]


def candidates_in(
    table: Table, names: Sequence[str] | None, within: limits.Limits, texts: Collection[int] = ()
) -> Candidates:
    """`texts` has the places of columns that are labels, even if they spell numbers."""
    columns, notes = _columns(table, names)
    if not columns:
        raise DesignError("The table has no column of numbers, or of labels that repeat.", "table")
    within.check_size(len(table.rows), len(columns))
    numeric = [c for c in columns if c.kind != "text" and c.place not in texts]
    values = dict(zip(numeric, table.numbers(numeric).T, strict=True))
    rows = {column: _numeric(x) for column, x in values.items()}
    for column in (column for column in columns if column not in numeric):
        labels, values[column] = labels_in(table, column)
        notes += _alike(column, labels)
        rows[column] = {"levels": labels} if labels[1:] else {"value": labels[0]}
    space = space_named(columns, False, [rows[column] for column in columns])
    # One label that spells a number is a constant of that value.
    filled = [
        np.full(len(table.rows), f.bounds[0]) if f.is_constant else values[c]
        for f, c in zip(space, columns, strict=True)
    ]
    return Candidates(space, np.column_stack(filled), tuple(map(str, (*table.notes, *notes))))


def candidates_of(frame: "pd.DataFrame", names: Sequence[str] | None) -> Candidates:
    texts = [
        place
        for place, (_, cells) in enumerate(frame.items(), 1)
        if cells.dtype.kind not in "iuf"
        and (cells.dtype == "category" or cells.astype(str).nunique() <= _MOST_CODES)
    ]
    return candidates_in(table_of_frame(frame), names, limits.LIBRARY, texts)
