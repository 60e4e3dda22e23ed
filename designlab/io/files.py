"""Files on disk: bounded reads, atomic writes, and the format that a suffix names."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.design import Design, Source
from designlab.errors import DesignError, shown
from designlab.io import array_text, lddata, reading, writing
from designlab.results import runs_in_words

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


def check_target(path: PathLike, format_of: Callable[[str], object] = writing.format_of) -> None:
    """Refuse a path that cannot be saved to, before a long search is spent on it."""
    _check_path(path)
    target = Path(path)
    format_of(target.suffix)
    if target.is_dir():
        raise DesignError(f"Cannot write {target}: it is a folder.")
    if not target.parent.is_dir():
        raise DesignError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    if not os.access(target.parent, os.W_OK):
        raise DesignError(f"Cannot write {target}: the folder is read-only.")
    if target.exists() and not os.access(target, os.W_OK):
        raise DesignError(f"Cannot write {target}: the file is read-only.")


def is_same(path: PathLike, other: PathLike) -> bool:
    with suppress(OSError):
        return os.path.samefile(path, other)
    return False


def source_of(path: PathLike, reader: str = "") -> Source:
    """A file that went into making a design: its factors, or a method's table."""
    if reader == "design":  # a start may be replaced by what became of it, if it holds no more
        start = reading.read_design(read_bytes(path), path=path)
        if start.factors.is_default and start.source is not None:
            return start.source
    return Source(os.path.realpath(path), ("The design was made from it, and holds only a part.",))


def _results_lost(held: Design, design: Design) -> list[str]:
    """The warning for results that a file holds, of runs that the design has without them."""
    _, theirs, ours = np.intersect1d(held.runs, design.runs, return_indices=True)
    stored = held.table.results[theirs]
    lost = stored.known & ~design.table.results[ours].under(stored.names).known
    runs = held.runs[theirs][lost.any(axis=1)].tolist()
    return [f"It has results for {runs_in_words(runs)}, which the design lacks."] * bool(runs)


def _check_other_copy(design: Design, path: PathLike) -> None:
    """Refuse to write one copy of a study over another that has further results."""
    try:
        held = reading.read_design(read_bytes(path))
    except DesignError:
        return
    _, theirs, ours = np.intersect1d(held.runs, design.runs, return_indices=True)
    values = held.table.values[theirs], design.table.values[ours]
    if (
        held.p == design.p
        and np.allclose(*values, 1e-12, 0)
        and (lost := _results_lost(held, design))
    ):
        advice = "Start from that file, or write another."
        raise DesignError(f"Writing over {os.fspath(path)} would lose results. {lost[0]} {advice}")


def check_overwriting(source: Source | None, design: Design | None, path: PathLike) -> None:
    """Refuse to write over a design's own file, if that holds more than the design."""
    if source is None or not is_same(source.path, path):
        return
    if not (losses := list(source.losses)):  # but it may have gained a column since
        with suppress(DesignError):
            factors, stored = (design.factors, design.table.results.names) if design else (None, ())
            held = reading.read_design(read_bytes(path), factors, path=path, stored=stored or None)
            losses += held.source.losses if held.source else ()
            losses += _results_lost(held, design) if design else ()
    if losses:
        raise DesignError(
            f"Writing over {os.fspath(path)} would lose what was left out. {' '.join(losses)} "
            "Write another file."
        )


@contextmanager
def _removed_at_the_end(draft: Path) -> Iterator[None]:
    """Also at a signal that would end the process on the spot."""

    def end(number: int, _: object) -> None:
        draft.unlink(missing_ok=True)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_main = threading.current_thread() is threading.main_thread()
    fatal = [s for s in signal.Signals if is_main and s.name in ("SIGTERM", "SIGHUP")]
    fatal = [number for number in fatal if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in fatal:
            signal.signal(number, end)
        yield
    finally:
        with suppress(OSError):
            draft.unlink()
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace the file whole or not at all."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".designlab-{secrets.token_hex(6)}.tmp")
    try:
        with _removed_at_the_end(draft):
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as error:
        raise DesignError(f"Cannot write {os.fspath(path)}: {error.strerror}.") from None


def save(design: Design, path: PathLike, unit: bool = False, results: bool = False) -> list[str]:
    """Returns any warnings for the file's reader."""
    check_target(path)
    kind = writing.format_of(Path(path).suffix)
    design = kind.part_for(design, results)
    check_overwriting(design.source, design, path)
    if kind.is_record and design.source is not None and not is_same(design.source.path, path):
        _check_other_copy(design, path)
    write_atomically(path, kind.write(design, unit))
    return kind.cautions(design, unit)
