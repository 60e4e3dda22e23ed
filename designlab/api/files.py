"""Reading designs and factors, and those of a design's own methods that need files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from designlab.api.inputs import given_space, is_frame, is_path, read_frame
from designlab.design import Design, Outputs
from designlab.errors import DesignError, shown
from designlab.factors.space import Space
from designlab.hints import FactorsLike, FilePath
from designlab.lazy_types import DataFrame
from designlab.notebook import html_of


def read_factors(
    path: FilePath | DataFrame, *, encoding: str | None = None, decimal: str | None = None
) -> Space:
    """The factors in a factor table (text, xlsx or a DataFrame), a SALib list or a study file.

    What was left out or assumed is named in a `UserWarning`. `encoding` and `decimal` are as in
    `load`.

    >>> import designlab as dl
    >>> import pandas as pd
    >>> table = pd.DataFrame({"name": ["T", "P"], "low": [300, 1], "high": [400, 5]})
    >>> table.to_csv("factors.csv", index=False)
    >>> dl.read_factors("factors.csv")
    <Space: T (uniform), P (uniform)>
    """
    space = given_space(path, encoding, decimal) if is_path(path) or is_frame(path) else None
    if space is None:
        raise DesignError(f"{shown(path)} is not a file's path, or a DataFrame.", "path")
    return space


def load(
    path: FilePath | DataFrame | np.ndarray | Mapping[str, ArrayLike],
    factors: FactorsLike | None = None,
    ranges: Literal["observed", "unit", "levels", "physical"] | str | None = None,
    columns: Sequence[str] | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Design:
    """The design in a file of any format, a DataFrame, a dict of columns or an array.

    Its `warnings` say what was left out or assumed. A DataFrame keeps its names and its index.

    Physical values need `factors`, or else `ranges="observed"` to take each column's lowest and
    highest value. `ranges` can also say that the values are "unit", "levels" or "physical".
    `columns` names the columns that are factors.

    `encoding` is that of text which is not Unicode, by default Windows-1252. `decimal`, "." or ",",
    settles numbers such as 1.500. Both also serve a factor table that is given by its path.

    >>> import designlab as dl
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"T": [325, 375], "P": [4, 2]}, index=[7, 9])
    >>> design = dl.load(frame, factors={"T": (300, 400), "P": (1, 5)})
    >>> design.points.tolist(), design.runs.tolist()
    ([[0.25, 0.75], [0.75, 0.25]], [7, 9])
    """
    from designlab.io import files, reading, text
    from designlab.tables import frames

    space, dialect = given_space(factors, encoding, decimal, True), text.Dialect(encoding, decimal)
    if is_frame(path) or isinstance(path, np.ndarray | Mapping):
        design = read_frame(frames.frame_of(path, "path"), space, ranges, columns)
    else:
        data = files.read_bytes(path)
        design = reading.read_design(data, space, ranges, columns, dialect=dialect, path=path)
    return reading.with_ties_noted(design)


def _save(
    design: Design,
    path: FilePath,
    unit: bool,
    levels: bool,
    new_only: bool,
    results: bool,
    pending_only: bool,
) -> list[str]:
    from designlab.io import extracts, files

    if levels:
        extracts.check_levels(path, unit)
    chosen = extracts.to_write(design, levels, new_only, pending_only)
    return files.save(chosen, path, unit, results)


def _attach(
    design: Design, given: Any, responses: Any, replace: bool, encoding: Any, decimal: Any
) -> tuple[Design, list[str]]:
    from designlab.io import files, results, text
    from designlab.tables.frame_results import table_of_results

    if not is_path(given):
        return results.joined(design, table_of_results(given, design), responses, replace)
    is_pasted = isinstance(given, str) and "\n" in given
    data = str(given).encode(errors="replace") if is_pasted else files.read_bytes(given)
    return results.attached(
        design, data, responses, replace, dialect=text.Dialect(encoding, decimal)
    )


Outputs.save, Outputs.attach, Outputs.html = _save, _attach, html_of
