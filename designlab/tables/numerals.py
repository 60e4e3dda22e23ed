"""Numbers as people write them: with a decimal point or comma, and perhaps grouped digits."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from designlab.arrays import Floats
from designlab.errors import DesignError, shown

_RESPELT = str.maketrans("−–dD\xa0\u202f\u2009’０１２３４５６７８９．－", "--ee   '0123456789.-")
_LONGEST = 400
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+(?:[{mark}][0-9]*)?"
    plain = rf"(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{plain}|{grouped})")


_WITH = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}
_UNGROUPED = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_MISSING = re.compile(r"|n/?a|[+-]?nan|[+-]?inf(inity)?|null|none|\?|\*|#n/a|#[a-z/0]+[!?]", re.I)


def _cleaned(cell: str) -> str:
    return cell.translate(_RESPELT).strip("'") if len(cell) <= _LONGEST else ""


def readings(cell: str) -> dict[str, float]:
    """The cell's value for each decimal mark with which it is a number."""
    text = _cleaned(cell)
    return {
        mark: float(text.translate(_UNGROUPED[mark]))
        for mark, pattern in _WITH.items()
        if pattern.fullmatch(text)
    }


def is_number(cell: str) -> bool:
    text = _cleaned(cell)
    return not text.endswith(",") and any(p.fullmatch(text) for p in _WITH.values())


def is_missing(cell: str) -> bool:
    """Whether this is how some program writes that it has no number."""
    return bool(_MISSING.fullmatch(cell))


def marks_in(cells: Iterable[str], written: Iterable[str] = ".,") -> set[str]:
    """The decimal marks that these cells prove, as 0,25 does and 1,250 does not."""
    marks: set[str] = set()
    for cell in cells:
        unproved = ("." in cell and "." not in marks) or ("," in cell and "," not in marks)
        if unproved and len(found := readings(cell)) == 1:
            marks.update(found)
            if marks.issuperset(written):
                break
    return marks


@dataclass(frozen=True)
class Notation:
    """What settles a cell such as 1,250: the user, its column, the file, and then its delimiter."""

    own: set[str]  # the marks that the columns being read prove
    others: set[str]  # and the rest of the file
    delimiter: str  # empty for a workbook, where only a cell of text can be in doubt
    decimal: str | None
    assumed: list[str] = field(default_factory=list)

    def _proved(self, nearby: set[str]) -> set[str]:
        if self.decimal:
            return {self.decimal}
        if not self.delimiter:  # its true numbers have points, and prove nothing of its text
            return (self.own | self.others) - {"."}
        return nearby or self.own | (set() if self.delimiter == "," else self.others - {"."})

    def value(self, cell: str, nearby: set[str] | None = None) -> float:
        """NaN unless the cell is surely one number. `nearby` has the marks of its own column."""
        found = readings(cell)
        if len(set(found.values())) < 2:
            return next(iter(found.values()), math.nan)
        marks, mark = self._proved(nearby or set()), "." if "." in cell else ","
        # A point elsewhere may be a date's, so it only makes the reading likely.
        is_likely = (
            self.delimiter == ";" if mark == "," else self.delimiter != ";" or "." in self.others
        )
        if not marks and is_likely:
            marks = {mark}
            if mark == "." and self.delimiter in ("", "\t", ";") and not self.assumed:
                words = f"{shown(cell)} was read as {found['.']:g}. If its point marks thousands"
                self.assumed.append(f"{words}, set decimal to ','.")
        return found[next(iter(marks))] if len(marks) == 1 else math.nan

    def values(self, cells: Sequence[str], nearby: set[str]) -> Floats:
        """A column's numbers, with a value that is not finite for each cell that has none."""
        joined, marks = "".join(cells), self._proved(nearby)
        written = {mark for mark in ".," if mark in joined}
        is_sure = written <= marks and len(marks) < 2
        if not self.delimiter and written == {"."}:
            is_sure = not any(map(_THOUSANDS.fullmatch, cells))
        if (is_sure or not written) and "_" not in joined:
            with suppress(ValueError):
                plain = (cell.replace(",", ".") for cell in cells) if "," in written else cells
                return np.fromiter(map(float, plain), float, len(cells))
        return np.fromiter((self.value(cell, nearby) for cell in cells), float, len(cells))


def refusal(where: str, cell: str) -> DesignError:
    """Why a cell gave no number."""
    found = readings(cell)
    if len(set(found.values())) < 2:
        fault = "is not a finite number" if found else "is not a number"
        fault += ", but a formula that no spreadsheet has calculated" * cell.startswith("=")
        return DesignError(f"{where}: {shown(cell)} {fault}." if cell else f"{where} is empty.")
    (small, low), (large, high) = sorted(found.items(), key=lambda pair: abs(pair[1]))
    return DesignError(
        f"{where}: {shown(cell)} could be {low:g} or {high:.0f}. Set decimal to '{small}' for the "
        f"first, or '{large}' for the second.",
        "decimal",
        [{"decimal": small}, {"decimal": large}],
    )
