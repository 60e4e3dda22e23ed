"""A table from which rows are to be chosen. Its columns become factors, over what they hold."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.errors import DesignError, shown
from designlab.factors.rows import LARGEST_WHOLE
from designlab.run.selection import Candidates
from designlab.tables import columns as choice
from designlab.tables.names import left_out
from designlab.tables.table import Column, Table
from designlab.tables.without_factors import labels_in, offered, space_named


def _numeric(values: Floats) -> dict[str, Any]:
    is_whole = (values % 1 == 0).all() and np.abs(values).max() <= LARGEST_WHOLE
    return {"type": "integer" if is_whole else "uniform", "low": values.min(), "high": values.max()}


def candidates_in(
    table: Table, names: Sequence[str] | None, within: limits.Limits, texts: Collection[int] = ()
) -> Candidates:
    """`texts` has the places of columns that are labels, even if they spell numbers."""
    columns = offered(table) if names is None else choice.picked(table, names)
    if names is None and len(columns) > 1 and columns[0] is table.columns[0]:
        columns = columns[choice.counts_the_rows(columns[0]) :]
    if not columns:
        raise DesignError("The table has no column of numbers, or of labels that repeat.", "table")
    within.check_size(len(table.rows), len(columns))
    numeric = [c for c in columns if c.kind != "text" and c.place not in texts]
    values = dict(zip(numeric, table.numbers(numeric).T, strict=True))
    rows = {column: _numeric(x) for column, x in values.items()}
    for column in (column for column in columns if column not in numeric):
        labels, values[column] = labels_in(table, column)
        rows[column] = {"levels": labels} if labels[1:] else {"value": labels[0]}
    space = space_named(columns, False, [rows[column] for column in columns])
    others = [c.header or c.place for c in table.columns if c not in columns]
    why = "" if names else "only numbers, and labels that repeat, count unless columns names them"
    # One label that spells a number is a constant of that value.
    filled = [
        np.full(len(table.rows), f.bounds[0]) if f.is_constant else values[c]
        for f, c in zip(space, columns, strict=True)
    ]
    notes = (*table.notes, *left_out("column", others, why))
    return Candidates(space, np.column_stack(filled), tuple(map(str, notes)))


def candidates_of(given: Any, names: Sequence[str] | None) -> Candidates:
    """From a DataFrame, a dict of columns, or rows."""
    import pandas as pd

    try:
        is_array = not isinstance(given, pd.DataFrame | Mapping) and hasattr(given, "__array__")
        frame = pd.DataFrame(np.asarray(given) if is_array else given).infer_objects()
    except (TypeError, ValueError):
        message = f"table must be a DataFrame, an array or a file's path, not {shown(given)}."
        raise DesignError(message, "table") from None
    if not frame.size:
        raise DesignError("The table has no rows.", "table")
    is_named, columns = not isinstance(frame.columns, pd.RangeIndex), []
    for place, (title, cells) in enumerate(frame.items(), 1):
        header = str(title) * is_named
        if cells.dtype.kind in "iuf":
            columns.append(Column(place, header, numbers=cells.to_numpy(float, na_value=np.nan)))
        else:
            words = cells.astype(str).str.replace("\0", " ").str.strip().where(cells.notna(), "")
            columns.append(Column(place, header, ["\0".join(words)]))
    texts = [column.place for column in columns if column.numbers is None]
    return candidates_in(Table(columns, np.arange(1, len(frame) + 1)), names, limits.LIBRARY, texts)
