"""The flags that say how to read a design's file, for every command that reads one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import wraps
from typing import Any

import click

from designlab.cli.output import note
from designlab.design import Design
from designlab.errors import DesignError, listed
from designlab.factors.space import Space
from designlab.io import factor_table, files, reading

FACTORS_HELP = "A factor table, a SALib list or a study file."
_FLAGS = (
    click.option("--factors", metavar="FILE", help=FACTORS_HELP),
    click.option(
        "--ranges", metavar=f"[{'|'.join(reading.RANGES.choices)}]", help=reading.RANGES.help
    ),
    click.option("--columns", metavar="A,B,…", help="The columns that are factors."),
)


@contextmanager
def _about(path: str) -> Iterator[None]:
    """Make a refusal name its file, and the flags that would settle it."""
    try:
        yield
    except DesignError as error:
        flags = [
            f"--{name} {value}"
            for fix in error.fixes
            for name, value in fix.items()
            if name == "ranges"
        ]
        flags[:0] = ["--factors FILE"] * (flags == ["--ranges observed"])
        flags += ["--columns A,B,…"] * (error.field == "columns" and bool(error.fixes))
        advice = f"\nUse {listed(flags)}." if flags else ""
        raise DesignError(f"{path}: {error}{advice}", error.field, error.fixes) from None


def read_factors(path: str | None) -> Space | None:
    if path is None:
        return None
    data = files.read_bytes(path)
    with _about(path):
        table = factor_table.read_table(data)
        space = factor_table.space_of(table)
    for warning in table.notes:
        note(f"Warning: {path}: {warning}")
    with suppress(DesignError):  # its factors serve, even if its runs are damaged
        if reading.is_study(data) and (constraints := reading.read_design(data).constraints):
            left = listed(constraints, "and")
            note(f"Warning: {path}: Only its factors are used, and not its constraints: {left}.")
    return space


@dataclass(frozen=True)
class Reader:
    factors: Space | None
    ranges: str | None
    columns: str | None

    def read(self, path: str) -> Design:
        """The design, with its warnings printed."""
        data = files.read_bytes(path)
        with _about(path):
            design = reading.read_design(data, self.factors, self.ranges, self.columns)
        for warning in design.warnings:
            note(f"Warning: {path}: {warning}")
        return design


def with_reader(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command --factors, --ranges and --columns, which reach it as one `reader`."""

    @wraps(command)
    def gathered(factors: str | None, ranges: str | None, columns: str | None, **rest: Any) -> None:
        command(reader=Reader(read_factors(factors), reading.RANGES.check(ranges), columns), **rest)

    decorated: Callable[..., None] = gathered
    for flag in reversed(_FLAGS):
        decorated = flag(decorated)
    return decorated
