"""Rows of text cells: what a text file and a workbook's sheet have in common."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from designlab import limits
from designlab.errors import DesignError, shown
from designlab.tables.names import Loss
from designlab.tables.numerals import is_missing

_HEAD_ROWS, _HEAD_CELLS, _FEWEST_ROWS = 300, 30_000, 12
_COMMENT = re.compile(r"(#(?!\d+$)|%|//)")


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]
    is_data: bool = False  # whatever it looks like

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def extent(self) -> int:
        """How many cells there are up to the last that is filled."""
        return next((k for k in range(len(self.cells), 0, -1) if self.cells[k - 1]), 0)

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        return bool(_COMMENT.match(first)) and not is_missing(first) and not self.is_data


@dataclass(frozen=True)
class Grid:
    rows: Iterator[Row]  # without the blank ones; can be read once
    delimiter: str = ""  # a space for any run of spaces, and empty for a workbook
    notes: list[str] = field(default_factory=list)


def head_of(rows: Iterator[Row]) -> list[Row]:
    """Enough of the first rows to tell how the table is laid out."""
    head, counted, cells = [], 0, 0
    for row in rows:
        head.append(row)
        counted += not row.is_comment or len(head) > limits.SPARE_LINES
        cells += len(row.cells)
        if counted >= _HEAD_ROWS or (cells > _HEAD_CELLS and len(head) >= _FEWEST_ROWS):
            break
    return head


def check_width(number: int, width: int) -> None:
    if width > limits.MAX_FILE_COLUMNS:
        raise DesignError(f"Row {number:,} has over {limits.MAX_FILE_COLUMNS:,} cells.")


def ragged(row: Row, width: int, delimiter: str, other: str = "the header") -> DesignError:
    hint = ""
    if delimiter == "," and row.extent > width:
        hint = " Decimal commas need quotes, or semicolons between the cells."
    count = f"{row.extent:,} cell{'s' * (row.extent != 1)}"
    return DesignError(f"Row {row.number:,} has {count}, but {other} has {width:,}.{hint}")


def passed_over(rows: Sequence[Row], what: str) -> list[str]:
    """The warning for rows that are no part of the table, if there are any."""
    if not rows:
        return []
    more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
    first = f"{rows[0].number:,} ({shown(' '.join(rows[0].filled))})"
    return [Loss(f"Passed over row {first}{more} {what}.")]
