"""The scores beside the plot, filled in one criterion at a time."""

from collections.abc import Generator
from html import escape

from designlab.analysis.scores import affordable, standing
from designlab.criteria.base import Criterion
from designlab.criteria.pairs import distance_lists, scan_cost
from designlab.design import Design, as_run
from designlab.run.request import MAX_EVALUATION_SECONDS
from designlab.ui import text

_FIRST = ("maximin", "centered_l2", "max_correlation", "phi_p")
_SECONDS = 8.0  # the most that one of the first scores may cost; the rest get a tenth
_SLOW_SECONDS = 0.3
_NOTE = (
    "↑ higher is better, ↓ lower. Distances and discrepancies are roots, not squares. All are "
    "in the unit cube, of the values as they are run: rounded, and at their levels."
)
_HEAD = """<tr><th>Score</th><th class="number">Value</th>
<th class="line" title="The share of random Latin hypercubes of this size that this design beats">
Against random LHS</th></tr>"""


def _row(criterion: Criterion, design: Design, chosen: bool) -> str:
    value = criterion.score(as_run(design))
    place = standing(value, criterion, design, 0.25 if criterion.key in _FIRST else 0.06)
    against = '<span class="soft">too costly to sample</span>'
    if place is not None:
        against = (
            f'<span title="Their median: {text.number(place.median)}">'
            f'<span class="bar"><span style="width:{place.share:.0%}"></span></span>{place}</span>'
        )
    sign = {"exact": "", "estimate": "≈ "}.get(value.kind, "≥ ")
    caveat = value.caveat.replace("; ", ";<br>").replace(", ", ",<br>")
    caveat = f'<br><span class="soft small">{caveat}</span>' if caveat else ""
    arrow = "↑" if criterion.maximise else "↓"
    return (
        f'<tr class="{"chosen" if chosen else ""}">'
        f'<td title="{escape(criterion.summary)} {text.sentence(criterion.direction)}">'
        f"{escape(criterion.label)}&nbsp;{arrow}</td>"
        f'<td class="number">{sign}{text.number(value)}{caveat}</td>'
        f'<td class="line">{against}</td></tr>'
    )


def _distance_lists(design: Design, goal: Criterion | None) -> str:
    """Morris and Mitchell's lists, by which designs of equal separation are ranked."""
    norm = goal.settings.get("norm", 2.0) if goal else 2.0
    if design.n < 2 or scan_cost(design.n, design.p, norm) > 1e8:
        return ""
    distances, pairs = distance_lists(as_run(design), norm, length=4)
    cells = ", ".join(f"{d:.4g} ({j})" for d, j in zip(distances, pairs, strict=True))
    return (
        '<tr><td colspan="3" class="small" title="Morris and Mitchell’s distance and index lists. '
        'Of two designs with the same separation, the one with fewer pairs at it is better.">'
        f'<span class="soft">Smallest distances (pairs):</span> {cells}</td></tr>'
    )


def _payable(criterion: Criterion, n: int, p: int) -> bool:
    return criterion.nanoseconds(n, p) <= MAX_EVALUATION_SECONDS * 1e9


def score_tables(design: Design, goal: Criterion | None) -> Generator[str | None, None, None]:
    """The table as HTML: with the first few scores, with all, and before each slow one."""
    n, p = design.n, design.p
    main = {c.key: c for c in affordable(n, p, _SECONDS)}
    first = [main[key] for key in _FIRST if key in main and not (goal and goal.key == key)]
    first = [goal, *first] if goal and goal.applies(n, p) and _payable(goal, n, p) else first
    rest = [c for c in affordable(n, p, _SECONDS / 10) if c.key not in {f.key for f in first}]
    rows: list[str] = []

    def table(note: str) -> str:
        return f"<table>{_HEAD}{''.join(rows)}</table>{text.soft(note)}"

    for group in (first, rest):
        for criterion in group:
            if criterion.nanoseconds(n, p) > _SLOW_SECONDS * 1e9:
                yield table(f"Working out {criterion.label}…")
            rows.append(_row(criterion, design, criterion is goal))
            yield None
        if group is first:
            rows.append(_distance_lists(design, goal))
        yield table(_NOTE + " The random hypercubes ignore constraints." * bool(design.constraints))
