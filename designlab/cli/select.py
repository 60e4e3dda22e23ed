"""`designlab select TABLE`: choose rows of a table."""

from typing import Any

import click

from designlab.cli.flags import WithCriterionFlags, flag_for, given_texts, with_settings
from designlab.cli.making import CONSTRAINT, OUTPUT, UNIT, deliver
from designlab.cli.output import note
from designlab.cli.progress import Watch
from designlab.cli.reading import DIALECT_FLAGS, read_candidates
from designlab.criteria.registry import as_criterion
from designlab.io import files
from designlab.io.text import Dialect
from designlab.run.request import SEED, N
from designlab.run.selection import REPRESENTATIVE, selection, spreading_criteria


@click.command(
    cls=WithCriterionFlags,
    among=spreading_criteria,
    params=[
        click.Argument(["table"]),
        click.Option(["-n"], metavar="INTEGER", help="The number of rows to choose."),
        OUTPUT,
        UNIT,
        click.Option(
            ["--criterion"],
            metavar="KEY",
            help="A distance criterion, such as maximin, for the most spread out rows. "
            f"[default: {REPRESENTATIVE}, for the most representative]",
        ),
        click.Option(["--columns"], metavar="A,B,…", help="The columns that count."),
        CONSTRAINT,
        flag_for(SEED),
        *DIALECT_FLAGS,
    ],
)
def select(
    table: str,
    output: str | None,
    unit: bool,
    columns: str | None,
    constraints: tuple[str, ...],
    encoding: str | None,
    decimal: str | None,
    **values: Any,
) -> None:
    """Choose rows of a table.

    Each run's number is that of its row, from 1. 'designlab extend' chooses more.
    """
    texts = given_texts(values)
    n, seed = (o.parse(texts.pop(o.name)) if o.name in texts else None for o in (N, SEED))
    key = texts.pop("criterion", REPRESENTATIVE)
    named = with_settings([] if key == REPRESENTATIVE else [as_criterion(key)], texts)
    if output is not None:
        files.check_target(output)
        files.check_overwriting(files.source_of(table), None, output)
    with Watch("Choosing"):
        rows = read_candidates(table, columns, Dialect(encoding, decimal))
        design = selection(rows, n, seed, next(iter(named), None), constraints)
    deliver(design, output, unit)
    for warning in design.warnings:
        note(f"Warning: {table}: {warning}")
    if seed is None:
        note(f"To repeat it, use --seed {design.recipe['seed']}")
