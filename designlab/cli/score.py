"""`designlab score FILE`."""

import json
import math
from typing import Any

import click

from designlab.analysis import scores
from designlab.analysis.radii import radii_of
from designlab.cli.flags import WithCriterionFlags, given_texts, with_settings
from designlab.cli.output import note, print_columns
from designlab.cli.progress import Watch
from designlab.cli.reading import Reader, with_reader
from designlab.criteria.base import Criterion, Score
from designlab.criteria.registry import all_criteria
from designlab.design import without_constants
from designlab.errors import listed, size_words


def _plain(value: float) -> float | str:
    """JSON has no infinity."""
    return float(value) if math.isfinite(value) else str(float(value))


def _as_json(values: dict[Criterion, Score]) -> str:
    result: dict[str, Any] = {criterion.key: _plain(value) for criterion, value in values.items()}
    inexact = {
        criterion.key: {"kind": value.kind, "low": _plain(value.low), "high": _plain(value.high)}
        for criterion, value in values.items()
        if value.kind != "exact"
    }
    return json.dumps(result | ({"inexact": inexact} if inexact else {}), indent=2)


@click.command(cls=WithCriterionFlags)
@click.argument("file")
@with_reader
@click.option(
    "--criterion", "keys", multiple=True, metavar="KEY", help="Only this one. Repeatable."
)
@click.option("--squared", is_flag=True, help="Square the distances and L2 discrepancies.")
@click.option(
    "--as-run/--no-as-run",
    default=True,
    help="Score the values as they are run, rounded and at their levels, or else the unit points.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON: each criterion's key and value.")
def score(
    file: str,
    reader: Reader,
    keys: tuple[str, ...],
    squared: bool,
    as_run: bool,
    as_json: bool,
    **settings: Any,
) -> None:
    """Score a design by every affordable criterion."""
    named = [scores.as_measure(key) for key in dict.fromkeys(keys)]
    design = without_constants(reader.read(file))
    usual = scores.affordable(design.n, design.p) + (scores.in_region(design) if as_run else [])
    chosen = with_settings(named or usual, given_texts(settings))
    with Watch("Scoring"):
        values = {c: scores.score_of(design, c, as_run, squared and c.is_root) for c in chosen}
    if as_json:
        click.echo(_as_json(values))
    else:
        click.echo(size_words(design.n, design.p))
        print_columns(
            [
                (
                    c.key,
                    f"{value:.6g}",
                    c.direction,
                    c.label
                    + (", squared" if squared and c.is_root else "")
                    + (f" ({value.caveat})" if value.caveat else ""),
                )
                for c, value in values.items()
            ]
        )
    if not named and (radii := radii_of(design)).is_hollow:
        note(f"Warning: The design is {radii.words}.")
    scored = {c.key for c in chosen}
    costly = [
        key
        for key, c in all_criteria().items()
        if key not in scored and c.applies(design.n, design.p)
    ]
    if costly and not named:
        note(f"Left out as slow at this size: {listed(costly, 'and')}. --criterion asks for one.")
