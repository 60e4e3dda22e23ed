"""The race: which search gets furthest, for its evaluations and for its time?"""

from dataclasses import replace
from typing import Any

from designlab.experiments.affordable import swappable
from designlab.experiments.race import USUAL_SEARCHES, Curve, Race, duration, race, racers
from designlab.plots.race import RacePlot, look_of
from designlab.run.request import SEED
from designlab.ui.views.compare.experiment import ExperimentView
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, number, soft, table, tag

_BUDGETS = {0: "Automatic"} | {10**power: f"{10**power:,}" for power in range(3, 7)}
_HEADINGS = ("Best", "Evaluations", "CPU time", "For each evaluation")
_NOTE = (
    "All start from one random Latin hypercube. An evaluation is one candidate design tried: a "
    "quick update after a swap, or a whole design scored. Compiling is not timed."
)


def _row(curve: Curve) -> Html:
    (colour, dash), count = look_of(curve.method.key), curve.evaluations[-1]
    each = duration(curve.seconds[-1] / count) if count else ""
    cells = number(curve.best[-1]), f"{count:,.0f}", duration(curve.seconds[-1]), each
    line = tag("span.stroke", style=f"border-top: 3px {dash} {colour}")
    name = tag("td.line", line, curve.method.title)
    return tag("tr", name, (tag("td.number", cell) for cell in cells))


class RaceView(ExperimentView):
    question = "Which search gets furthest?"
    experiment = race
    make_plot = RacePlot

    def settings(self, form: Form) -> dict[str, Any]:
        searches = {key: method.title for key, method in racers().items()}
        criteria = {key: criterion.title for key, criterion in swappable().items()}
        return {
            "searches": form.ticks("searches", "Searches", searches, USUAL_SEARCHES, folded=True),
            "criterion": form.menu("criterion", "Race on", criteria, "centered_l2"),
            "evaluations": form.menu("evaluations", "Evaluations", _BUDGETS, 0) or None,
            "seed": form.whole("seed", replace(SEED, default=1, label="Start seed")),
        }

    def describe(self, result: Race) -> Any:
        return result.takeaway() or "The race was stopped before its end."

    def show(self, result: Race, ended: bool) -> Any:
        ranked = sorted(result.curves, key=lambda c: c.best[-1], reverse=result.criterion.maximise)
        head = tag("th", "Search"), (tag("th.number", heading) for heading in _HEADINGS)
        plots = (
            self.figure("By evaluations", self.plot.by_evaluations),
            self.figure("By time", self.plot.by_time),
        )
        return tag("div.plots.low", plots), table(head, map(_row, ranked), "Standings"), soft(_NOTE)
