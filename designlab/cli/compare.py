"""`designlab compare FILE FILE...`."""

from typing import Any

import click

from designlab.analysis.comparison import USUAL, with_region_scores
from designlab.analysis.scores import as_measure
from designlab.api import scoring
from designlab.cli.flags import WithCriterionFlags, given_texts, with_settings
from designlab.cli.output import note
from designlab.cli.progress import Watch
from designlab.cli.reading import Reader, with_reader


@click.command(cls=WithCriterionFlags)
@click.argument("files", nargs=-1, required=True, metavar="FILE FILE...")
@with_reader
@click.option("--criterion", "keys", multiple=True, metavar="KEY", help="A column. Repeatable.")
def compare(files: tuple[str, ...], reader: Reader, keys: tuple[str, ...], **settings: Any) -> None:
    """Score several designs side by side."""
    named = [as_measure(key) for key in dict.fromkeys(keys or USUAL)]
    criteria = with_settings(named, given_texts(settings))
    designs = {path: reader.read(path) for path in files}
    criteria = criteria if keys else with_region_scores(criteria, designs.values())
    with Watch("Scoring"):
        comparison = scoring.compare(designs, criteria)
    click.echo(repr(comparison))
    for warning in comparison.warnings:
        note(f"Warning: {warning}")
