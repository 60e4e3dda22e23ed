"""Sheets as an xlsx workbook. openpyxl would round floats to 16 digits, so this writes the XML."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from html import escape
from typing import Any

from designlab.io.text import escaped

Sheet = Iterable[Sequence[Any]]

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# Styles 1 and 3 keep text from becoming a formula when it is edited; 2 and 3 are bold.
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/>'
    '</fill></fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border>'
    '</borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
    '</cellStyleXfs><cellXfs count="4">'
    + "".join(
        f'<xf numFmtId="0" fontId="{bold}" fillId="0" borderId="0" xfId="0" applyFont="1" '
        f'quotePrefix="{quoted}"/>'
        for bold in (0, 1)
        for quoted in (0, 1)
    )
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)


@cache
def _letters(place: int) -> str:
    return (_letters(place // 26 - 1) if place >= 26 else "") + chr(65 + place % 26)


def _cell(place: int, row: int, value: Any) -> str:
    if not isinstance(value, str) and math.isfinite(value):
        return f'<c r="{_letters(place)}{row}"><v>{value}</v></c>'
    if not (text := str(value)):
        return ""
    style = 2 * (row == 1) + (escaped(text) != text)
    text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text), quote=False)
    inside = f'<is><t xml:space="preserve">{text}</t></is>'
    return f'<c r="{_letters(place)}{row}" s="{style}" t="inlineStr">{inside}</c>'


def _sheet(rows: Sheet) -> Iterator[str]:
    yield (
        f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" '
        'topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        '<sheetFormatPr defaultColWidth="16" defaultRowHeight="15"/><sheetData>'
    )
    for number, row in enumerate(rows, 1):
        cells = "".join([_cell(place, number, value) for place, value in enumerate(row)])
        yield f'<row r="{number}">{cells}</row>'
    yield "</sheetData></worksheet>"


def _links(targets: Sequence[tuple[str, str]]) -> str:
    links = "".join(
        f'<Relationship Id="rId{k}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for k, (kind, path) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def write(sheets: Mapping[str, Sheet]) -> bytes:
    """Each sheet's first row is its header. Text is always written as text."""
    paths = [f"worksheets/sheet{k + 1}.xml" for k in range(len(sheets))]
    inner = [*(("worksheet", path) for path in paths), ("styles", "styles.xml")]
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, path in [("sheet.main", "workbook.xml"), *inner]
    )
    tabs = "".join(
        f'<sheet name="{name}" sheetId="{k}" r:id="rId{k}"/>' for k, name in enumerate(sheets, 1)
    )
    parts: dict[str, Iterable[str]] = {
        "[Content_Types].xml": [
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>'
        ],
        "_rels/.rels": [_links([("officeDocument", "xl/workbook.xml")])],
        "xl/workbook.xml": [
            f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{tabs}</sheets></workbook>"
        ],
        "xl/_rels/workbook.xml.rels": [_links(inner)],
        "xl/styles.xml": [_STYLES],
        **{f"xl/{path}": _sheet(rows) for path, rows in zip(paths, sheets.values(), strict=True)},
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for path, pieces in parts.items():
            with archive.open(path, "w") as part:
                part.write(b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n')
                for piece in pieces:
                    part.write(piece.encode())
    return file.getvalue()
