"""`designlab score FILE`."""

import json
import math
from typing import Any

import click

from designlab.analysis import scores
from designlab.cli.flags import criterion_flags, given_texts
from designlab.cli.output import note, print_columns
from designlab.cli.progress import Watch
from designlab.criteria.base import Criterion, Score
from designlab.criteria.registry import all_criteria, as_criterion
from designlab.errors import DesignError, listed
from designlab.io import files


def _with_settings(chosen: list[Criterion], texts: dict[str, str]) -> list[Criterion]:
    for name in texts:
        if not any(name in criterion.settings for criterion in chosen):
            users = listed((c.key for c in all_criteria().values() if name in c.settings), "and")
            raise DesignError(f"{name} is an option of {users} only.", name)
    return [
        c.with_settings(**{o.name: o.parse(texts[o.name]) for o in c.options if o.name in texts})
        for c in chosen
    ]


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


class _WithCriterionFlags(click.Command):
    """Adds the criteria's flags when they are needed, so that other commands start sooner."""

    _complete = False

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        if not self._complete:
            self.params, self._complete = [*self.params, *criterion_flags()], True
        return super().get_params(ctx)


@click.command(cls=_WithCriterionFlags)
@click.argument("file")
@click.option(
    "--criterion", "keys", multiple=True, metavar="KEY", help="Only this one. Repeatable."
)
@click.option("--squared", is_flag=True, help="Square the distances and L2 discrepancies.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON: each criterion's key and value.")
def score(file: str, keys: tuple[str, ...], squared: bool, as_json: bool, **settings: Any) -> None:
    """Score a design by every affordable criterion."""
    named = [as_criterion(key) for key in dict.fromkeys(keys)]
    design = files.load(file)
    chosen = _with_settings(named or scores.affordable(design.n, design.p), given_texts(settings))
    with Watch("Scoring"):
        values = {c: scores.score_of(design.points, c, squared and c.is_root) for c in chosen}
    if as_json:
        click.echo(_as_json(values))
    else:
        click.echo(f"{design.n:,} runs of {design.p:,} factors")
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
    scored = {c.key for c in chosen}
    costly = [
        key
        for key, c in all_criteria().items()
        if key not in scored and c.applies(design.n, design.p)
    ]
    if costly and not named:
        note(f"Left out as slow at this size: {listed(costly, 'and')}. --criterion asks for one.")
