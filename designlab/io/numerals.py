"""Numbers as people write them: with a decimal point or comma, and perhaps grouped digits."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats

_RESPELT = str.maketrans("−–dD\xa0\u202f\u2009’", "--ee   '")
_LONGEST = 400


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?\d+)?")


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


def marks_in(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove, as 0,25 does and 1,250 does not."""
    marks: set[str] = set()
    for cell in cells:
        unproved = ("." in cell and "." not in marks) or ("," in cell and "," not in marks)
        if unproved and len(found := readings(cell)) == 1:
            marks.update(found)
    return marks


@dataclass(frozen=True)
class Notation:
    """What settles a cell such as 1,250: the marks that the file proves, then its delimiter."""

    marks: frozenset[str]
    delimiter: str  # empty for a workbook, whose true numbers always have a point

    def value(self, cell: str, nearby: set[str]) -> float:
        """NaN unless the cell is surely one number. `nearby` has the marks of its own column."""
        found = readings(cell)
        if len(set(found.values())) < 2:
            return next(iter(found.values()), math.nan)
        marks = nearby or self.marks
        if not self.delimiter:
            marks = {"."} if "." in cell else marks - {"."}
        elif not marks and ("." in cell or self.delimiter == ";"):
            marks = {"." if "." in cell else ","}
        return found[next(iter(marks))] if len(marks) == 1 else math.nan

    def values(self, cells: Sequence[str]) -> Floats:
        """A column's numbers, with a value that is not finite for each cell that has none."""
        joined = "".join(cells)
        plain = cells if "," not in joined and "," not in self.marks else None
        if "." not in joined and self.marks == {","} and joined.isascii():
            plain = [cell.replace(",", ".") for cell in cells]
        if plain is not None and "_" not in joined:
            with suppress(ValueError):
                return np.fromiter(map(float, plain), float, len(cells))
        nearby = marks_in(cells)
        return np.fromiter((self.value(cell, nearby) for cell in cells), float, len(cells))


def fault(cell: str) -> str:
    """Why a cell gave no number, as the end of a sentence about it."""
    found = readings(cell)
    if len(set(found.values())) == 2:
        low, high = sorted(found.values(), key=abs)
        return f"could be {low:g} or {high:.0f}. Save the file without thousands separators"
    return "is not a finite number" if found else "is not a number"
