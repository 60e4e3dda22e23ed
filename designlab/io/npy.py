"""NumPy's .npy: an n × p array.

Names and run numbers follow it as two more arrays, which `numpy.load` does not look at.
"""

import io
import math
import warnings
from tokenize import TokenError

import numpy as np

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError
from designlab.io.delimited import header_of
from designlab.io.grid import check_width
from designlab.io.table import Column, Table, check_extent

MAGIC = b"\x93NUMPY"


def write(design: Design, unit: bool = False) -> bytes:
    file = io.BytesIO()
    np.save(file, design.points if unit else design.table.values)
    renumbered, sliced = (design.runs != np.arange(1, design.n + 1)).any(), design.table.is_sliced
    if not design.factors.is_default or renumbered or sliced:
        for array in (np.array(header_of(design, unit)), design.runs, *[design.slices] * sliced):
            np.save(file, array)
    return file.getvalue()


def _array(data: bytes, file: io.BytesIO) -> np.ndarray:
    """The next array, as a view of the bytes: a header's claims allocate nothing."""
    formats = np.lib.format
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            is_first = formats.read_magic(file) == (1, 0)
            header = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
            shape, by_column, kind = header(file)
        if not kind.hasobject and min(shape, default=0) >= 0:
            array = np.frombuffer(data, kind, math.prod(shape), file.tell())
            file.seek(array.nbytes, io.SEEK_CUR)
            return array.reshape(shape, order="F" if by_column else "C")
    except (ValueError, TypeError, OverflowError, SyntaxError, TokenError, RecursionError):
        raise DesignError("The .npy file is damaged or cut short.") from None
    raise DesignError("The .npy file holds Python objects. Save an array of floats instead.")


def _column(place: int, header: str, cells: np.ndarray) -> Column:
    if cells.ndim == 1 and cells.dtype.kind in "biuf":
        with np.errstate(all="ignore"):
            return Column(place, header, numbers=cells.astype(float))
    if cells.ndim == 1 and cells.dtype.kind == "U":
        return Column(place, header, ["\0".join(text.replace("\0", "") for text in _texts(cells))])
    raise DesignError(f"The .npy file holds values of the type {cells.dtype}, not real numbers.")


def _texts(cells: np.ndarray) -> list[str]:
    try:
        codes = np.ascontiguousarray(cells, cells.dtype.newbyteorder("<"))
        codes.tobytes().decode("utf-32-le")
    except UnicodeDecodeError:
        raise DesignError("The .npy file's text is damaged.") from None
    return list(cells.tolist())


def table_of(data: bytes, within: limits.Limits) -> Table:
    file = io.BytesIO(data)
    array = _array(data, file)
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
        header = _array(data, file)
        ours = header.dtype.kind == "U" and header.shape in ((width + 1,), (width + 2,))
        numbers = [_array(data, file) for _ in range(len(header) - width)] if ours else []
        if not ours or any(column.shape != (n,) for column in numbers):
            raise DesignError("The .npy file holds several arrays. Save the design by itself.")
        names, cells = [*_texts(header)[1:], "run"], [*cells, *numbers[::-1]]
    columns = [_column(k + 1, names[k], column) for k, column in enumerate(cells)]
    return Table(columns, np.arange(1, n + 1), coded=ours)
