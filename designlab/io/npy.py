"""NumPy's .npy: an n × p array.

Names and run numbers follow it as two more arrays, which `numpy.load` does not look at.
"""

import io
import warnings

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.design import Design, with_columns
from designlab.errors import DesignError
from designlab.tables.grid import check_width
from designlab.tables.table import Column, Table, check_extent, header_of

MAGIC = b"\x93NUMPY"


def array_of(design: Design, unit: bool) -> Floats:
    """The factors' columns, and then any responses'."""
    values, results = design.points if unit else design.table.values, design.table.results
    return np.hstack([values, results.values]) if results.names else values


def cautions(design: Design, unit: bool) -> list[str]:
    results = design.table.results
    words = "An array has NaN for pending runs as well as failed ones, and reads back as failed."
    return [words] * (not results.known.all())


def write(design: Design, unit: bool = False) -> bytes:
    file = io.BytesIO()
    np.save(file, array_of(design, unit))
    renumbered, sliced = (design.runs != np.arange(1, design.n + 1)).any(), design.table.is_sliced
    if not design.factors.is_default or renumbered or sliced or design.table.results.names:
        header = header_of(with_columns(design, validation=None), unit)
        for array in (np.array(header), design.runs, *[design.slices] * sliced):
            np.save(file, array)
    return file.getvalue()


def _array(file: io.BytesIO) -> np.ndarray:
    try:
        with warnings.catch_warnings(action="ignore"):
            array: np.ndarray = np.lib.format.read_array(file, allow_pickle=False)
    except Exception as error:  # the header is Python's syntax, and fails in as many ways
        if "Object arrays" in str(error):
            raise DesignError("The .npy file holds Python objects. Save floats instead.") from None
        raise DesignError("The .npy file is damaged or cut short.") from None
    return array


def _column(place: int, header: str, cells: np.ndarray) -> Column:
    if cells.ndim == 1 and cells.dtype.kind in "biuf":
        with np.errstate(all="ignore"):
            return Column(place, header, numbers=cells.astype(float))
    if cells.ndim == 1 and cells.dtype.kind == "U":
        codes = cells.astype(cells.dtype.newbyteorder("<"))[:, None].view(np.uint8)
        texts = (bytes(text).decode("utf-32-le", "replace").replace("\0", "") for text in codes)
        return Column(place, header, ["\0".join(texts)])
    raise DesignError(f"The .npy file holds values of the type {cells.dtype}, not real numbers.")


def table_of(data: bytes, within: limits.Limits) -> Table:
    array = _array(file := io.BytesIO(data))
    fields = array.dtype.names
    if not array.size or array.ndim not in ((1,) if fields else (1, 2)):
        raise DesignError(
            f"A design needs a row for each run and a column for each factor, not the shape "
            f"{array.shape}."
        )
    n, width = len(array), len(fields) if fields else array[0].size
    check_width(1, width)
    check_extent(n, width, within)
    cells = [array[name] for name in fields] if fields else list(array.reshape(n, width).T)
    names, ours = list(fields or [""] * width), False
    if data.startswith(MAGIC, file.tell()):
        header = _array(file)
        ours = header.dtype.kind == "U" and header.shape in ((width + 1,), (width + 2,))
        numbers = [_array(file) for _ in range(len(header) - width)] if ours else []
        if not ours or any(column.shape != (n,) for column in numbers):
            raise DesignError("The .npy file holds several arrays. Save the design by itself.")
        names, cells = [*_column(0, "", header).cells()[1:], "run"], [*cells, *numbers[::-1]]
    columns = [_column(k + 1, names[k], column) for k, column in enumerate(cells)]
    return Table(columns, np.arange(1, n + 1), coded=ours)
