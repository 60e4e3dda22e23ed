"""A file's runs as named columns, and a design's runs as rows to write."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.design import Design
from designlab.errors import DesignError, shown
from designlab.lazy import cached_property
from designlab.tables import numerals
from designlab.tables.grid import Grid, Row, head_of, passed_over, ragged
from designlab.tables.layout import Layout, Wanted, layout_of
from designlab.tables.names import ROLE_NAMES, SLICE_NAMES, UNIT_PREFIX, Loss, folded, name_key

_BLOCK_CELLS = 50_000
_LONGEST_FOOTER = 200
_SAMPLE = 200
_NO_RUNS = "The file has no runs: it needs a row of values for each."


@dataclass(frozen=True, eq=False)
class Column:
    """Cells of text, or else numbers. Text is kept packed, and unpacked a column at a time."""

    place: int  # from 1
    header: str
    packed: Sequence[str] = ()  # blocks of cells with NUL between them
    numbers: Floats | None = None

    @property
    def name(self) -> str:
        return self.header or f"column {self.place}"

    def cells(self) -> list[str]:
        if self.numbers is not None:
            return [repr(number).removesuffix(".0") for number in self.numbers.tolist()]
        return "\0".join(self.packed).split("\0")

    @cached_property
    def kind(self) -> str:
        """'numbers', even if some are spoilt, 'text' or 'empty'."""
        if self.numbers is not None:
            return "numbers"
        cells = self.cells()
        filled = (cell for cell in cells if not numerals.is_missing(cell))
        sample = [cell for cell, _ in zip(filled, range(_SAMPLE), strict=False)]
        if not sample:
            return "text" if len(set(cells) - {""}) > 1 else "empty"
        numbers = sum(numerals.is_number(cell.rstrip("% ")) for cell in sample)
        return "numbers" if 3 * numbers >= len(sample) else "text"

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that its cells prove."""
        written = {mark for mark in ".," if any(mark in block for block in self.packed)}
        cells = (cell for block in self.packed for cell in block.split("\0"))
        return numerals.marks_in(cells, written) if written and self.kind == "numbers" else set()


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Ints  # each run's row in the file
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    coded: bool = False  # whether a category is surely given by its position, from 0
    decimal: str | None = None
    footer_marks: set[str] = field(default_factory=set)

    def refusal(self, column: Column, index: int, fault: str = "") -> DesignError:
        """With no `fault`, that of a cell which gave no number."""
        name = shown(column.header) if column.header else column.place
        where, cell = f"Row {self.rows[index]:,}, column {name}", column.cells()[index]
        if not (fault and cell):
            return numerals.refusal(where, cell)
        return DesignError(f"{where}: {shown(cell)} {fault}.")

    def numbers(self, columns: Sequence[Column], labels: Collection[Column] = ()) -> Floats:
        """These columns as an array. The first cell that is no finite number is refused."""
        own = set[str]().union(*(column.marks for column in columns))
        others = self.footer_marks.union(*(c.marks for c in self.columns if c not in labels))
        notation = numerals.Notation(own, others, self.delimiter, self.decimal)
        values = np.empty((len(self.rows), len(columns)))
        for k, column in enumerate(columns):
            checkpoint()
            given = column.numbers
            values[:, k] = notation.values(column.cells(), column.marks) if given is None else given
        if not (finite := np.isfinite(values)).all():
            index, k = divmod(int(finite.argmin()), len(columns))
            raise self.refusal(columns[k], index)
        self.notes.extend(note for note in notation.assumed if note not in self.notes)
        return values


def check_extent(rows: int, width: int, within: limits.Limits) -> None:
    """Refuse a table once it is too large. It may have as many responses as factors."""
    if rows > within.runs:
        raise DesignError(f"{within.where} takes at most {within.runs:,} runs; the file has more.")
    if rows * width > (most := limits.FILE_CELLS_PER_VALUE * within.cells):
        raise DesignError(f"{within.where} reads at most {most:,} cells; the file has more.")


def _blocks(
    rows: Iterator[Row], layout: Layout, notes: list[str], footer: list[Row]
) -> Iterator[list[Row]]:
    """The runs, some thousands of cells at a time. The last rows wait, as they may be a footer."""
    waiting: list[Row] = []
    comments: list[Row] = []
    cells = 0
    for row in chain(layout.runs, rows):
        if row.is_comment:
            comments.append(row if not comments else comments[0])  # only the first is quoted
        elif row.cells != layout.header or not layout.shape.numeric:
            waiting.append(row)
            cells += len(row.cells)
        if cells > _BLOCK_CELLS and len(waiting) > 2 * _LONGEST_FOOTER:
            yield waiting[:-_LONGEST_FOOTER]
            waiting, cells = waiting[-_LONGEST_FOOTER:], 0
    end = layout.shape.footer_start(waiting)
    footer += waiting[end:]
    notes += passed_over(comments, "as a comment") + passed_over(footer, "below the runs")
    yield waiting[:end]


def _fitted(row: Row, width: int, layout: Layout) -> list[str]:
    """A row's cells, made as many as the table has columns."""
    delimiter, extra = layout.shape.delimiter, [cell for cell in row.cells[width:] if cell]
    too_long = delimiter and extra and not extra[0].startswith("#")
    if too_long or (delimiter == " " and len(row.cells) < width):
        raise ragged(row, width, delimiter, "the header" if layout.header else "a usual row")
    return row.cells[:width] + [""] * (width - len(row.cells))


def table_of(grid: Grid, wanted: Wanted, within: limits.Limits) -> Table:
    lines = grid.rows
    if any(level.startswith(("#", "%", "//")) for level in wanted.levels):  # and so no comment
        lines = (row._replace(is_data=folded(row.cells[0]) in wanted.levels) for row in lines)
    layout = layout_of(head_of(lines), grid.delimiter, wanted)
    header = layout.header or []
    width = len(header) or layout.shape.extent
    if not grid.delimiter:  # a sheet's cells cannot slip into the next column
        width = max([width, *(row.extent for row in layout.runs)])
    if not width:
        raise DesignError(_NO_RUNS)
    notes = [*grid.notes, *layout.notes]
    packed: list[list[str]] = [[] for _ in range(width)]
    numbers, count, short, long = [], 0, 0, 0
    footer: list[Row] = []
    needed = max(layout.shape.numeric, default=-1) + 1
    for block in filter(None, _blocks(lines, layout, notes, footer)):
        checkpoint()
        check_extent(count := count + len(block), width, within)
        numbers.append(np.array([row.number for row in block]))
        short = short or next((row.number for row in block if len(row.cells) < needed), 0)
        long = long or next((row.number for row in block if any(row.cells[width:])), 0)
        rows = (r.cells if len(r.cells) == width else _fitted(r, width, layout) for r in block)
        for blocks, cells in zip(packed, zip(*rows, strict=True), strict=True):
            blocks.append("\0".join(cells))
    if not count:
        raise DesignError(_NO_RUNS)
    if short and grid.delimiter:
        notes.append(f"Row {short:,} is short of cells; its last ones were taken to be empty.")
    if long:
        notes.append(
            Loss(f"Left out the cells beyond the table's last column, as in row {long:,}.")
        )
    names = [" ".join(name.split()) if "\n" in name else name for name in header]
    names += [""] * (width - len(names))
    columns = [Column(k + 1, names[k], blocks) for k, blocks in enumerate(packed)]
    kept = [c for c in columns if c.header or any(block.strip("\0") for block in c.packed)]
    marks = numerals.marks_in(cell for row in footer for cell in row.cells) - {"."}
    return Table(kept, np.concatenate(numbers), grid.delimiter, notes, footer_marks=marks)


def header_of(design: Design, unit: bool) -> list[str]:
    """Names are marked if their columns hold something other than the factors' values."""
    prefix = UNIT_PREFIX * (unit and not design.factors.is_default)
    names = [prefix + name for name in design.names]
    names += design.table.results.names
    for choices, is_needed in (
        (ROLE_NAMES, design.table.validation.any()),
        (SLICE_NAMES, design.table.is_sliced),
    ):
        free = [name for name in choices if name_key(name) not in map(name_key, names)]
        names += free[:1] if is_needed else []
    return ["run", *names]


def runs_of(design: Design, unit: bool) -> Iterator[tuple[Any, ...]]:
    """Each run's number, its cells, and any results, role and slice."""
    last = [design.roles] if design.table.validation.any() else []
    last += [design.slices] * design.table.is_sliced
    size = max(1, _BLOCK_CELLS // design.p)
    for start in range(0, design.n, size):
        checkpoint()
        part = slice(start, start + size)
        if unit:
            columns = design.points[part].T.tolist()
        else:
            pairs = zip(design.factors, design.table.values[part].T, strict=True)
            columns = [factor.cells(values) for factor, values in pairs]
        results = design.table.results[part]
        columns += map(results.cells, range(len(results.names)))
        yield from zip(
            design.runs[part].tolist(), *columns, *(x[part].tolist() for x in last), strict=True
        )
