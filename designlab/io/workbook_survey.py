"""A look inside a workbook before calamine reads it, for what calamine would not tell.

It holds the whole rectangle around a sheet's values, however large. It also takes an error such as
#N/A, and a formula that was never calculated, for an empty cell, so those are made text.
"""

import io
import re
import zipfile
from collections.abc import Iterator

from designlab import limits
from designlab.checkpoints import checkpoint
from designlab.errors import DesignError, listed
from designlab.tables.names import Loss

_MOST_CELLS = 10**8  # calamine's own limit
_FILLED_COLUMN = re.compile(rb' r="([A-Z]+)\d+"[^/>]*>')
_FILLED_ROW = re.compile(rb'row r="(\d+)"[^/>]*>(?:<[^>]*/>)*+<[^/]')
_ERROR_TYPE = re.compile(rb' t="e"(?=[^<>]*>)')
_UNCALCULATED = rb'(<c r="\w+")(?: s="\d+"| t="n")*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v>%s</v>)?</c>'
_EXTRAS = {"comments": "comments", "charts": "charts/", "pictures": "media/"}  # in a part's name


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part of the archive, cut between rows. It unpacks to no more than it declares."""
    with archive.open(name) as part:
        rest = b""
        while piece := rest + (more := part.read(2**20)):
            checkpoint()
            cut = (more and piece.rfind(b"row>") + 1) or len(piece)
            yield piece[:cut]
            rest = piece[cut:]


def surveyed(data: bytes, within: limits.Limits) -> tuple[bytes, list[str]]:
    """The workbook as calamine should get it, and a warning of what it holds besides values."""
    archive, cells, seen = zipfile.ZipFile(io.BytesIO(data)), 0, set()
    within.check_unpacked(len(data), sum(part.file_size for part in archive.infolist()))
    for name in (names := set(archive.namelist())):
        rows, columns = 0, {b"A"}
        for piece in _pieces(archive, name):
            columns.update(_FILLED_COLUMN.findall(piece))
            rows = max([rows, *map(int, _FILLED_ROW.findall(piece))])
            seen |= {sign for sign in (b' t="e"', b"</f>", b'fullCalcOnLoad="1"') if sign in piece}
        last = max(columns, key=lambda letters: (len(letters), letters))
        cells += rows * sum(26**k * (code - 64) for k, code in enumerate(reversed(last)))
        if cells > (most := min(limits.FILE_CELLS_PER_VALUE * within.cells, _MOST_CELLS)):
            raise DesignError(
                f"{within.where} reads at most {most:,} cells, and a sheet reaches to column "
                f"{last.decode()} and row {rows:,}. Clear any stray cells, or save as CSV."
            )
    extras = [kind for kind, sign in _EXTRAS.items() if any(sign in name for name in names)]
    extras += ["formulas, though not their saved values"] * (b"</f>" in seen)
    notes: list[str] = [Loss(f"Left out the {listed(extras, 'and')}.")] * bool(extras)
    if seen.isdisjoint((b' t="e"', b"</f>")):
        return data, notes
    # A program that cannot calculate writes 0, and asks the spreadsheet to.
    uncalculated = re.compile(_UNCALCULATED % (b"0?" if b'fullCalcOnLoad="1"' in seen else b""))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for name in names:
            part = _ERROR_TYPE.sub(b' t="str"', b"".join(_pieces(archive, name)))
            copy.writestr(name, uncalculated.sub(rb'\1 t="str"><v>=\2</v></c>', part))
    return file.getvalue(), notes
