"""Text with a row on each line, and commas, semicolons, tabs, bars or spaces between cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from designlab import limits
from designlab.checkpoints import checkpoint
from designlab.design import Design
from designlab.errors import DesignError, shown
from designlab.io.grid import Grid, Row, check_width, head_of
from designlab.io.numerals import is_number
from designlab.io.text import SLICE_NAMES, UNIT_PREFIX, as_word, escaped, name_key, unescaped

WIDE_SPACE = "  "  # two spaces or more, so that a name can hold one
DELIMITERS = ("\t", ";", ",", "|", " ", WIDE_SPACE)
_STATED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_OUR_HEADER = re.compile(r"run([,\t])[^\n]*\n\d+\1|%eval_id( )")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_NEEDS_QUOTES = re.compile(r'[",;\t]')
_BLOCK_CELLS = 100_000


def _lines(text: str) -> Iterator[tuple[int, str]]:
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        if end - start > limits.MAX_LINE_LENGTH:
            raise DesignError(f"Row {number:,} has over {limits.MAX_LINE_LENGTH:,} characters.")
        if number > 1 or not _STATED.match(text):
            yield number, text[start:end]
        start, number = end + 1, number + 1


def _quoted_cells(number: int, line: str, rest: Iterator[tuple[int, str]], mark: str) -> list[str]:
    """The cells of a line with quotes, which may run on over further lines."""
    used: list[str] = []

    def lines() -> Iterator[str]:
        for _, text in chain([(number, line)], rest):
            used.append(text + "\n")
            yield used[-1]

    try:
        cells = next(csv.reader(lines(), delimiter=mark, skipinitialspace=True))
        if len(used) > 1:  # a stray quote must not swallow the rows below it
            next(csv.reader(used, delimiter=mark, skipinitialspace=True, strict=True))
    except csv.Error:
        raise DesignError(f"Row {number:,} opens a quote that is never closed.") from None
    return cells


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = _lines(text)
    for number, line in lines:
        if delimiter == WIDE_SPACE:
            cells = re.split(r"\s{2,}|\t", line.strip())
        elif '"' not in line or (line.startswith("# ") and line.count('"') % 2):
            cells = line.split(None if delimiter == " " else delimiter)
        elif delimiter == " ":
            cells = [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(line)]
        else:
            cells = _quoted_cells(number, line, lines, delimiter)
        check_width(number, len(cells))
        cells = list(map(str.strip, cells))
        if any(cells) and not _is_rule(line):
            yield Row(number, list(map(unescaped, cells)) if "'" in line else cells)


def _is_rule(line: str) -> bool:
    """Whether a line only underlines or fences a table."""
    if line.startswith("```"):
        return True
    return not line.strip("-=_+|:, ;\t") and any(rule in line for rule in ("---", "===", "___"))


def grid_with(text: str, delimiter: str) -> Grid:
    return Grid(_rows(text, delimiter), delimiter[0])


def sample(text: str, delimiter: str) -> list[Row]:
    """The first rows, or those before a fault that another delimiter may not have."""

    def sound() -> Iterator[Row]:
        with suppress(DesignError):
            yield from _rows(text, delimiter)

    return head_of(sound())


def _fit(rows: list[Row]) -> float:
    """How much these rows look like a table: as many cells in each, and numbers in those."""
    rows = [row for row in rows if len(row.cells) > 1 and not row.is_comment]
    shares = [sum(map(is_number, row.filled[:50])) / len(row.filled[:50]) for row in rows]
    widths = Counter(len(row.cells) for row in rows)
    return sum(shares) + max(widths.values(), default=0) / 2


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
        Row(number, list(cells[0]) if cells[0].isdecimal() else cells)
        for number, cells in _rows(text, "\t")
    )
    return Grid(unpacked, " ", ["Each digit was read as the level of one factor."])


def grid_of(text: str) -> Grid:
    """A design's rows, split at the delimiter that suits them best."""
    if stated := _STATED.match(text) or _OUR_HEADER.match(text):
        mark = stated[stated.lastindex or 1]
        if mark != '"':
            return grid_with(text, mark)
    samples = {delimiter: sample(text, delimiter) for delimiter in DELIMITERS}
    fits = {delimiter: _fit(rows) for delimiter, rows in samples.items()}
    best = max(fits, key=lambda delimiter: round(fits[delimiter], 6))
    whole_lines = samples["\t"] or samples[";"]
    lone = sum(len(row.cells) == 1 and is_number(row.cells[0]) for row in samples[best])
    if not fits[best] or lone > sum(len(row.cells) > 1 for row in samples[best]):
        if best == "," and fits[best] and _is_one_column(samples[best]):
            return grid_with(text, ";")
        for number, cells in whole_lines:  # a row too wide to be sampled is no single cell
            check_width(number, max(cells[0].count(mark) + 1 for mark in DELIMITERS))
        return _packed(text, whole_lines) or grid_with(text, "," if '"' in text else "\t")
    if best == "," and _is_one_column(samples[best]):
        return Grid(_rows(text, ";"), ";", ["The file was read as one column with decimal commas."])
    return grid_with(text, best)


def _names(design: Design, unit: bool) -> list[str]:
    """The factors' names, marked if the columns hold something other than their values."""
    marked = unit and not design.factors.is_default
    return [UNIT_PREFIX * marked + name for name in design.names]


def header_of(design: Design, unit: bool) -> list[str]:
    names = _names(design, unit)
    taken = {*map(name_key, names)}
    free = [name for name in SLICE_NAMES if name_key(name) not in taken]
    return ["run", *names, *free[: design.table.is_sliced]]


def runs_of(design: Design, unit: bool) -> Iterator[tuple[Any, ...]]:
    """Each run's number, its cells, and any slice. Cells are floats, whole numbers and labels."""
    slices = [design.slices] * design.table.is_sliced
    size = max(1, _BLOCK_CELLS // design.p)
    for start in range(0, design.n, size):
        checkpoint()
        part = slice(start, start + size)
        if unit:
            columns = design.points[part].T.tolist()
        else:
            pairs = zip(design.factors, design.table.values[part].T, strict=True)
            columns = [factor.cells(values) for factor, values in pairs]
        yield from zip(
            design.runs[part].tolist(), *columns, *(s[part].tolist() for s in slices), strict=True
        )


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


def write_dakota(design: Design, unit: bool = False) -> bytes:
    """Dakota's annotated tabular format, in which no name or label can hold a space.

    It has no room for another column, so a run's slice stands as its interface.
    """
    for texts in (design.names, *(() if unit else (factor.levels for factor in design.factors))):
        for word, count in Counter(map(as_word, texts)).items():
            if count > 1:
                raise DesignError(
                    f"Dakota's format has no spaces, so two names or labels would both be "
                    f"{shown(word)}. Rename one, or save as CSV."
                )

    def line(first: Any, second: str, cells: Sequence[Any]) -> bytes:
        words = (escaped(as_word(c)) if isinstance(c, str) else str(c) for c in cells)
        return f"{first:<8} {second:<9} {' '.join(word.rjust(22) for word in words)}\n".encode()

    interface = "slice_{}" if design.table.is_sliced else "NO_ID"
    runs = runs_of(design, unit)
    body = (line(run[0], interface.format(run[-1]), run[1 : 1 + design.p]) for run in runs)
    return b"".join(chain([line("%eval_id", "interface", _names(design, unit))], body))
