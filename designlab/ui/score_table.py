"""The scores beside the plot, filled in one criterion at a time."""

from collections.abc import Generator
from html import escape

from designlab.analysis.scores import affordable, on_centres, standing
from designlab.criteria.base import Criterion
from designlab.design import Design
from designlab.ui import text

_FIRST = ("maximin", "centered_l2", "max_correlation", "phi_p")
_SECONDS = 8.0  # the most that one of the first scores may cost; the rest get a tenth
_HEAD = """<tr><th>Score</th><th class="number">Value</th>
<th title="The share of random Latin hypercubes of this size that this design beats">
Against random hypercubes</th></tr>"""


def _row(criterion: Criterion, design: Design, chosen: bool) -> str:
    value = criterion.score(design.points)
    place = standing(
        value,
        criterion,
        design.n,
        design.p,
        on_centres(design.points),
        0.25 if criterion.key in _FIRST else 0.06,
    )
    against = '<span class="soft">too costly to sample</span>'
    if place is not None:
        against = (
            f'<span title="Their median: {text.number(place.median)}">'
            f'<span class="bar"><span style="width:{place.share:.0%}"></span></span>{place}</span>'
        )
    sign = {"exact": "", "estimate": "≈ "}.get(value.kind, "≥ ")
    caveat = f'<br><span class="soft small">{value.caveat}</span>' if value.caveat else ""
    arrow = "↑" if criterion.maximise else "↓"
    return (
        f'<tr class="{"chosen" if chosen else ""}">'
        f'<td title="{escape(criterion.summary)} {text.sentence(criterion.direction)}">'
        f"{escape(criterion.label)} {arrow}</td>"
        f'<td class="number">{sign}{text.number(value)}{caveat}</td><td>{against}</td></tr>'
    )


def score_tables(design: Design, goal: Criterion | None) -> Generator[str | None, None, None]:
    """The table as HTML: once with the first few scores, and again with all."""
    n, p = design.n, design.p
    main = {c.key: c for c in affordable(n, p, _SECONDS)}
    first = [main[key] for key in _FIRST if key in main and not (goal and goal.key == key)]
    first = [goal, *first] if goal else first
    rest = [c for c in affordable(n, p, _SECONDS / 10) if c.key not in {f.key for f in first}]
    note = text.soft(
        "↑ higher is better, ↓ lower. Distances and discrepancies are roots, not squares."
    )
    rows: list[str] = []
    for group in (first, rest):
        for criterion in group:
            rows.append(_row(criterion, design, criterion is goal))
            yield None
        yield f"<table>{_HEAD}{''.join(rows)}</table>{note}"
