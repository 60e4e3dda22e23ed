"""Results go to standard output, and everything else to standard error."""

import sys
from collections.abc import Iterable, Sequence

import click

from designlab.cli.flags import explained, spelling
from designlab.options import Option

REFUSED, INTERRUPTED = 2, 130
STOPPED = "Stopped before there was a result. Nothing was written."


def note(text: str) -> None:
    click.echo(text, err=True)


def write_bytes(data: bytes) -> None:
    rest = memoryview(data)
    while rest:  # an unbuffered stream may take only a part
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def print_columns(rows: Sequence[Sequence[str]]) -> None:
    """One line a row, never cut or wrapped, so that grep and awk can read it."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def print_entry(heading: str, facts: dict[str, str], options: Iterable[Option]) -> None:
    """The page of one method or criterion."""
    page = click.HelpFormatter(max_width=100)
    page.write_text(heading)
    page.write_paragraph()
    page.write_dl([(name, text) for name, text in facts.items() if text])
    if rows := [(spelling(option), explained(option)) for option in options]:
        with page.section("Options"):
            page.write_dl(rows)
    click.echo(page.getvalue(), nl=False)
