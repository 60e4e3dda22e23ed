"""`designlab criteria [KEY]`."""

import click

from designlab.analysis.scores import as_measure
from designlab.cli.output import print_columns, print_entry
from designlab.criteria.registry import all_criteria


@click.command()
@click.argument("key", required=False)
def criteria(key: str | None) -> None:
    """List the criteria, or describe one."""
    if key is None:
        print_columns([(c.key, c.direction, c.summary) for c in all_criteria().values()])
        return
    criterion = as_measure(key)
    facts = {
        "Family": criterion.family,
        "Direction": criterion.direction,
        "Formula": criterion.formula,
        "Reference": criterion.reference,
        "Note": criterion.note,
        "Elsewhere": criterion.elsewhere,
    }
    print_entry(f"{criterion.title}. {criterion.summary}", facts, criterion.options)
