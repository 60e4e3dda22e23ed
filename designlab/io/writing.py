"""The formats that a design can be saved in, and a look at how each file starts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from designlab.design import Design, history_table, without_results
from designlab.errors import listed, unknown
from designlab.io import dakota, delimited, npy, study, workbook
from designlab.tables.table import header_of, runs_of

_WIDEST_PREVIEW = 2000


@dataclass(frozen=True)
class Format:
    title: str
    write: Callable[[Design, bool], bytes]  # of a design, and whether in unit coordinates
    cautions: Callable[[Design, bool], list[str]] = lambda design, unit: []
    is_record: bool = False  # of the whole study, and so always with its results

    def part_for(self, design: Design, results: bool) -> Design:
        return design if results or self.is_record else without_results(design)


FORMATS = {
    ".csv": Format("CSV", delimited.write),
    ".tsv": Format("Tab-separated text", partial(delimited.write, delimiter="\t")),
    ".xlsx": Format("Excel workbook", workbook.write, is_record=True),
    ".dat": Format("Dakota tabular", dakota.write, dakota.cautions),
    ".npy": Format("NumPy array", npy.write, npy.cautions),
    ".json": Format("Study file", study.write, is_record=True),
}


def format_of(suffix: str) -> Format:
    if suffix.lower() not in FORMATS:
        raise unknown("file suffix", suffix, FORMATS)
    return FORMATS[suffix.lower()]


def _sheet_lines(start: Design, unit: bool) -> list[str]:
    cells = [header_of(start, unit)]
    cells += [list(map(str, run)) for run in runs_of(start, unit)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["  ".join(map(str.rjust, row, widths)) for row in cells]
    return [f"Sheets: {listed(workbook.SHEETS, 'and')}", *rows]


def preview(design: Design, suffix: str, unit: bool, rows: int = 8) -> str:
    """The first runs as plain text. Nothing is scored, and the cost does not grow with n."""
    chosen, suffix, rows = format_of(suffix), suffix.lower(), max(rows, 1)
    shown = np.arange(min(rows, design.n))
    rare = design.slices != 1, design.table.validation
    spare = np.unique([runs.argmax() for runs in rare if runs.argmax() >= rows]).astype(int)
    first = design.table.rows(np.append(shown, spare))  # to keep the columns of slices and roles
    start = replace(design, table=first, recipe={}, history=history_table())
    if suffix == ".xlsx":
        lines = _sheet_lines(start, unit)
    elif suffix == ".npy":
        values = npy.array_of(start, unit)
        lines = [f"float64, shape ({design.n}, {values.shape[1]})", *map(str, values.tolist())]
    else:
        lines = chosen.write(start, unit).decode().splitlines()
    # A study file's runs come after its factors.
    lines = lines[: 5 + min(rows, design.p) if suffix == ".json" else len(lines) - len(spare)]
    cut = [line if len(line) <= _WIDEST_PREVIEW else line[:_WIDEST_PREVIEW] + "…" for line in lines]
    return "\n".join(cut + ["…"] * (design.n > rows or suffix == ".json"))
