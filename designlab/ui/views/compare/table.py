"""The tray as a table of designs by criteria."""

from collections.abc import Iterator
from typing import Any

from designlab.analysis.comparison import BASELINE, USUAL, Comparison, comparing, with_region_scores
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.registry import all_criteria
from designlab.design import Design
from designlab.experiments.stages import Experiment, Stage
from designlab.ui.state.model import Pin
from designlab.ui.state.plan import Plan
from designlab.ui.state.tray import CHOSEN, chosen_pin
from designlab.ui.views.compare.tray import EMPTY, TrayView
from designlab.ui.widgets.controls import button, entry, sorter
from designlab.ui.widgets.html import Html, notice, soft, table, tag

_SORT = "table.sort"
_KEY = (
    "★ marks the best; ↑ higher is better, ↓ lower. Beside each value is the share of random Latin "
    f"hypercubes of that size that it beats. {BASELINE} Click a heading to sort, and a name to "
    "rename, open, export or remove its design."
)


def _scoring(designs: dict[str, Design], criteria: list[Criterion]) -> Experiment[Comparison]:
    for done, found in enumerate(comparing(designs, criteria), 1):
        yield Stage(done / (len(designs) * len(criteria) + 1), found)


def _cells(found: Comparison, key: str, stars: list[list[str]]) -> Iterator[Html]:
    for cell, best in zip(found._cells[key], stars, strict=True):
        if cell is None:
            yield tag("td.number", "–", title="It does not apply, or is too costly.")
            continue
        value = cell.text.replace("inf", "∞")
        place = tag("span.place", f"{cell.standing.share:.0%}" if cell.standing else "")
        yield tag("td.number", tag("b.best", f"★ {value}") if key in best else value, " ", place)


class Table(TrayView):
    def design_to_export(self) -> tuple[str, Plan] | None:
        pin = chosen_pin(self.state)
        return None if pin is None else (pin.name, pin.plan)

    def render(self) -> Any:
        form, tray, chosen = self.form(), self.state.work.tray, chosen_pin(self.state)
        titles = {key: criterion.title for key, criterion in all_criteria().items()}
        keys = form.ticks("criteria", "Criteria", titles, USUAL, folded=True)
        if not tray:
            return self.tools(), EMPTY
        # By place and not by name, so that renaming a design does not score it again.
        designs = {str(k): pin.design for k, pin in enumerate(tray) if pin.design is not None}
        criteria = with_region_scores([all_criteria()[key] for key in keys], designs.values())
        criteria.sort(key=lambda c: not c.has(Trait.REGION))  # they tell most, so keep them in view
        keys = [criterion.key for criterion in criteria]
        found: Comparison | None = self.need("Scoring", _scoring, designs, criteria).result
        sort, places = self.state.controls.get(_SORT, ""), list(range(len(tray)))
        if found is not None and sort.lstrip("-") in keys:
            ranks = found._ranks(keys.index(sort.lstrip("-")))
            places.sort(key=lambda k: ranks.get(str(k), len(tray)), reverse="-" in sort)
        stars = [found._best(k) for k in range(len(keys))] if found else []

        def row(k: int, pin: Pin) -> Html:
            lit = pin is chosen
            pick = "set_control", CHOSEN, "" if lit else pin.name
            name = button(pin.name, *pick, kind="plain", aria_pressed=str(lit).lower())
            scores: Any = tag(
                "td.soft", "Being made…" if pin.design is None else "", colspan=len(keys)
            )
            if found is not None and pin.design is not None:
                scores = _cells(found, str(k), stars)
            size = tag("td.line", "{:,} × {:,}".format(*pin.plan.size))
            return tag(f"tr.{'lit' * lit}", tag("td.name", name), size, scores)

        head = [tag("th", "Design"), tag("th", "n × p")] + [
            sorter(
                f"{c.title}\xa0{'↑' if c.maximise else '↓'}", _SORT, c.key, sort, title=c.summary
            )
            for c in criteria
        ]
        actions = chosen and (
            entry("Its name", ("rename", chosen.name), chosen.name, kind="wide", maxlength=200),
            button("Open", "open_chosen"),
            button("Export it", "export"),
            button("Remove", "unpin_chosen"),
        )
        return (
            self.tools(form.html),
            table(head, (row(k, tray[k]) for k in places), "Comparison", "data"),
            tag("div.controls", actions),
            tag("div.notices", map(notice, found.warnings if found else ())),
            soft(_KEY),
        )
