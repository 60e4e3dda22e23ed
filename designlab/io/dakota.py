"""Dakota's tabular format: a run's number, its interface, the variables and any responses."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from designlab.design import Design
from designlab.errors import DesignError, listed, shown
from designlab.factors.factor import Factor
from designlab.results import FAILED
from designlab.tables.names import SLICE_NAMES, as_word
from designlab.tables.table import Column, Table, header_of, runs_of

# Our types in the order of Dakota's uncertain variables, with any other distribution as a
# histogram. Its design variables keep the same order: continuous, integer, string, real set. A
# constant is a state variable.
_ORDER = (
    *("normal norm truncnorm", "lognormal lognorm", "uniform", "loguniform reciprocal"),
    *("triangular triang", "expon", "beta pert", "gamma", "gumbel_r", "invweibull", "weibull_min"),
    *("other", "integer", "categorical", "real", "constant"),
)
_GAPS = {"": "NA", FAILED: "nan"}
_RANK = {kind: rank for rank, kinds in enumerate(_ORDER) for kind in kinds.split()}


def own_columns_read(table: Table) -> Table:
    """The first two columns are Dakota's own, whatever the factors are named."""
    if len(table.columns) < 3 or table.columns[1].kind != "text":
        return table
    (first, second, *rest), names = table.columns, [column.header for column in table.columns]
    interfaces = set(second.cells())
    is_sliced = all(re.fullmatch(r"slice_\d+", cell) for cell in interfaces)
    is_bare = not any(names) and len(interfaces) == 1 and all(map(str.isdecimal, first.cells()))
    if names[:2] != ["eval_id", "interface"] and not (is_bare and table.delimiter == " "):
        return table
    if is_sliced:
        slices = "\0".join(cell.removeprefix("slice_") for cell in second.cells())
        rest.append(Column(2, SLICE_NAMES[-1], [slices]))
    elif interfaces != {"NO_ID"}:
        rest.append(replace(second, header="interface"))
    return replace(table, columns=[replace(first, header="run"), *rest])


def _rank(factor: Factor) -> int:
    kind = factor.type
    if not (factor.is_continuous or factor.is_categorical or factor.is_constant):
        kind = "real" if factor.grid and not factor.grid.is_whole else "integer"
    return _RANK.get(kind, _RANK["other"])


def cautions(design: Design, unit: bool) -> list[str]:
    gaps = "Dakota takes only numbers as results. This file has nan for failed and NA for pending."
    return [gaps] * bool(np.isnan(design.table.results.values).any()) + _of_order(design, unit)


def _of_order(design: Design, unit: bool) -> list[str]:
    ordered = sorted(design.factors, key=_rank)
    if unit or ordered == list(design.factors):
        return []
    return [
        "Dakota ignores the header, and takes variables in its own order, grouped by type: "
        f"{listed((as_word(factor.name) for factor in ordered), 'and')}. This file has the "
        "factors' order, so put the factors in Dakota's before it reads the file."
    ]


def write(design: Design, unit: bool = False) -> bytes:
    """The annotated form. It has no room for a column of slices, so they stand as interfaces."""
    names = [*design.names, *design.table.results.names]
    for texts in (names, *(() if unit else (factor.labels for factor in design.factors))):
        for word, count in Counter(map(as_word, texts)).items():
            if count > 1:
                raise DesignError(
                    f"Dakota's format has no spaces or quotes, so two names or labels would both "
                    f"be {shown(word)}. Rename one, or save as CSV."
                )

    def line(first: Any, second: str, row: Sequence[Any]) -> bytes:
        results = (_GAPS.get(cell, cell) for cell in row[1 + design.p : 1 + len(names)])
        cells = (*row[1 : 1 + design.p], *results)
        words = (as_word(cell) if isinstance(cell, str) else str(cell) for cell in cells)
        return f"{first:<8} {second:<9} {' '.join(word.rjust(22) for word in words)}\n".encode()

    interface = "slice_{}" if design.table.is_sliced else "NO_ID"
    body = (line(run[0], interface.format(run[-1]), run) for run in runs_of(design, unit))
    return b"".join(chain([line("%eval_id", "interface", header_of(design, unit))], body))
