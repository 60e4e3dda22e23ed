"""What uploads of runs and of factors share: their options, their excerpts and their messages."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from designlab.errors import DesignError, cut
from designlab.io.text import Dialect
from designlab.ui.state.model import State
from designlab.ui.state.plan import File

T = TypeVar("T")

SHOWN_ROWS, SHOWN_COLUMNS = 3, 16
_LONGEST_CELL = 24
RANGES = {
    "": "Work it out",
    "physical": "Physical values",
    "observed": "Observed ranges",
    "unit": "Unit coordinates",
    "levels": "Levels",
}
DECIMALS = {"": "Work it out", ".": "Point", ",": "Comma"}
ENCODINGS = {
    "": "Unicode or Western",
    "cp1250": "Central European (cp1250)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1253": "Greek (cp1253)",
    "cp1254": "Turkish (cp1254)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp1257": "Baltic (cp1257)",
    "cp874": "Thai (cp874)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GB)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (cp949)",
    "cp1252": "Western (cp1252)",
    "mac_roman": "Western, old Mac",
    "cp850": "Western, DOS",
}


def dialect_of(state: State, prefix: str) -> Dialect:
    encoding, decimal = (state.controls.get(prefix + key) for key in ("encoding", "decimal"))
    return Dialect(
        encoding if encoding and encoding in ENCODINGS else None,
        decimal if decimal and decimal in DECIMALS else None,
    )


def named(read: Callable[[File], T]) -> Callable[[File], T]:
    """A reader whose refusals name their file."""

    def reading(file: File) -> T:
        try:
            return read(file)
        except DesignError as error:
            raise DesignError(f"{file.name}: {error}") from None

    return reading


def excerpt(rows: Iterable[Sequence[str]]) -> tuple[tuple[str, ...], ...]:
    """Rows cut to what the page shows."""
    short = partial(cut, width=_LONGEST_CELL)
    return tuple(
        (*map(short, row[:SHOWN_COLUMNS]), *["…"] * (len(row) > SHOWN_COLUMNS)) for row in rows
    )


def in_page_words(message: str) -> str:
    """A reader's message, with the page's controls for the library's arguments."""

    def choice(found: re.Match[str]) -> str:
        names = " or ".join(f"“{RANGES[key]}”" for key in re.findall(r"'(\w+)'", found[2]))
        return f"{found[1]}et “The values are” to {names}"

    message = re.sub(r"\b([Ss])et ranges to ('\w+'(?: or '\w+')?)", choice, message)
    for old, new in (
        ("et decimal to '.'", "et “Decimal mark” to “Point”"),
        ("et decimal to ','", "et “Decimal mark” to “Comma”"),
        ("first, or ','", "first, or “Comma”"),
        ("first, or '.'", "first, or “Point”"),
        ("set encoding to the file's, such as 'cp1251'", "choose the “Encoding”"),
        ("set encoding to the file's", "choose the “Encoding”"),
        ("list them under columns in the order of the factors", "choose each factor's column"),
        ("Name the factors' under columns", "Tick the columns that are factors"),
        ("columns names one column twice", "Two factors have the same column"),
        (" To allow it, set replace.", ""),
        ("Give it as the factors", "Upload it under Factors"),
        ("good_lattice as vector", "the method Good lattice points, as its Generating vector"),
        (
            "niederreiter_xing as matrices",
            "the method Niederreiter–Xing, as its Generating matrices",
        ),
        ("Give the factors", "Enter the factors under Factors"),
    ):
        message = message.replace(old, new)
    return message
