"""Arguments in any of their forms, with paths and DataFrames read."""

import os
import warnings
from typing import TYPE_CHECKING, Any

from designlab.design import Design, unit_points, without_constants
from designlab.factors.correlation import is_pair
from designlab.factors.space import Space

if TYPE_CHECKING:
    from designlab.run.selection import Candidates


def factors_in(
    path: str | os.PathLike[str], encoding: str | None, decimal: str | None, is_shared: bool
) -> Space:
    from designlab.io import factor_table, files, text

    dialect = text.Dialect(encoding, decimal)
    space, notes = factor_table.read_space(files.read_bytes(path), dialect, is_shared)
    if notes:
        warnings.warn(" ".join(notes), stacklevel=3)
    return space


def given_space(factors: Any) -> Any:
    """Factors in any form, with a path read."""
    return (
        factors_in(factors, None, None, False)
        if isinstance(factors, str | os.PathLike)
        else factors
    )


def given_correlation(given: Any, space: Space | None) -> Any:
    """A correlation in any form, with a path read."""
    is_path = isinstance(given, os.PathLike) or (isinstance(given, str) and not is_pair(given))
    if space is None or not is_path or not os.fspath(given).strip():
        return given
    from designlab.io import correlation_table, files

    return correlation_table.read_correlation(files.read_bytes(given), space)


def given_candidates(
    table: Any, columns: Any, encoding: str | None = None, decimal: str | None = None
) -> "Candidates":
    from designlab.io import files, reading, text
    from designlab.run.selection import Candidates
    from designlab.tables.candidates import candidates_of

    if isinstance(table, str | os.PathLike):
        dialect = text.Dialect(encoding, decimal)
        return reading.read_candidates(files.read_bytes(table), columns, dialect=dialect)
    if isinstance(table, Design):
        if columns is None:
            return Candidates(table.factors, table.table.values)
        table = table.to_frame()
    return candidates_of(table, reading.checked_names(columns))


def given_design(design: Any) -> Design:
    """A design or an array, as scores see it."""
    return without_constants(design) if isinstance(design, Design) else Design(unit_points(design))
