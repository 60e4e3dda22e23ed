"""An orthogonal array as text, with a run on each line.

Symbols are numbers, or + and −. They are set apart by spaces, commas, semicolons, tabs or bars or,
as in much of Sloane's library, not at all. Titles, headers, notes and run numbers are passed over.
"""

import codecs
import csv
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from designlab.arrays import Floats
from designlab.errors import DesignError, shown

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
_PACKED = re.compile(r"\d{2,}|[+-]{2,}")
_SIGNS = {"+": 1.0, "-": -1.0}


class _Line(NamedTuple):
    number: int
    cells: list[str]


def _text(data: bytes) -> str:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    if "\0" in text:
        raise DesignError("The array's file is not text. Save it as CSV or plain text.")
    return text.replace("−", "-").replace("\x1a", "")


def _is_symbol(cell: str) -> bool:
    return cell in _SIGNS or (len(cell) < 40 and _NUMBER.fullmatch(cell) is not None)


def _cells(line: str) -> list[str]:
    delimiter = next((mark for mark in ";\t|," if mark in line), None)
    try:
        cells = next(csv.reader([line], delimiter=delimiter)) if delimiter else line.split()
    except csv.Error:
        return [line]
    cells = [cell.strip().strip("\"'") for cell in cells]
    filled = [index for index, cell in enumerate(cells) if cell]
    cells = cells[filled[0] : filled[-1] + 1] if filled else []
    return list(cells[0]) if len(cells) == 1 and _PACKED.fullmatch(cells[0]) else cells


def _runs(text: str) -> list[_Line]:
    """The lines from the first that looks like a run to the last."""
    lines = [
        _Line(number, cells)
        for number, line in enumerate(text.splitlines(), 1)
        if (cells := _cells(line.partition("#")[0]))
    ]
    widths = Counter(len(line.cells) for line in lines if all(map(_is_symbol, line.cells)))
    if not widths:
        raise DesignError("The file holds no array: it needs a line of numbers for each run.")
    width = widths.most_common(1)[0][0]
    likely = [i for i, line in enumerate(lines) if 2 * sum(map(_is_symbol, line.cells)) > width]
    runs = lines[likely[0] : likely[-1] + 1]
    if len(runs[0].cells) == width - 1 and _is_count([run.cells[0] for run in runs[1:]]):
        runs = runs[1:]  # numbered columns, above numbered runs
    for number, cells in runs:
        for column, cell in enumerate(cells, 1):
            if not _is_symbol(cell):
                raise DesignError(f"Line {number}, column {column}: {shown(cell)} is not a number.")
        if len(cells) != width:
            raise DesignError(f"Line {number} has {len(cells)} values, and most lines {width}.")
    return runs


def _is_count(cells: list[str]) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …, in any order."""
    counts = ({str(first + i) for i in range(len(cells))} for first in (0, 1))
    return len(cells) > 1 and set(cells) in counts


def _is_balanced(array: Floats) -> bool:
    return all(np.ptp(np.unique(column, return_counts=True)[1]) == 0 for column in array.T)


def read(data: bytes) -> Floats:
    rows = [run.cells for run in _runs(_text(data))]
    array = np.array([[_SIGNS.get(c) or float(c.replace(",", ".")) for c in row] for row in rows])
    if _is_count(rows[0]) and not _is_balanced(array) and _is_balanced(array[1:]):
        rows, array = rows[1:], array[1:]  # numbered columns
    # No column of an array of strength 2 has a different symbol in every run.
    if len(rows[0]) > 1 and _is_count([row[0] for row in rows]):
        array = array[:, 1:]
    return array
