"""Find the factor table among rows of cells: its header, its factors and its footer."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from designlab import limits
from designlab.errors import DesignError
from designlab.factors.rows import TYPES
from designlab.tables import salib
from designlab.tables.factor_titles import LOOSE, SURE, VALUES, found_in, is_complete, meaning
from designlab.tables.grid import Grid, Row
from designlab.tables.names import RUN_NAMES, name_key
from designlab.tables.numerals import is_number, readings

NO_TABLE = (
    "The file holds no factor table. It needs a header such as name,low,high; or a column for "
    "each factor, with rows low and high; or, as in SALib, a name and two numbers on each line."
)
_NAME_TITLES = ("", "name", "names", "factors", "parameter", "parameters", "variable")
# Headers that only number the columns, as pandas does, or that give coded levels.
_NUMBERED = re.compile(r"[a-z]*\|(0|-1)\|\+?1|\|?0\|1\|2")


@dataclass(frozen=True)
class Sheet:
    """The table as it is laid out. With no titles, it is a SALib list."""

    delimiter: str
    titles: list[str]
    below: list[Row]
    above: Sequence[Row] = ()
    word: str = "Row"  # what holds one factor
    notes: Sequence[str] = ()


def _titles(row: Row, delimiter: str) -> list[str]:
    return row.cells[delimiter == " " and row.cells[0] in ("#", "%") :]


def _merit(row: Row, delimiter: str) -> int:
    """How many columns a row names, if it could be the header."""
    found = found_in(_titles(row, delimiter), SURE if delimiter == " " else LOOSE) - {"log"}
    is_prose = delimiter == " " and 2 * len(found) < len(row.cells) - 1
    if row.is_comment and not (found - {"bounds"}) & VALUES:  # SALib skips it, whatever it says
        return 0
    is_header = len(found) > 1 if "name" in found else is_complete(found) and len(found) > 1
    return len(found) * (is_header and not is_prose and not _is_salib(row))


def _is_salib(row: Row) -> bool:
    return [*map(is_number, row.cells[:3])] == [False, True, True]


def fit(rows: list[Row], delimiter: str) -> tuple[int, int]:
    """How much these rows look like a table with a header, and like a SALib list."""
    known = max((_merit(row, delimiter) for row in rows), default=0)
    return known, 0 if known else sum(_is_salib(row) for row in rows if not row.is_comment)


def _by_column(lines: list[Row], delimiter: str) -> Sheet | None:
    """A table with a column for each factor, under its name."""
    rows = [row for row in lines if not row.is_comment]
    for k, names in enumerate(rows[:20]):
        width, rest = rows[min(k + 1, len(rows) - 1)].extent, rows[k + 1 :]
        if not rest or any(map(is_number, names.cells)) or names.extent not in (width, width - 1):
            continue
        rest = rest[: next((j for j, row in enumerate(rest) if len(row.filled) < 2), None)] or rest
        titles, notes = ["name", *(row.cells[0] for row in rest)], []
        table = [names.cells[names.extent == width :], *(row.cells[1:] for row in rest)]
        if all(is_number(cell) for row in rest for cell in row.filled):
            lead = name_key(names.cells[0])
            if len(rest) != 2 or lead in RUN_NAMES or found_in(names.cells) & VALUES:
                return None
            first = lead in ("", "index", "level", "bound")  # the rows' own numbers
            table = [names.cells[first:], *(row.cells[first:] for row in rest)]
            titles = ["name", "low", "high"]
            notes = ["The two rows under the names were read as each factor's low and high."]
        elif len(found := found_in(titles[1:])) < 2 or not is_complete(found):
            continue
        columns = enumerate(zip_longest(*table, fillvalue=""), 1 + (not notes))
        outside = [row for row in lines if row is not names and row not in rest]
        below = [Row(number, list(cells), True) for number, cells in columns if any(cells)]
        return Sheet(delimiter, titles, below, outside, "Column", notes)
    return None


def _is_unknown_header(row: Row, first: Row, is_apart: bool, delimiter: str) -> bool:
    """Whether a row above a name and two numbers heads their columns, and is no title."""
    found = found_in(row.cells)
    if row.is_comment or row.extent < 2 or any(map(is_number, row.cells)):
        return False
    if is_complete(found - {"levels", "bounds"}) or (delimiter != " " and found & VALUES):
        return True
    is_as_wide = row.extent == first.extent or (delimiter != " " and row.extent > 2)
    is_apart &= delimiter == " " or row.extent != first.extent
    return is_as_wide and not is_apart and not row.filled[-1].endswith(":")


def _as_list(lines: list[Row], delimiter: str) -> Sheet:
    """A name and two numbers on each line, under no header or one that is not understood."""
    place = next((k for k, row in enumerate(lines) if _is_salib(row) and not row.is_comment), None)
    for k, row in enumerate(lines[:-1][: None if place is None else place + 1]):
        lead, spelt = row.cells[0].lower(), "|".join(row.cells[: row.extent]).lower()
        is_named = lead in _NAME_TITLES or (lead == "factor" and spelt != "factor|0|1")
        if _NUMBERED.fullmatch(spelt) and (is_named or lead == "0"):
            titles = [*[""] * (row.extent - 3), "name", "low", "high"]
            return Sheet(delimiter, titles, lines[k + 1 :], lines[:k])
        if is_named and lead and (place is None or (k == place and lead != "factor")):
            return Sheet(delimiter, row.cells, lines[k + 1 :], lines[:k])
    if place is None:
        raise DesignError(NO_TABLE, "header")
    first = lines[place]
    while place and any(map(is_number, lines[place - 1].cells[1:3])):
        if not 2 <= lines[place - 1].extent <= first.extent:
            break
        place -= 1  # a factor with a bad cell
    step = lines[place + 1].number - lines[place].number if lines[place + 1 :] else 1
    for k, row in enumerate(lines[:place]):
        is_apart = lines[k + 1].number - row.number > step
        if _is_unknown_header(row, first, is_apart, delimiter):
            return Sheet(delimiter, row.cells, lines[k + 1 :], lines[:k])
    return Sheet(delimiter, [], lines[place:], lines[:place])


def _is_units(row: Row, name_place: int) -> bool:
    has_values = any(is_number(cell) or "|" in cell for cell in row.cells)
    return not has_values and not any(row.cells[name_place : name_place + 1])


def sheet_of(grid: Grid, within: limits.Limits) -> Sheet:
    delimiter, most = grid.delimiter, within.factors + limits.SPARE_LINES
    lines = list(islice(grid.rows, most + 1))
    if not lines:
        raise DesignError("The file is empty.")
    merits = [(_merit(row, delimiter), not row.is_comment) for row in lines]
    place = merits.index(max(merits)) if max(merits)[0] else None
    titles = [] if place is None else _titles(lines[place], delimiter)
    if len(lines) > most and any(fit(lines, delimiter)):
        raise DesignError(f"{within.where} takes at most {within.factors:,} factors.", "factors")
    if not is_complete(found_in(titles)) and (turned := _by_column(lines, delimiter)):
        return turned
    if place is None:
        return _as_list(lines, delimiter)
    below = [row for row in lines[place + 1 :] if row.cells != lines[place].cells]
    columns = [known[1] if known else "" for known in map(meaning, titles)]
    if columns == [*salib.COLUMNS[: len(columns)]] and (
        lines[place].is_comment or "group" in columns
    ):
        return Sheet(delimiter, [], below, lines[:place])
    if below and "name" in columns and _is_units(below[0], columns.index("name")):
        return Sheet(delimiter, titles, below[1:], [*lines[:place], below[0]])
    if delimiter and "name" not in columns and below and len(below[0].cells) == len(titles) + 1:
        titles = ["name", *titles]  # R leaves out the title over its row names
    return Sheet(delimiter, titles, below, lines[:place])


def _is_remark(row: Row, width: int, name_place: int, set_apart: bool, delimiter: str) -> bool:
    """Whether a row below the factors is a footer, and not a factor that lacks its cells."""
    filled = row.filled
    if row.is_data or any("|" in cell or cell.lower() in TYPES for cell in filled[1:]):
        return False
    if filled[0].endswith(":") or (len(filled) == 1 and " " in filled[0]):
        return True
    if delimiter == " " and len(filled) > 1:
        is_prose = not any(map(is_number, filled[name_place + 1 : name_place + 3]))
        return is_prose and (set_apart or len(filled) != width)
    return set_apart and not any(map(is_number, filled[1:]))


def _is_total(row: Row, above: list[Row]) -> bool:
    """Whether a row adds up those above it. A factor may also be named Total."""

    def value(other: Row, k: int) -> float:
        return min(readings("".join(other.cells[k : k + 1])).values(), key=abs, default=0)

    if name_key(row.filled[0]).rstrip(":") not in ("total", "totals", "sum") or len(above) < 2:
        return False
    places = [k for k, cell in enumerate(row.cells) if is_number(cell)]
    return not any(cell in TYPES for cell in row.cells) and all(
        math.isclose(value(row, k), sum(value(other, k) for other in above), rel_tol=1e-3)
        for k in places
    )


def footer_start(body: list[Row], name_place: int, delimiter: str) -> int:
    end, width = len(body), len(body[0].filled) if body else 0
    while end > 1 and _is_remark(body[end - 1], width, name_place, True, delimiter):
        end -= 1
    while end < len(body) and not _is_remark(
        body[end], width, name_place, body[end].number > body[end - 1].number + 1, delimiter
    ):
        end += 1
    return end - (end > 0 and _is_total(body[end - 1], body[: end - 1]))
