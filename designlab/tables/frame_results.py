"""A DataFrame, or a dict of columns, as a table of results."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab.design import Design, frame_index
from designlab.errors import DesignError, shown
from designlab.results import FRAME_MARK, runs_in_words
from designlab.tables import columns as choice
from designlab.tables.frames import has_own_index
from designlab.tables.names import RUN_NAMES, name_key
from designlab.tables.table import Column, Table


def _frame_of(given: Any) -> Any:
    import pandas as pd

    if isinstance(given, pd.Series) and given.name is not None:
        return given.to_frame()
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, pd.Series):
        message = "A Series needs the name of its response, as in series.rename('lift')."
        raise DesignError(message, "results")
    try:
        if not isinstance(given, Mapping):
            raise TypeError
        indexed = {k: c for k, c in given.items() if isinstance(c, Mapping | pd.Series)}
        if len(indexed) < len(given):
            return pd.DataFrame(given, dtype=object)
        # Where one column has a run that another lacks, pandas would put NaN, which is a failure.
        own = {name: pd.Series(cells, dtype=object) for name, cells in indexed.items()}
        is_keyed = all(isinstance(cells, Mapping) for cells in indexed.values())
        index = pd.DataFrame(own).index
        index = index.rename("run") if is_keyed else index
        return pd.DataFrame({name: c.reindex(index, fill_value="") for name, c in own.items()})
    except (TypeError, ValueError):
        raise DesignError(
            "Results must be a DataFrame, a file's path, or a dict of named columns of one length, "
            f"such as {{'lift': values}}. This {type(given).__name__} is none of those.",
            "results",
        ) from None


def _column(place: int, title: Any, cells: Any) -> Column:
    import pandas as pd

    words = ("" if x is None or x is pd.NA else str(x).replace("\0", " ").strip() for x in cells)
    return Column(place, str(title).strip(), ["\0".join(words)])


def _numbers_of_rows(frame: Any, table: Table, design: Design, is_dict: bool) -> Any:
    """For a table with no column of runs. None leaves it to the factors' values."""
    import pandas as pd

    if name_key(str(frame.index.name)) in RUN_NAMES:
        return frame.index
    if choice.by_name(design.names, table.columns):
        return None
    if not frame.index.equals(pd.RangeIndex(len(frame))):
        if frame.index.dtype.kind not in "iu":
            return None
        if set(frame.index) != set(design.runs.tolist()):
            table.notes.append(
                "The index has no name, and was taken as the run numbers. If it counts rows from "
                "0, the results are misplaced: add a column named run."
            )
        return frame.index
    if is_dict and len(frame) != design.n:
        raise DesignError(
            f"The columns have {len(frame):,} rows, and the design has {design.n:,} runs. Give a "
            "value for each run, or add a column named run.",
            "results",
        )
    return design.runs if is_dict else None


def _by_run(frame: Any, design: Design) -> Any:
    """With run numbers for the labels that the design has from a DataFrame's index."""
    if (labels := design.labels) is None:
        return frame
    if all(name is not None and name in frame.columns for name in labels.index.names):
        frame = frame.set_index(labels.index.names)
    index, titles = frame.index, {name_key(str(title)) for title in frame.columns}
    is_numbered = index.name == "run" != labels.index.name or titles & {*RUN_NAMES}
    if is_numbered or not has_own_index(frame):
        return frame
    known = set(frame_index(design).tolist())
    strays = [label for label in index.tolist() if label not in known]
    is_doubtful = strays or (index.name is None and index.dtype.kind in "iu")
    if is_doubtful and titles & {*map(name_key, design.names)}:  # their values are surer
        return frame.reset_index(drop=True)
    if strays and index.name is None and {*index.tolist()} <= {*design.runs.tolist()}:
        return frame
    for stray in strays[:1]:
        advice = "To go by run numbers, name the index run."
        raise DesignError(f"The design's index has no {shown(stray)}. {advice}", "results")
    return frame.set_axis(labels.reindex(index).to_numpy()).rename_axis("run")


def table_of_results(given: Any, design: Design) -> Table:
    """None and pd.NA are empty cells. So is a NaN that designlab put for a pending run."""
    frame = _frame_of(given)
    if not len(frame):
        raise DesignError("The table of results has no rows.", "results")
    if (frame := _by_run(frame, design)).index.nlevels > 1:
        frame = frame.reset_index()
    columns = [_column(k, title, c.tolist()) for k, (title, c) in enumerate(frame.items(), 1)]
    table = Table(columns, np.arange(1, len(frame) + 1), decimal=".")
    if choice.run_column(table, list(choice.by_name(design.names, columns).values())) is None:
        numbers = _numbers_of_rows(frame, table, design, isinstance(given, Mapping))
        columns += [] if numbers is None else [_column(len(columns) + 1, "run", numbers)]
    numbering, ours = choice.run_column(table), frame.attrs.get(FRAME_MARK, {})
    runs, doubtful = (numbering.cells() if numbering else []), set[int]()
    for k, column in enumerate(columns):
        cells = column.cells()
        if column.header in ours and runs:
            failed = set(map(str, ours[column.header]))
            kept = (x * (x != "nan" or run in failed) for x, run in zip(cells, runs, strict=True))
            columns[k] = Column(column.place, column.header, ["\0".join(kept)])
        elif column.header not in design.names and column.kind != "text":
            doubtful |= {row for row, cell in enumerate(cells) if cell == "nan"}
    if doubtful:
        which = runs_in_words(runs[row] for row in sorted(doubtful)) if runs else "its run"
        table.notes.append(
            f"NaN marks {which} as failed. For a pending run, leave its row out or use None."
        )
    return table
