"""A DataFrame, a dict of columns or an array as a table, and what becomes of its index."""

import numbers
from typing import TYPE_CHECKING, Any

import numpy as np

from designlab.arrays import Ints
from designlab.errors import DesignError, shown
from designlab.limits import MAX_RUN_NUMBER
from designlab.tables import columns as choice
from designlab.tables.names import RUN_NAMES, name_key
from designlab.tables.table import Column, Table

if TYPE_CHECKING:
    import pandas as pd


def frame_of(given: Any, field: str) -> "pd.DataFrame":
    import pandas as pd

    try:
        if not isinstance(frame := given, pd.DataFrame):
            is_array = hasattr(given, "__array__") and not isinstance(given, pd.Series)
            frame = pd.DataFrame(np.asarray(given) if is_array else given)
    except (TypeError, ValueError):
        message = f"{field} must be a DataFrame, an array or a file's path, not {shown(given)}."
        raise DesignError(message, field) from None
    if not frame.size:
        raise DesignError("The table has no rows.", field)
    return frame.infer_objects()


def table_of_frame(frame: "pd.DataFrame") -> Table:
    """Titles that only count the columns are no names. Missing values are empty cells."""
    is_named = not all(isinstance(title, numbers.Integral) for title in frame.columns)
    columns = []
    for place, (title, cells) in enumerate(frame.items(), 1):
        header = " ".join(map(str, title if isinstance(title, tuple) else [title])).strip()
        if cells.dtype.kind in "iuf" and cells.notna().all():
            columns.append(Column(place, header * is_named, numbers=cells.to_numpy(float)))
        else:
            words = cells.astype(str).str.replace("\0", " ").str.strip().where(cells.notna(), "")
            columns.append(Column(place, header * is_named, ["\0".join(words)]))
    return Table(columns, np.arange(1, len(frame) + 1), decimal=".")


def has_own_index(frame: "pd.DataFrame") -> bool:
    """Whether the index is more than the count from 0 that pandas gives every table."""
    index = frame.index
    is_count = index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
    return not is_count or index.name is not None


def with_run_numbers(table: Table, frame: "pd.DataFrame") -> Table:
    """With the index as a column of runs, if it can be one and the table has none."""
    index = frame.index
    is_whole = index.dtype.kind in "iu" and index.is_unique and not index.hasnans
    fits = is_whole and has_own_index(frame) and index.min() >= 0 and index.max() <= MAX_RUN_NUMBER
    if fits and choice.run_column(table) is None:
        table.columns.append(Column(len(table.columns) + 1, "run", numbers=index.to_numpy(float)))
    return table


def labels_of(frame: "pd.DataFrame", runs: Ints) -> tuple["pd.Series | None", list[str]]:
    """These numbers of its rows under its index, if that adds anything, and any warning."""
    import pandas as pd

    index = frame.index
    if not has_own_index(frame):
        return None, []
    if not index.is_unique:
        twice = shown(index[index.duplicated()].tolist()[0])
        return None, [f"The index has {twice} more than once, so run numbers replace it."]
    if name_key(str(index.name)) in RUN_NAMES and index.dtype.kind in "iuf":
        if not np.array_equal(index, runs):  # files would confuse the two
            return None, [f"The index {shown(index.name)} was replaced by the rows' numbers."]
        if index.name == "run":
            return None, []
    return pd.Series(runs, index), []


def labels_after(labels: "pd.Series", old: Ints, new: Ints) -> "pd.Series | None":
    """For a longer design, whose new runs go by their numbers. None if a label would repeat."""
    import pandas as pd

    kept = labels[labels.isin(old)]
    depth = kept.index.nlevels
    added = pd.MultiIndex.from_arrays([new] * depth) if depth > 1 else pd.Index(new)
    index = kept.index.append(added).set_names(kept.index.names)
    return pd.Series([*kept, *new], index) if index.is_unique else None
