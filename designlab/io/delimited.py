"""Text with a row on each line, and commas, semicolons, tabs, bars or spaces between cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, chain, islice
from typing import Any

import numpy as np

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError
from designlab.io.text import decode, escaped, unescaped
from designlab.tables.grid import Grid, Row, check_width, head_of
from designlab.tables.layout import Wanted
from designlab.tables.numerals import is_number
from designlab.tables.table import check_extent, header_of, runs_of, table_of

_WIDE_SPACE = "  "  # two spaces or more, so that a name can hold one
_DELIMITERS = ("\t", ";", ",", "|", " ", _WIDE_SPACE)
_STATED = re.compile(r'"?sep=([^"\n])"?[,;\t]*\n', re.IGNORECASE)
_OUR_HEADER = re.compile(r"run([,\t])[^\n]*\n\d+\1|%eval_id( )")
_RULE = re.compile(r"```|(?=.*(---|===|___))[-=_+|:, ;\t]+$")  # underlines or fences a table
_NEEDS_QUOTES = re.compile(r'[",;\t]')
_EDGE_LINES, _PIECE = 300, 2**18
_ALL_BUT_QUOTES = bytes(code for code in range(256) if code not in b'"\n')


def _lines(text: str, delimiter: str, taken: list[str]) -> Iterator[str]:
    """The lines as `csv` needs them, which knows no runs of spaces and no comments."""
    for found in re.finditer(".+\n?|\n", text):
        if len(line := found[0]) > limits.MAX_LINE_LENGTH:
            raise DesignError(f"A row has over {limits.MAX_LINE_LENGTH:,} characters.")
        if '"' in line and line.count('"') % 2 and (delimiter[0] == " " or line[:2] == "# "):
            line = re.sub(r'(?<![^\s,;|])"', "", line)
        if delimiter == _WIDE_SPACE:
            line = re.sub(r"\s{2,}", "\t", line.strip())
        elif delimiter == " ":
            line = " ".join(line.split()) if '"' not in line else line.strip().replace("\t", " ")
        taken.append(line)
        yield line


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    taken: list[str] = []  # the lines of one row
    style: dict[str, Any] = {"delimiter": delimiter.replace(_WIDE_SPACE, "\t")}
    reader = csv.reader(_lines(text, delimiter, taken), skipinitialspace=True, **style)
    try:
        for cells in reader:
            number, line = reader.line_num - len(taken) + 1, taken[0]
            if len(taken) > 1:  # a stray quote must not swallow the rows below it
                next(csv.reader(taken, skipinitialspace=True, strict=True, **style))
            taken.clear()
            check_width(number, len(cells))
            cells = list(map(str.strip, cells))
            is_rule = line[:1] in "`-=_+|:, ;\t" and _RULE.match(line)
            if any(cells) and not is_rule and not (number == 1 and _STATED.match(text)):
                yield Row(number, list(map(unescaped, cells)) if "'" in line else cells)
    except csv.Error:
        fault = "opens a quote that is never closed" if '"' in taken[0] else "has too long a cell"
        raise DesignError(f"Row {reader.line_num - len(taken) + 1:,} {fault}.") from None


def grid_with(text: str, delimiter: str) -> Grid:
    return Grid(_rows(text, delimiter), delimiter[0])


def samples(text: str) -> dict[str, list[Row]]:
    """The first rows by each delimiter, up to any fault that another may not have."""

    def sound(delimiter: str) -> Iterator[Row]:
        with suppress(DesignError):
            yield from _rows(text, delimiter)

    return {delimiter: head_of(sound(delimiter)) for delimiter in _DELIMITERS}


def fit(rows: list[Row]) -> float:
    """How much these rows look like a table: as many cells in each, and numbers in those."""
    rows = [row for row in rows if len(row.cells) > 1 and not row.is_comment]
    shares = [sum(map(is_number, row.filled[:50])) / len(row.filled[:50]) for row in rows]
    widths = Counter(len(row.cells) for row in rows)
    return round(sum(shares) + max(widths.values(), default=0) / 2, 6)


def _is_one_column(rows: list[Row]) -> bool:
    """Whether rows such as 0,25 are numbers with decimal commas, not pairs of whole numbers."""
    pairs = [row.cells for row in rows if len(row.cells) > 1 and not row.is_comment]
    if not all(re.fullmatch(r"-?\d+,\d+([eE][+-]?\d+)?", ",".join(pair)) for pair in pairs):
        return False
    wholes, fractions = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    padded = any(len(fraction) > 1 and fraction[0] == "0" for fraction in fractions)
    levels = all(len(fraction) == 1 for fraction in fractions) and wholes <= fractions
    has_lone_cell = any(len(row.cells) == 1 and not row.is_comment for row in rows)
    return wholes != fractions and (padded or wholes == {"0"} or (has_lone_cell and not levels))


def _packed(text: str, rows: list[Row]) -> Grid | None:
    """Levels with nothing between them, as in much of Sloane's library."""
    words = [row.cells[0] for row in rows if row.cells[0].isdecimal()]
    if len({*map(len, words)}) != 1 or len(words[0]) < 3 or min(words)[0] != "0":
        return None
    unpacked = (
        Row(row.number, list(row.cells[0])) if row.cells[0].isdecimal() else row
        for row in _rows(text, "\t")
    )
    return Grid(unpacked, " ", ["Each digit was read as the level of one factor."])


def grid_of(text: str) -> Grid:
    """A design's rows, split at the delimiter that suits them best."""
    if stated := _STATED.match(text) or _OUR_HEADER.match(text):
        return grid_with(text, stated[stated.lastindex or 1])
    heads = samples(text)
    best = max(heads, key=lambda delimiter: fit(heads[delimiter]))
    rows, whole_lines = heads[best], heads["\t"] or heads[";"]
    if best == "," and fit(rows) and _is_one_column(rows):
        return Grid(_rows(text, ";"), ";", ["The file was read as one column with decimal commas."])
    lone = sum(len(row.cells) == 1 and is_number(row.cells[0]) for row in rows)
    if fit(rows) and lone <= sum(len(row.cells) > 1 for row in rows):
        return grid_with(text, best)
    for row in whole_lines:  # a row too wide to be sampled is no single cell
        check_width(row.number, max(row.cells[0].count(mark) + 1 for mark in _DELIMITERS))
    return _packed(text, whole_lines) or grid_with(text, "," if '"' in text else "\t")


def check_length(data: bytes, encoding: str | None, within: limits.Limits) -> None:
    """Refuse too many runs at once. Only the ends are parsed, and the lines between counted.

    Where lines may not be rows, this leaves it to the reading, which counts as it goes.
    """
    lines = accumulate(data.count(b"\n", k, k + _PIECE) for k in range(0, len(data), _PIECE))
    if all(count < max(within.runs, 2 * _EDGE_LINES) for count in lines):
        return
    head = [found[0] for found in islice(re.finditer(b".*\n", data), _EDGE_LINES)]
    start, end = sum(map(len, head)) - 1, len(data)
    for _ in range(_EDGE_LINES):
        end = data.rfind(b"\n", 0, end)
    try:
        rows = table_of(
            grid_of(decode(data[:start] + data[end:], encoding)[0]), Wanted(), within
        ).rows
    except DesignError:
        return
    runs, headers = len(rows), {b"\n" + line for line in head[: rows[0] - 1][-3:] if line.strip()}
    while start < end:
        stop = data.find(b"\n", min(start + _PIECE, end))
        piece, start = data[start : stop + 1], stop
        if b'"' in piece and b'"' in piece.translate(None, _ALL_BUT_QUOTES).replace(b'""', b""):
            return
        codes = np.frombuffer(piece.translate(None, b" \t\r,;|-=_+:"), np.uint8)
        starts_run = codes[:-1] == ord("\n")
        for code in b"\n#%/":
            starts_run &= codes[1:] != code
        runs += int(np.count_nonzero(starts_run)) - sum(map(piece.count, headers))
        check_extent(runs, 1, within)


def _cell(value: Any) -> str:
    """Floats get the fewest digits that read back exactly."""
    if not isinstance(value, str):
        return str(value)
    text = escaped(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def join(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> bytes:
    return b"".join((delimiter.join(map(_cell, row)) + "\n").encode() for row in rows)


def write(design: Design, unit: bool = False, delimiter: str = ",") -> bytes:
    return join(chain([header_of(design, unit)], runs_of(design, unit)), delimiter)
