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
from designlab.io.text import DECIMAL, Dialect

FACTORS_HELP = "A factor table, a SALib list or a study file."
_DIALECT: dict[str, dict[str, Any]] = {
    "--encoding": {"metavar": "NAME", "help": "That of text which is not Unicode, such as cp1251."},
    "--decimal": {"metavar": "[.|,]", "help": DECIMAL.help},
}
DIALECT_FLAGS = [click.Option([flag], **words) for flag, words in _DIALECT.items()]
_FLAGS = (
    click.option("--factors", metavar="FILE", help=FACTORS_HELP),
    click.option(
        "--ranges", metavar=f"[{'|'.join(reading.RANGES.choices)}]", help=reading.RANGES.help
    ),
    click.option("--columns", metavar="A,B,…", help="The columns that are factors."),
    *(click.option(flag, **words) for flag, words in _DIALECT.items()),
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
            if name in ("ranges", "decimal")
        ]
        flags[:0] = ["--factors FILE"] * (flags == ["--ranges observed"])
        flags += ["--columns A,B,…"] * (error.field == "columns" and bool(error.fixes))
        advice = f"\nUse {listed(flags)}{'.' * (error.field != 'decimal')}" if flags else ""
        raise DesignError(f"{path}: {error}{advice}", error.field, error.fixes) from None


def read_factors(path: str | None, dialect: Dialect, is_shared: bool = False) -> Space | None:
    if path is None:
        return None
    data = files.read_bytes(path)
    with _about(path):
        space, warnings = factor_table.read_space(data, dialect, is_shared)
    for warning in warnings:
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
    dialect: Dialect

    def read(self, path: str) -> Design:
        """The design, with its warnings printed."""
        data = files.read_bytes(path)
        with _about(path):
            design = reading.read_design(
                data, self.factors, self.ranges, self.columns, dialect=self.dialect, path=path
            )
        for warning in design.warnings:
            note(f"Warning: {path}: {warning}")
        return design


def with_reader(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags that say how to read, which reach it as one `reader`."""

    @wraps(command)
    def gathered(factors: str | None, ranges: str | None, columns: str | None, **rest: Any) -> None:
        dialect = Dialect(rest.pop("encoding"), rest.pop("decimal"))
        space = read_factors(factors, dialect, is_shared=True)
        command(reader=Reader(space, reading.RANGES.check(ranges), columns, dialect), **rest)

    decorated: Callable[..., None] = gathered
    for flag in reversed(_FLAGS):
        decorated = flag(decorated)
    return decorated
