"""The race: which search gets furthest, for its evaluations and for its time?"""

from collections.abc import Generator
from html import escape
from typing import Any, ClassVar

import panel_material_ui as pmui

from designlab.plots.race import RacePlot, look_of
from designlab.studies.affordable import swappable
from designlab.studies.race import USUAL_SEARCHES, Curve, Standings, duration, race, racers
from designlab.ui import text
from designlab.ui.compare.study import PACE, Study
from designlab.ui.controls import FIELD

_HEIGHT = "max(320px, 100vh - 440px)"
_BUDGETS = {"Automatic": 0} | {f"{10**power:,}": 10**power for power in range(3, 7)}
_COMPACT = {
    "& .MuiCheckbox-root": {"padding": "1px 3px 1px 6px"},
    "& .MuiSvgIcon-root": {"fontSize": "17px"},
    "& .MuiFormControlLabel-label": {"fontSize": "12px"},
}
_HEADINGS = ("Best", "Evaluations", "CPU time", "For each evaluation")
_NOTE = (
    "All start from one random Latin hypercube. An evaluation is one candidate design tried: a "
    "quick update after a swap, or a whole design scored. Compiling is not timed."
)


def _row(curve: Curve) -> str:
    (colour, dash), count = look_of(curve.method.key), curve.evaluations[-1]
    line = f"display: inline-block; width: 20px; margin: 3px 6px 3px 0; border-top: 3px {dash}"
    cells = (
        text.number(curve.best[-1]),
        f"{count:,.0f}",
        duration(curve.seconds[-1]),
        duration(curve.seconds[-1] / count) if count else "",
    )
    numbers = "".join(f'<td class="number">{cell}</td>' for cell in cells)
    name = f'<span style="{line} {colour}"></span>{escape(curve.method.title)}'
    return f"<tr><td>{name}</td>{numbers}</tr>"


class Race(Study):
    plots: ClassVar = {"By evaluations": "race_evaluations", "By time": "race_seconds"}

    def build(self) -> list[Any]:
        self._searches = pmui.CheckBoxGroup(
            options={method.title: key for key, method in racers().items()},
            value=list(USUAL_SEARCHES),
            inline=True,
            sizing_mode="stretch_width",
            margin=(0, 0, 0, 16),
            sx=_COMPACT,
            styles={"flex": "1 1 380px"},
        )
        fixed = {**FIELD, "sizing_mode": None, "align": "center"}
        criteria = {criterion.title: key for key, criterion in swappable().items()}
        self._criterion = pmui.Select(
            label="Race on", options=criteria, value="centered_l2", width=200, **fixed
        )
        self._budget = pmui.Select(label="Evaluations", options=_BUDGETS, width=115, **fixed)
        self._seed = pmui.IntInput(label="Start seed", value=1, start=0, width=90, **fixed)
        self._plot, self._table = RacePlot(), text.html_pane()
        return self.arrange(
            [self._searches, self._criterion, self._budget, self._seed],
            [self._plot.by_evaluations, self._plot.by_time],
            _HEIGHT,
            self._table,
            text.html_pane(text.soft(_NOTE)),
        )

    def settings(self) -> dict[str, Any]:
        return {
            "searches": tuple(self._searches.value),
            "criterion": self._criterion.value,
            "evaluations": self._budget.value or None,
            "seed": self._seed.value or 0,
        }

    def begin(self, **settings: Any) -> Generator[Standings, None, None]:
        self._plot.clear()
        self._table.object = ""
        return race(**settings, pace=PACE)

    def describe(self, result: Standings) -> str:
        return escape(result.takeaway() or "The race was stopped before its end.")

    def show(self, result: Standings) -> None:
        self._plot.show(result)
        ranked = sorted(result.curves, key=lambda c: c.best[-1], reverse=result.criterion.maximise)
        headings = "".join(f'<th class="number">{heading}</th>' for heading in _HEADINGS)
        rows = "".join(map(_row, ranked))
        self._table.object = (
            f'<table class="small"><tr><th>Search</th>{headings}</tr>{rows}</table>'
        )
