"""An orthogonal array as text, with a run on each line.

Symbols are numbers, or + and −. They are set apart by spaces, commas, semicolons, tabs or bars or,
as in much of Sloane's library, not at all. Titles, headers, notes and run numbers are passed over.
"""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from designlab.arrays import Floats
from designlab.errors import DesignError, shown
from designlab.io.text import decode

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
_PACKED = re.compile(r"\d{2,}|[+-]{2,}")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's error
_SIGNS = {"+": 1.0, "-": -1.0}


class _Line(NamedTuple):
    number: int
    cells: list[str]
    values: list[float]  # of the cells that are symbols


def _value(cell: str) -> float | None:
    if len(cell) < 40 and _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return _SIGNS.get(cell)


def _cells(line: str) -> list[str]:
    delimiter = next((mark for mark in ";\t|," if mark in line.strip()), None)
    try:
        cells = next(csv.reader([line], delimiter=delimiter)) if delimiter else line.split()
    except csv.Error:
        return [line]
    cells = [cell.strip().strip("\"'") for cell in cells]
    filled = [cell for cell in cells if cell]
    return list(filled[0]) if len(filled) == 1 and _PACKED.fullmatch(filled[0]) else cells


def _runs(text: str) -> list[_Line]:
    """The lines from the first that looks like a run to the last."""
    lines = [
        _Line(number, cells, [value for value in map(_value, cells) if value is not None])
        for number, line in enumerate(text.splitlines(), 1)
        if any(cells := _cells(_COMMENT.sub("", line)))
    ]
    widths = Counter(len(line.values) for line in lines if line.values)
    if not widths:
        raise DesignError("The file holds no array: it needs a line of numbers for each run.")
    width = widths.most_common(1)[0][0]
    likely = [index for index, line in enumerate(lines) if 2 * len(line.values) > width]
    runs = lines[likely[0] : likely[-1] + 1]
    return runs[1:] if _is_header(runs[0], runs[1:]) else runs


def _is_count(values: Sequence[float]) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …, in any order."""
    return len(values) > 1 and set(values) in ({*range(f, f + len(values))} for f in (0, 1))


def _is_balanced(column: Sequence[object]) -> bool:
    return len(set(Counter(column).values())) == 1


def _is_header(first: _Line, others: list[_Line]) -> bool:
    """Whether a line numbers the columns or gives '-' for their units, and is one too many."""
    if not (_is_count(first.values) or set(first.cells) == {"-"}):
        return False
    with_it, without = (
        all(map(_is_balanced, zip(*(line.values for line in lines), strict=False)))
        for lines in ([first, *others], others)
    )
    return without and not with_it


def _is_remark(column: Sequence[str]) -> bool:
    """Whether a column is text, and not a factor whose levels have names."""
    names = set(column)
    is_factor = 1 < len(names) < len(column) and "" not in names and _is_balanced(column)
    return not is_factor and all(_value(name) is None for name in names)


def read(data: bytes) -> Floats:
    runs = _runs(decode(data)[0].replace("−", "-"))
    width = Counter(len(run.values) for run in runs).most_common(1)[0][0]
    columns = []
    for index, cells in enumerate(zip_longest(*(run.cells for run in runs), fillvalue=""), 1):
        if _is_remark(cells):
            continue
        values = []
        for run, cell in zip(runs, cells, strict=True):
            if (value := _value(cell)) is None:
                if cell:
                    where = f"Line {run.number}, column {index}"
                    raise DesignError(f"{where}: {shown(cell)} is not a number.")
                odd = next((other for other in runs if len(other.values) != width), None)
                if odd and len(odd.values) > width:
                    raise DesignError(f"Line {odd.number} has more values than the usual {width}.")
                raise DesignError(f"Line {run.number}, column {index} has no value.")
            values.append(value)
        columns.append(values)
    # A column that counts the runs cannot belong to an array of strength 2.
    return np.array([column for column in columns if not _is_count(column)] or columns).T
