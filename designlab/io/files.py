"""Files on disk: bounded reads, atomic writes, and the format that a suffix names."""

import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError, shown, unknown
from designlab.io import array_text, delimited, lddata

PathLike = str | os.PathLike[str]

WRITERS: dict[str, Callable[[Design], bytes]] = {".csv": delimited.write}
# The readers that a method's `Table` option can name.
TABLE_READERS: dict[str, Callable[[bytes], Any]] = {
    "array": array_text.read,
    "design": lambda data: delimited.read(data).points,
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
    if target.suffix.lower() not in WRITERS:
        raise unknown("file suffix", target.suffix, WRITERS)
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
    write_atomically(path, WRITERS[Path(path).suffix.lower()](design))


def load(path: PathLike) -> Design:
    return delimited.read(read_bytes(path))
