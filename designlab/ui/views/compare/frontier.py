"""The trade-off: what does a gain in one criterion cost in another?"""

from typing import Any

from designlab.experiments.affordable import swappable
from designlab.experiments.frontier import Frontier, frontier
from designlab.plots.frontier import FrontierPlot
from designlab.ui.state.model import State, set_control
from designlab.ui.state.plan import Plan
from designlab.ui.state.runs import holding
from designlab.ui.state.tray import explore
from designlab.ui.views.compare.experiment import ExperimentView
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import soft, tag

_EFFORTS = {0.2: "Quick", 1: "Usual", 5: "Thorough"}
_ORIGIN = "A design from the frontier"
_NOTE = (
    "Click a point to open its design. None of them beats another in both criteria. A longer "
    "search may find designs that do."
)


class FrontierView(ExperimentView):
    question = "What does one criterion cost in another?"
    experiment = frontier
    make_plot = FrontierPlot
    _found: Frontier | None = None
    _chosen: Plan | None = None

    def settings(self, form: Form) -> dict[str, Any]:
        self._found = None
        criteria = {key: criterion.title for key, criterion in swappable().items()}
        return {
            "first": form.menu("across", "Across", criteria, "maximin"),
            "second": form.menu("up", "Up", criteria, "centered_l2"),
            "effort": form.menu("effort", "Effort", _EFFORTS, 1),
        }

    def describe(self, result: Frontier) -> Any:
        return result.takeaway()

    def design_to_export(self) -> tuple[str, Plan] | None:
        return (_ORIGIN, self._chosen) if self._found is not None and self._chosen else None

    def on_tap(self, title: str, x: str, y: str) -> State | None:
        index = self.plot.choice_at(self.figures[title], float(x), float(y))
        if self._found is None or index is None:
            return None
        state = set_control(self.state, "frontier.design", str(index + 1))
        return explore(state, holding(state.plan, self._found.design(index), _ORIGIN), "a design")

    def on_open(self) -> State | None:
        chosen = self.design_to_export()
        return explore(self.state, chosen[1], "a design") if chosen else None

    def show(self, result: Frontier, ended: bool) -> Any:
        self._found, form, index = result, self.form(), None
        if ended and result.choices:
            options = {k: f"{k}: {x:.4g}, {y:.4g}" for k, (x, y) in enumerate(result.values, 1)}
            index = form.menu("design", "Chosen design", options, result.compromise + 1, False) - 1
            form.add(button("Open in Explore", "open", kind="main"))
        if self.changed("mark", (index, id(result))):
            self.plot.mark(index)
            plan = self.state.plan
            self._chosen = None if index is None else holding(plan, result.design(index), _ORIGIN)
        both = {"Overview": self.plot.overview, "Frontier": self.plot.close_up}
        plots = (self.figure(title, one, data_tap=("tap", title)) for title, one in both.items())
        return tag("div.plots", plots), tag("div.controls", form.html, soft(_NOTE))
