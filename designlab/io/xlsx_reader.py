"""The cells of an xlsx workbook, streamed from its XML.

openpyxl is several times slower, and puts no bound on what a workbook unpacks to.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from xml.parsers import expat

from designlab import limits
from designlab.checkpoints import checkpoint
from designlab.errors import DesignError
from designlab.io.grid import Grid, Row, check_width
from designlab.lazy import cached_property

MAGIC = b"PK\x03\x04"
_CHUNK = 2**16
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DATE_FORMATS = {*map(str, range(14, 23)), "45", "46", "47"}
_FAULTS = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError)
_DAMAGED = "The workbook is damaged or cut short. Open it in a spreadsheet and save it again."

Attributes = dict[str, str]


def _refuse_doctype(*_: object) -> None:
    raise DesignError("The workbook declares XML entities, which no spreadsheet writes.")


def _unescaped(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        code = int(found[1], 16)
        return " " if code < 32 or 0xD800 <= code < 0xE000 else chr(code)

    return _ESCAPE.sub(character, text)


@lru_cache(maxsize=limits.MAX_FILE_COLUMNS)
def _place(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**k * (ord(letter) - 64) for k, letter in enumerate(reversed(letters))) - 1


class _Cells:
    """Takes the parser's events for a sheet, or for the shared strings, and collects rows."""

    def __init__(self, strings: list[str], dates: set[str]) -> None:
        self.rows: list[Row] = []
        self.strings = strings
        self._dates = dates
        self._row = Row(0, [])
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._next = 0
        self._reading = self._phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "v" or tag == "t":
            self._reading = not self._phonetic
        elif tag == "c" or tag == "si":
            self._cell, self._pieces = attributes, []
        elif tag == "row":
            self._row, self._next = Row(int(attributes.get("r", self._row.number + 1)), []), 0
            if not 0 < self._row.number < 2**31:
                raise ValueError(self._row.number)
        elif tag == "rPh":
            self._phonetic = True

    def text(self, piece: str) -> None:
        if self._reading:
            self._pieces.append(piece)

    def end(self, tag: str) -> None:
        self._reading = False
        tag = tag.rpartition(":")[2]
        if tag == "c":
            name = self._cell.get("r")
            place = _place(name.rstrip("0123456789")) if name else self._next
            self._next = place + 1
            if self._pieces and (value := self._value()):
                cells = self._row.cells
                if place != len(cells) or place >= limits.MAX_FILE_COLUMNS:
                    check_width(self._row.number, place + 1)
                    if place < len(cells):
                        raise ValueError(name)
                    cells += [""] * (place - len(cells))
                cells.append(value)
        elif tag == "row" and self._row.cells:
            self.rows.append(self._row)
        elif tag == "si":
            self.strings.append(_unescaped("".join(self._pieces)))
        elif tag == "rPh":
            self._phonetic = False

    def _value(self) -> str:
        text, kind = "".join(self._pieces), self._cell.get("t", "n")
        if kind == "n":
            return f"the date {text}" if self._cell.get("s") in self._dates else text.strip()
        if kind == "b":
            return "TRUE" if text == "1" else "FALSE"
        text = self.strings[int(text)] if kind == "s" else _unescaped(text)
        if len(text) > limits.MAX_SHEET_TEXT:
            raise ValueError(kind)
        return text.strip()


class Workbook:
    def __init__(self, data: bytes, within: limits.Limits) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except (*_FAULTS, ValueError):
            raise DesignError(_DAMAGED) from None
        parts = self._archive.infolist()
        within.check_unpacked(len(data), sum(part.file_size for part in parts))
        if any(part.compress_type not in (0, zipfile.ZIP_DEFLATED) for part in parts):
            raise DesignError(_DAMAGED)
        if "xl/workbook.xml" not in self._archive.namelist():
            raise DesignError("The file is a zip archive, but no xlsx workbook. Save it as xlsx.")
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        paths = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            for link in links
        }
        kinds = {link.get("Type", "").rpartition("/")[2]: paths[link.get("Id")] for link in links}
        self._strings_path, self._styles_path = kinds.get("sharedStrings"), kinds.get("styles")
        sheets = self._elements("xl/workbook.xml", "sheet")
        self.sheets = {
            sheet.get("name", ""): paths.get(sheet.get("id"), "")
            for sheet in sheets[: limits.MAX_SHEETS]
            if sheet.get("state", "visible") == "visible"
        }

    def _parse(
        self,
        path: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[None]:
        """Feed a part to these handlers, pausing after each chunk."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        try:
            with self._archive.open(path) as part:
                while chunk := part.read(_CHUNK):
                    checkpoint()
                    parser.Parse(chunk, False)
                    yield
            parser.Parse(b"", True)
            yield
        except DesignError:
            raise
        except (*_FAULTS, ValueError, LookupError):
            raise DesignError(_DAMAGED) from None

    def _elements(self, path: str, *tags: str) -> list[Attributes]:
        """The attributes of each element with one of these tags, and its own tag under ''."""
        found: list[Attributes] = []

        def start(tag: str, attributes: Attributes) -> None:
            if (tag := tag.rpartition(":")[2]) in tags and len(found) < 2**17:
                found.append({"": tag} | {k.rpartition(":")[2]: v for k, v in attributes.items()})

        for _ in self._parse(path, start):
            pass
        return found

    @cached_property
    def _strings(self) -> list[str]:
        cells = _Cells([], set())
        if self._strings_path in self._archive.namelist():
            for _ in self._parse(self._strings_path or "", cells.start, cells.end, cells.text):
                cells.rows.clear()
        return cells.strings

    @cached_property
    def _dates(self) -> set[str]:
        """The styles that show a number as a date, as when a spreadsheet takes 1.5 for 1 May."""
        if self._styles_path not in self._archive.namelist():
            return set()
        found = self._elements(self._styles_path or "", "numFmt", "cellXfs", "xf")
        formats = set(_DATE_FORMATS)
        for style in found:
            if code := style.get("formatCode"):
                from openpyxl.styles.numbers import is_date_format

                formats |= {style.get("numFmtId", "")} if is_date_format(code[:255]) else set()
        first = next((k + 1 for k, style in enumerate(found) if style[""] == "cellXfs"), 0)
        return {str(k) for k, style in enumerate(found[first:]) if style.get("numFmtId") in formats}

    def named(self, name: str) -> str | None:
        return next((sheet for sheet in self.sheets if sheet.strip().lower() == name), None)

    def grid(self, sheet: str) -> Grid:
        def rows() -> Iterator[Row]:
            cells = _Cells(self._strings, self._dates)
            for _ in self._parse(self.sheets[sheet], cells.start, cells.end, cells.text):
                yield from cells.rows
                cells.rows.clear()

        return Grid(rows())
