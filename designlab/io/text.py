"""Bytes as text, text that no spreadsheet runs, and names as people respell them."""

import codecs
import re
import unicodedata
from collections.abc import Sequence

from designlab.errors import DesignError, listed, shown

SLICE_NAMES = ("slice", "slice_no", "slice_id")  # the first that no factor has
UNIT_PREFIX = "unit:"  # heads a column that holds a factor's unit coordinates
LEFT_OUT = "Left out"  # starts each warning about data that the file has and the design lacks

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF",
}
_INVISIBLE = "\ufeff\u200b\x1a"
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")
_FORMULA = re.compile(r"'*[=+\-@]")
_HARMLESS = re.compile(r"[+-]([0-9]+\.?[0-9]*([eE][+-]?[0-9]+)?|\.[0-9]+)?")
_MOST_NAMED = 12


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if 4 * abs(even - odd) > len(data[:400]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes) -> str:
    """UTF-8, UTF-16, UTF-32 or else Windows-1252, with every line ending made a line feed."""
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise DesignError(f"The file is {kind}, not text. Save it as CSV or xlsx.")
    try:
        text = data.decode(encoding := _encoding(data))
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise DesignError("The file is damaged, or is not text. Save it as CSV.") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.rstrip("\0")
    if "\0" in text or _CONTROL.search(text, 0, 4096):
        raise DesignError("The file is not text. Save it as CSV or plain text.")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def escaped(cell: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take the text for a formula."""
    return "'" + cell if _FORMULA.match(cell) and not _HARMLESS.fullmatch(cell) else cell


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and escaped(cell[1:]) == cell else cell


def as_word(text: str) -> str:
    """Text for a format that splits at spaces and has no quoting."""
    return re.sub(r'[\s"]', "_", text)


def folded(text: str) -> str:
    """A label without its letter case, spacing and quotes."""
    return re.sub(r"""[\s_"']""", "", unicodedata.normalize("NFKC", text).casefold())


def name_key(text: str) -> str:
    """A column's name, also without a comment mark, or the dots and dashes between its words."""
    return folded(re.sub(r"^[#%]+(?=.)|(?<=\w)[.\-](?=\w)|(?<=\w)\.$", "", text))


def split_unit(title: str) -> tuple[str, str]:
    """'Hu (m)' or 'Hu [m]' as a name and a unit."""
    found = re.fullmatch(r"([^(\[]+)[(\[](.*)[)\]]", title, re.DOTALL)
    return (found[1].strip(), found[2].strip()) if found else (title, "")


def some(names: Sequence[str | int]) -> str:
    """Names in a sentence; a long list is cut short."""
    more = [f"{len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
    return listed([*map(shown, names[:_MOST_NAMED]), *more], "and")


def left_out(kind: str, names: Sequence[str | int], why: str = "") -> list[str]:
    """The warning for these columns or sheets, if there are any."""
    plural, reason = "s" * (len(names) > 1), f" ({why})" if why else ""
    article = "the " * all(isinstance(name, str) for name in names)
    return [f"{LEFT_OUT} {article}{kind}{plural} {some(names)}{reason}."] if names else []
