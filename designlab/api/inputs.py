"""Arguments in any of their forms, with paths and DataFrames read."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeGuard

from designlab.design import Design, unit_points, with_columns, without_constants
from designlab.errors import DesignError
from designlab.factors.correlation import is_pair
from designlab.factors.space import Space, as_space
from designlab.options import Table
from designlab.results import FRAME_MARK

if TYPE_CHECKING:
    import pandas as pd

    from designlab.run.selection import Candidates


def is_path(given: object) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(given, str | os.PathLike)


def is_frame(given: object) -> TypeGuard[pd.DataFrame]:
    """Without loading pandas: whoever has a DataFrame has loaded it."""
    # Another thread may be halfway through loading it.
    return isinstance(given, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def warn(notes: Iterable[str]) -> None:
    """At the line of the user's program that called into designlab."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("designlab."):
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, stacklevel=level)


def given_space(
    factors: Any, encoding: str | None = None, decimal: str | None = None, is_shared: bool = False
) -> Space | None:
    """`is_shared` says that the encoding and decimal mark were given for a design's file too."""
    if not (is_path(factors) or is_frame(factors)):
        return None if factors is None else as_space(factors)
    from designlab.io import factor_table, files, text

    if is_frame(factors):
        space, notes = factor_table.from_frame(factors)
    else:
        dialect = text.Dialect(encoding, decimal)
        space, notes = factor_table.read_space(files.read_bytes(factors), dialect, is_shared)
    warn([" ".join(notes)] if notes else [])
    return space


def given_correlation(given: Any, space: Space | None) -> Any:
    if space is None or not is_path(given) or not os.fspath(given).strip():
        return given
    if isinstance(given, str) and is_pair(given):
        return given
    from designlab.io import correlation_table, files

    return correlation_table.read_correlation(files.read_bytes(given), space)


def given_table(option: Table, given: Any, space: Space | None) -> Any:
    """A method's table, such as a start design or an orthogonal array."""
    if is_frame(given) and option.reader == "design":
        return frame_as_design(given, space).points
    if not (is_path(given) or (is_frame(given) and option.reader == "array")):
        return given
    from designlab.io import files

    read = files.TABLE_READERS[option.reader]
    if is_frame(given):
        return read(given.to_csv(header=False, index=False).encode())
    return read(files.read_bytes(given))


def given_candidates(
    table: Any, columns: Any, encoding: str | None = None, decimal: str | None = None
) -> Candidates:
    from designlab.io import files, reading, text
    from designlab.run.selection import Candidates
    from designlab.tables import candidates, frames

    if is_path(table):
        dialect = text.Dialect(encoding, decimal)
        return reading.read_candidates(files.read_bytes(table), columns, dialect=dialect)
    if isinstance(table, Design):
        if columns is None:
            return Candidates(table.factors, table.table.values)
        table = table.to_frame()
    return candidates.candidates_of(frames.frame_of(table, "table"), reading.checked_names(columns))


def with_index(design: Design, frame: pd.DataFrame, runs: Any) -> Design:
    """The design, knowing that the frame's rows are these runs."""
    from designlab.tables.frames import labels_of

    labels, notes = labels_of(frame, runs)
    return replace(design, labels=labels, warnings=(*design.warnings, *notes))


def read_frame(
    frame: pd.DataFrame, space: Space | None, ranges: str | None, columns: Sequence[str] | None
) -> Design:
    """Read as its CSV file would be. Responses that `to_frame` put in it are results again."""
    from designlab.io import reading
    from designlab.tables import frames

    ranges, names = reading.checked_ranges(ranges, space), reading.checked_names(columns)
    if (filled := frame.notna().any(axis=1)).any() and not frames.has_own_index(frame):
        frame = frame[filled].reset_index(drop=True)  # as read from a sheet with empty rows
    wanted = {*(names or ()), *(space.names if space else ())}
    responses = [r for r in frame.attrs.get(FRAME_MARK, ()) if r in frame and r not in wanted]
    table = frames.with_run_numbers(frames.table_of_frame(frame.drop(columns=responses)), frame)
    design = reading.design_of(table, space, ranges, names)
    if responses:
        design = design.with_results(frame[responses].set_axis(design.runs).rename_axis("run"))
    return with_index(design, frame, design.runs)


def frame_as_design(frame: pd.DataFrame, space: Space | None = None) -> Design:
    """For an argument that also takes an array: if all of it is in the cube, all of it counts."""
    from designlab.tables import frames, without_factors

    if list(frame).count("run") == 1 and not frames.has_own_index(frame):
        frame = frame.set_index("run")
    with suppress(DesignError):
        design = Design(unit_points(frame))
        table = frames.with_run_numbers(frames.table_of_frame(frame), frame)
        with suppress(DesignError):  # titles that no factor could have are done without
            named = without_factors.space_named(table.columns[: design.p], False, ())
            design = with_columns(design, factors=named)
        if table.columns[design.p :]:  # the index numbers the runs
            design = with_columns(design, runs=frame.index.to_numpy(int))
        return with_index(design, frame, design.runs)
    try:
        design = read_frame(frames.frame_of(frame, "design"), space, None, None)
    except DesignError as error:
        if error.field != "ranges" or space is not None:
            raise
        cause = str(error).partition(" Give the factors")[0]
        advice = "Make it a Design first, with designlab.load(frame, factors=factors)."
        raise DesignError(f"{cause} {advice}", "design") from None
    warn(design.warnings)
    return design


def whole_design(design: Any) -> Design:
    """A Design from itself, a DataFrame or an array."""
    if isinstance(design, Design):
        return design
    return frame_as_design(design) if is_frame(design) else Design(unit_points(design))


def given_design(design: Any) -> Design:
    """`whole_design`, as scores and plots see it."""
    return without_constants(whole_design(design))
