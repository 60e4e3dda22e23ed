"""A file's runs as named columns, before anything is known of their factors."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from designlab import limits
from designlab.arrays import Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.errors import DesignError, shown
from designlab.io import numerals
from designlab.io.grid import Grid, Row, head_of, passed_over, ragged
from designlab.io.layout import Layout, layout_of
from designlab.io.text import SLICE_NAMES
from designlab.lazy import cached_property

_BLOCK_CELLS = 50_000
_LONGEST_FOOTER = 200
_SAMPLE = 200
_TAIL = 512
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


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Ints  # each run's row in the file
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    coded: bool = False  # whether a category is surely given by its position, from 0

    def refusal(self, column: Column, index: int, fault: str) -> DesignError:
        name = shown(column.header) if column.header else column.place
        where, cell = f"Row {self.rows[index]:,}, column {name}", column.cells()[index]
        return DesignError(f"{where}: {shown(cell)} {fault}." if cell else f"{where} is empty.")

    def numbers(self, columns: Sequence[Column]) -> Floats:
        """These columns as an array. The first cell that is no finite number is refused."""
        texts = [column for column in columns if column.numbers is None]
        has_commas = any("," in block for column in texts for block in column.packed)
        marks = (numerals.marks_in(column.cells()) for column in texts if has_commas)
        notation = numerals.Notation(frozenset().union(*marks), self.delimiter)
        values = np.empty((len(self.rows), len(columns)))
        for k, column in enumerate(columns):
            checkpoint()
            given = column.numbers
            values[:, k] = notation.values(column.cells()) if given is None else given
        if not (finite := np.isfinite(values)).all():
            index, k = divmod(int(finite.argmin()), len(columns))
            cell = columns[k].cells()[index]
            raise self.refusal(columns[k], index, numerals.fault(cell))
        return values


def check_extent(rows: int, width: int, within: limits.Limits) -> None:
    """Refuse a table once it is too large. It may have as many responses as factors."""
    if rows > within.runs:
        raise DesignError(f"{within.where} takes at most {within.runs:,} runs; the file has more.")
    if rows * width > (most := limits.FILE_CELLS_PER_VALUE * within.cells):
        raise DesignError(f"{within.where} reads at most {most:,} cells; the file has more.")


def check_lines(text: str, within: limits.Limits) -> None:
    """Refuse text that is far too long without parsing it. Blank rows at its end do not count."""
    end = len(text)
    while end and not text[max(end - _TAIL, 0) : end].strip(",;\t \n"):
        end = max(end - _TAIL, 0)
    lines = text.count("\n", 0, end)
    if lines > limits.LINES_PER_RUN * within.runs + limits.SPARE_LINES:
        check_extent(lines, 1, within)


def _blocks(grid: Grid, layout: Layout, notes: list[str]) -> Iterator[list[Row]]:
    """The runs, some thousands of cells at a time. The last rows wait, as they may be a footer."""
    waiting: list[Row] = []
    comments: list[Row] = []
    cells = 0
    for row in chain(layout.runs, grid.rows):
        if row.is_comment:
            comments.append(row if not comments else comments[0])  # only the first is quoted
        elif row.cells != layout.header or not layout.shape.numeric:
            waiting.append(row)
            cells += len(row.cells)
        if cells > _BLOCK_CELLS and len(waiting) > 2 * _LONGEST_FOOTER:
            yield waiting[:-_LONGEST_FOOTER]
            waiting, cells = waiting[-_LONGEST_FOOTER:], 0
    end = layout.shape.footer_start(waiting)
    notes += passed_over(comments, "as a comment") + passed_over(waiting[end:], "below the runs")
    yield waiting[:end]


def _fitted(row: Row, width: int, layout: Layout) -> list[str]:
    """A row's cells, made as many as the table has columns."""
    delimiter, extra = layout.shape.delimiter, [cell for cell in row.cells[width:] if cell]
    too_long = delimiter and extra and not extra[0].startswith("#")
    if too_long or (delimiter == " " and len(row.cells) < width):
        raise ragged(row, width, delimiter, "the header" if layout.header else "a usual row")
    return row.cells[:width] + [""] * (width - len(row.cells))


def _from_dakota(columns: list[Column]) -> list[Column]:
    """The first two columns are Dakota's own, whatever the factors are named."""
    run, interfaces = Column(1, "run", columns[0].packed), columns[1].cells()
    if set(interfaces) == {"NO_ID"}:
        return [run, *columns[2:]]
    if all(re.fullmatch(r"slice_\d+", cell) for cell in set(interfaces)):
        numbers = "\0".join(cell.removeprefix("slice_") for cell in interfaces)
        return [run, *columns[2:], Column(2, SLICE_NAMES[-1], [numbers])]
    return columns


def table_of(grid: Grid, known: Collection[str], within: limits.Limits) -> Table:
    layout = layout_of(head_of(grid.rows), grid.delimiter, known)
    header = layout.header or []
    width = len(header) or layout.shape.extent
    if not grid.delimiter:  # a sheet's cells cannot slip into the next column
        width = max([width, *(row.extent for row in layout.runs)])
    if not width:
        raise DesignError(_NO_RUNS)
    notes = [*grid.notes, *layout.notes]
    packed: list[list[str]] = [[] for _ in range(width)]
    numbers, count, short = [], 0, 0
    needed = max(layout.shape.numeric, default=-1) + 1
    for block in filter(None, _blocks(grid, layout, notes)):
        checkpoint()
        check_extent(count := count + len(block), width, within)
        numbers.append(np.array([row.number for row in block]))
        short = short or next((row.number for row in block if len(row.cells) < needed), 0)
        rows = (r.cells if len(r.cells) == width else _fitted(r, width, layout) for r in block)
        for blocks, cells in zip(packed, zip(*rows, strict=True), strict=True):
            blocks.append("\0".join(cells))
    if not count:
        raise DesignError(_NO_RUNS)
    if short and grid.delimiter:
        notes.append(f"Row {short:,} is short of cells; its last ones were taken to be empty.")
    names = [" ".join(name.split()) if "\n" in name else name for name in header]
    names += [""] * (width - len(names))
    columns = [Column(k + 1, names[k], blocks) for k, blocks in enumerate(packed)]
    if names[:2] == ["eval_id", "interface"]:
        columns = _from_dakota(columns)
    kept = [c for c in columns if c.header or any(block.strip("\0") for block in c.packed)]
    return Table(kept, np.concatenate(numbers), grid.delimiter, notes)
