"""Reading designs and factors, and a design's own methods that need files."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from designlab.api.inputs import (
    factors_in,
)
from designlab.design import Design, Outputs
from designlab.factors.space import Space, as_space
from designlab.notebook import html_of

if TYPE_CHECKING:
    pass


def _save(design: Design, path: str | os.PathLike[str], unit: bool, results: bool) -> list[str]:
    from designlab.io import files

    return files.save(design, path, unit, results)


def _attach(
    design: Design, given: Any, responses: Any, replace: bool, encoding: Any, decimal: Any
) -> tuple[Design, list[str]]:
    from designlab.io import files, results, text
    from designlab.tables.frames import table_of_results

    if not isinstance(given, str | os.PathLike):
        return results.joined(design, table_of_results(given, design), responses, replace)
    is_pasted = isinstance(given, str) and "\n" in given
    data = str(given).encode(errors="replace") if is_pasted else files.read_bytes(given)
    return results.attached(
        design, data, responses, replace, dialect=text.Dialect(encoding, decimal)
    )


def read_factors(
    path: str | os.PathLike[str], *, encoding: str | None = None, decimal: str | None = None
) -> Space:
    """The factors in a factor table (text or xlsx), a SALib list or a study file.

    What was left out or assumed is named in a `UserWarning`. `encoding` and `decimal` are as in
    `load`.
    """
    return factors_in(path, encoding, decimal, False)


def load(
    path: str | os.PathLike[str],
    factors: Any = None,
    ranges: str | None = None,
    columns: Sequence[str] | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Design:
    """The design in a file of any format. Its `warnings` say what was left out or assumed.

    Physical values need `factors`, or else `ranges="observed"` to take each column's lowest and
    highest value. `ranges` can also say that the values are "unit", "levels" or "physical".
    `columns` names the columns that are factors.

    `encoding` is that of text which is not Unicode, by default Windows-1252. `decimal`, "." or ",",
    settles numbers such as 1.500. Both also serve a factor table that is given by its path.
    """
    from designlab.io import files, reading, text

    if isinstance(factors, str | os.PathLike):
        factors = factors_in(factors, encoding, decimal, True)
    space, dialect = None if factors is None else as_space(factors), text.Dialect(encoding, decimal)
    data = files.read_bytes(path)
    design = reading.read_design(data, space, ranges, columns, dialect=dialect, path=path)
    return reading.with_ties_noted(design)


Outputs.save, Outputs.attach, Outputs.html = _save, _attach, html_of
