"""Files on disk: bounded reads, atomic writes, and the format that a suffix names."""

import os
import secrets
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from designlab import limits
from designlab.arrays import Floats
from designlab.design import Design
from designlab.errors import DesignError, shown
from designlab.factors.space import Space
from designlab.io import array_text, lddata, reading, writing

PathLike = str | os.PathLike[str]


def _start_design(data: bytes) -> Floats:
    try:
        return reading.read_design(data).points
    except DesignError as error:
        if error.field != "ranges":
            raise
        cause = str(error).partition(" Give the factors")[0]
        advice = "Save it in unit coordinates, or as a study file."
        raise DesignError(f"{cause} A start design has no factors. {advice}") from None


# The readers that a method's `Table` option can name.
TABLE_READERS: dict[str, Callable[[bytes], Any]] = {
    "array": array_text.read,
    "design": _start_design,
    "dnet": lddata.read_net,
    "lattice": lddata.read_lattice,
}


def _check_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise DesignError(f"{shown(path)} is not a file's path.")


def read_bytes(path: PathLike) -> bytes:
    _check_path(path)
    most = limits.LIBRARY.file_bytes
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > most else file.read(size + 1 if size else most + 1)
    except OSError as error:
        raise DesignError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
    limits.LIBRARY.check_file(max(size, len(data)))
    return data


def check_target(path: PathLike) -> None:
    """Refuse a path that cannot be saved to, before a long search is spent on it."""
    _check_path(path)
    target = Path(path)
    writing.format_of(target.suffix)
    if target.is_dir():
        raise DesignError(f"Cannot write {target}: it is a folder.")
    if not target.parent.is_dir():
        raise DesignError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    if not os.access(target.parent, os.W_OK):
        raise DesignError(f"Cannot write {target}: the folder is read-only.")
    if target.exists() and not os.access(target, os.W_OK):
        raise DesignError(f"Cannot write {target}: the file is read-only.")


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace the file whole or not at all."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".designlab-{secrets.token_hex(6)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise DesignError(f"Cannot write {os.fspath(path)}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)


def save(design: Design, path: PathLike, unit: bool = False) -> None:
    check_target(path)
    write_atomically(path, writing.format_of(Path(path).suffix).write(design, unit))


def load(
    path: PathLike,
    factors: Space | None = None,
    ranges: str | None = None,
    columns: Sequence[str] | None = None,
) -> Design:
    return reading.read_design(read_bytes(path), factors, ranges, columns)
