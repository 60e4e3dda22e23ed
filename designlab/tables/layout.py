"""Tell a design's runs from the titles, header, units and footers around them."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from designlab.errors import DesignError
from designlab.tables.grid import Row, passed_over, ragged
from designlab.tables.names import RUN_NAMES, UNIT_PREFIX, folded, name_key, split_unit
from designlab.tables.numerals import is_missing, is_number

_ABOVE = "above the runs"
_SUMMARY = re.compile(
    r"((grand|sub) ?)?(totals?|sum|summe|mean|average|avg|median|min(imum)?|max(imum)?|count"
    r"|sd|std\.? ?(dev)?|variance)\W*",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/°%²³^].*|-+|units?:?|[kcmµnMG]?(m|g|s|N|Pa|J|W|V|A|Hz|[lL]|mol)"
    r"|K|C|h|min|yr|bar|psi|rpm|deg|rad|ft|in|lb|count"
)


def _commonest(values: Sequence[int]) -> int:
    counts = Counter(values)
    return max(counts, key=lambda value: (counts[value], value), default=0)


@dataclass(frozen=True)
class Wanted:
    """What the user's factors and columns say of the table."""

    names: Collection[str] = ()  # as `name_key`s
    levels: Collection[str] = ()  # of the categories, `folded`

    @classmethod
    def of(cls, names: Iterable[str], labels: Iterable[str]) -> "Wanted":
        return cls({*map(name_key, names)}, {*map(folded, labels)} - {""})


def hits(row: Row, known: Collection[str]) -> int:
    """How many of the factors' names, given as `name_key`s, stand in a row."""
    names = (cell.removeprefix(UNIT_PREFIX) for cell in row.filled) if known else ()
    keys = {name_key(part) for name in names for part in (name, split_unit(name)[0])}
    return sum(key in known for key in keys)


@dataclass(frozen=True)
class Shape:
    """What a run looks like in this file."""

    delimiter: str
    numeric: frozenset[int]  # the columns that mostly hold numbers
    extent: int
    filled: int
    step: int  # from one run's row number to the next
    labels: Counter[tuple[int, str]]  # the text in the other columns
    levels: set[tuple[int, str]]  # a category's declared labels, folded, in its column

    def numbers_in(self, row: Row) -> int:
        return sum(is_number(cell) for k, cell in enumerate(row.cells) if k in self.numeric)

    def is_remark(self, row: Row, set_apart: bool) -> bool:
        """Whether a row at the table's edge is no run. A run with a bad cell is still a run."""
        filled, numbers = row.filled, self.numbers_in(row)
        lead, spaced = filled[0], self.delimiter == " "
        place = row.cells.index(lead)
        if row.is_comment:
            return True
        if self.labels[place, lead] > 1 or all(map(is_missing, filled)):
            return False
        if (place, folded(lead)) in self.levels:
            return False
        if _SUMMARY.fullmatch(lead) and self.numeric:
            return True
        if not numbers:
            return len(filled) != self.filled or (bool(self.numeric) and (set_apart or spaced))
        if numbers == len(self.numeric) and len(filled) <= self.filled:
            return False
        odd = len(filled) != self.filled and 2 * numbers <= len(self.numeric)
        if is_number(lead):
            wordy = not all(is_number(cell) or is_missing(cell) for cell in filled)
            return wordy and odd and (set_apart or spaced)
        return lead.endswith(":") or set_apart or (odd and place in self.numeric)

    def footer_start(self, rows: Sequence[Row]) -> int:
        start = len(rows)
        while start > 1 and self.is_remark(rows[start - 1], True):
            start -= 1
        while start < len(rows) and not self.is_remark(
            rows[start], rows[start].number - rows[start - 1].number > self.step
        ):
            start += 1
        return start


def _shape_of(head: list[Row], delimiter: str, levels: Collection[str]) -> Shape:
    plain = [row for row in head if not row.is_comment]
    places = [[k for k, cell in enumerate(row.cells) if is_number(cell)] for row in plain]
    counts = Counter(k for row in places for k in row)
    most = max(counts.values(), default=0)
    numeric = frozenset(k for k, count in counts.items() if 2 * count > most)
    runs = [
        row
        for row, found in zip(plain, places, strict=True)
        if not numeric or 2 * len(numeric.intersection(found)) > len(numeric)
    ] or plain
    labels = Counter((k, c) for r in runs for k, c in enumerate(r.cells) if c and k not in numeric)
    declared = Counter(k for k, cell in labels.elements() if folded(cell) in levels)
    return Shape(
        delimiter,
        numeric,
        _commonest([row.extent for row in runs]),
        _commonest([len(row.filled) for row in runs]),
        min((below.number - row.number for row, below in pairwise(runs)), default=1),
        labels,
        {(k, level) for k, count in declared.items() if 2 * count > len(runs) for level in levels},
    )


def _uncommented(row: Row, shape: Shape) -> Row:
    """A header without the # or % that NumPy and Dakota put before it."""
    first, spaced = row.cells[0], shape.delimiter == " "
    if first in ("#", "%", "//"):
        return Row(row.number, row.cells[spaced and len(row.cells) > shape.extent :])
    return Row(row.number, [re.sub("^[#%]" if spaced else "^# ?", "", first), *row.cells[1:]])


def _numbers_the_columns(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row is 0, 1, 2, … as pandas writes it, and cannot be a run."""
    filled = row.filled
    if not below or len(row.cells) != len(below[0].cells):
        return False
    if filled not in ([str(f + k) for k in range(len(filled))] for f in (0, 1)):
        return False
    columns = list(zip(*(other.cells for other in below), strict=False))
    if not row.cells[0] and columns[0][0]:
        return True
    if len(filled) < 2 + (filled[0] == "1"):
        return False
    if not any(cell.lstrip("-").isdecimal() for column in columns for cell in column):
        return True
    counts = [Counter(column) for column in columns]
    return len(below) > 3 and all(
        len(set(count.values())) == 1 and (cell in count or len(count) < len(below))
        for count, cell in zip(counts, row.cells, strict=False)
    )


def _is_units(row: Row) -> bool:
    return 2 * sum(bool(_UNIT.fullmatch(cell[:50])) for cell in row.filled) > len(row.filled)


def _could_head(row: Row, shape: Shape) -> bool:
    if shape.delimiter == " " and not 0 <= shape.extent - len(row.cells) <= 1:
        return False
    if name_key(row.cells[0]) in RUN_NAMES and row.extent >= shape.extent:
        return True
    columns = shape.numeric or range(shape.extent)
    cells = [cell for k, cell in enumerate(row.cells) if cell and k in columns]
    words = sum(not is_number(cell) and not is_missing(cell) for cell in cells)
    if len(row.filled) == 1:
        return words == 1 and shape.filled <= 1 + (not row.cells[0])
    return 2 * words > len(columns) or (words == len(cells) and 2 * len(row.filled) >= shape.extent)


def _has_row_names(runs: Sequence[Row]) -> bool:
    names = [row.cells[0] for row in runs[:5]]
    counts = ([str(first + k) for k in range(len(names))] for first in (0, 1))
    return names in counts or not any(map(is_number, names))


@dataclass(frozen=True)
class Layout:
    shape: Shape
    header: list[str] | None
    runs: list[Row]  # the rest of the head
    notes: list[str]


def _first_run(head: list[Row], shape: Shape, known: Collection[str]) -> int:
    """The place of the first row that is surely a run."""
    if not shape.numeric:
        wide = (k for k, row in enumerate(head) if len(row.filled) >= shape.filled)
        named = (k for k, row in enumerate(head) if 2 * hits(row, known) > len(known))
        return next(named, next(wide, 0)) + 1
    for least in len(shape.numeric), len(shape.numeric) // 2 + 1, 1:
        for k, row in enumerate(head):
            is_run = not row.is_comment and shape.numbers_in(row) >= least
            if is_run and name_key(row.cells[0]) not in RUN_NAMES:
                is_title = len(row.filled) != shape.filled and not is_number(row.filled[0])
                if not is_title or least < len(shape.numeric):
                    return k
    return len(head)


def layout_of(head: list[Row], delimiter: str, wanted: Wanted) -> Layout:
    if not head:
        raise DesignError("The file is empty.")
    shape, known = _shape_of(head, delimiter, wanted.levels), wanted.names
    first = _first_run(head, shape, known)
    above = [_uncommented(row, shape) for row in head[:first]]

    def merit(k: int) -> tuple[int, ...]:
        row = above[k]
        return (
            hits(row, known),
            name_key(row.cells[0]) in RUN_NAMES,
            not shape.numbers_in(row),
            min(len(row.filled) + (not row.cells[0]), shape.filled),
            not _is_units(row),
            delimiter == " " or not head[k].is_comment,
            k,
        )

    places = [k for k, row in enumerate(above) if row.filled and _could_head(row, shape)]
    # A short row may be a title, unless R left out the name of a first column.
    short = [k for k in places if delimiter and len(above[k].cells) < shape.extent]
    named_rows = _has_row_names(head[first:])
    for k in short:
        if named_rows and len(above[k].cells) + 1 == shape.extent:
            above[k] = Row(above[k].number, ["", *above[k].cells])
        elif delimiter == " " or head[k].is_comment or len(places) > 1 or k + 1 < first:
            places.remove(k)
        elif first < len(head):
            raise ragged(head[first], len(above[k].cells), delimiter)
    if not places:
        for row in above if first < len(head) else ():
            if 2 * (named := hits(row, known)) > len(row.filled) and named > 1:
                raise ragged(head[first], row.extent, delimiter)
        for k in range(max(first - 1, 0), min(first + 1, len(head))):
            if _numbers_the_columns(head[k], head[k + 1 :]):
                first += k == first
                return Layout(shape, None, head[first:], passed_over(head[:first], _ABOVE))
        while first and not shape.is_remark(head[first - 1], False):
            first -= 1
        return Layout(shape, None, head[first:], passed_over(head[:first], _ABOVE))
    place = max(places, key=merit)
    skipped, start = head[:place], place + 1
    while start < first and not shape.numbers_in(row := head[start]):
        if not (row.is_comment or _is_units(row) or len(row.filled) == 1 < shape.filled):
            break
        skipped.append(row)
        start += 1
    return Layout(shape, above[place].cells, head[start:], passed_over(skipped, _ABOVE))
