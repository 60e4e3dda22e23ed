"""Bytes as text, and text that no spreadsheet runs."""

import codecs
import re
from dataclasses import dataclass

from designlab.errors import DesignError, shown
from designlab.options import Choice

DECIMAL = Choice(
    "decimal", None, "The decimal mark, for numbers such as 1.500.", choices=(".", ",")
)
_UNICODE = ("utf_8", "utf_16", "utf_32")
_USUAL = ("cp1252", "latin_1", "utf_16_le", "utf_16_be")  # Latin-1 has the five that cp1252 lacks
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF",
}
_INVISIBLE = ("\ufeff", "ï»¿", "\u200b", "\x1a")
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")
_FORMULA = re.compile(r"'*[=+\-@]")
_HARMLESS = re.compile(r"[+-]([0-9]+\.?[0-9]*([eE][+-]?[0-9]+)?|\.[0-9]+)?")
_ASSUMED = (
    "The text is not Unicode, and was read as Windows-1252. If names look wrong, set encoding to "
    "the file's, such as 'cp1251'."
)


@dataclass(frozen=True)
class Dialect:
    """What the user says of a file, where the file cannot."""

    encoding: str | None = None  # of text that is not Unicode
    decimal: str | None = None

    def __post_init__(self) -> None:
        DECIMAL.check(self.decimal)
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, TypeError, ValueError):
            message = f"Unknown encoding {shown(self.encoding)}. Give one such as 'cp1251'."
            raise DesignError(message, "encoding") from None


AS_FOUND = Dialect()


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with every line ending made a line feed, and a warning if it was assumed."""
    from charset_normalizer import from_bytes

    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise DesignError(f"The file is {kind}, not text. Save it as CSV or xlsx.")
    named = [codecs.lookup(encoding).name] if encoding else _USUAL
    matches = from_bytes(data, cp_isolation=[*_UNICODE, *named], threshold=99)
    # Its own ranking is by how much each looks like prose, and takes σ in UTF-8 for Ïƒ.
    order = [{"utf_8"}, {"cp1252"}, {"latin_1"}]
    match = min(
        (match for match in matches if "\0" not in str(match).rstrip("\0")),
        key=lambda match: [kind.isdisjoint(match.could_be_from_charset) for kind in order],
        default=None,
    )
    text = str(match).rstrip("\0")
    if match is None or _CONTROL.search(text, 0, 4096) or (b"\n" in data) > ("\n" in text):
        raise DesignError(
            f"The file is not text in Unicode or {encoding or 'Windows-1252'}. Save it as CSV in "
            "UTF-8, or set encoding to the file's.",
            "encoding",
        )
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    is_unicode = any(name.startswith("utf") for name in match.could_be_from_charset)
    return text, [] if encoding or is_unicode else [_ASSUMED]


def for_excel(data: bytes) -> bytes:
    """Excel reads UTF-8 only after a byte-order mark, which plain ASCII is spared."""
    return data if data.isascii() else codecs.BOM_UTF8 + data


def escaped(cell: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take the text for a formula."""
    return "'" + cell if _FORMULA.match(cell) and not _HARMLESS.fullmatch(cell) else cell


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and escaped(cell[1:]) == cell else cell
