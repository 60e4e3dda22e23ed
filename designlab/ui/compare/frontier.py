"""The trade-off: what does a gain in one criterion cost in another?"""

from collections.abc import Generator
from html import escape
from typing import Any, ClassVar

import panel as pn
import panel_material_ui as pmui

from designlab.plots.frontier import FrontierPlot
from designlab.studies.affordable import swappable
from designlab.studies.frontier import TradeOff, frontier
from designlab.ui import text
from designlab.ui.compare.study import PACE, Study
from designlab.ui.controls import FIELD, button

_HEIGHT = "max(320px, 100vh - 310px)"
_EFFORTS = {"Quick": 0.2, "Usual": 1.0, "Thorough": 5.0}
_NOTE = (
    "Click a point to open its design. None of them beats another in both criteria. A longer "
    "search may find designs that do."
)


_NONE_YET = {"None yet": 0}


class Frontier(Study):
    plots: ClassVar = {"Overview": "frontier_overview", "Frontier": "frontier_close_up"}

    def build(self) -> list[Any]:
        criteria = {criterion.title: key for key, criterion in swappable().items()}
        self._first = pmui.Select(label="Across", options=criteria, value="maximin", **FIELD)
        self._second = pmui.Select(label="Up", options=criteria, value="centered_l2", **FIELD)
        self._effort = pmui.Select(label="Effort", options=_EFFORTS, value=1.0, **FIELD)
        self._choice = pmui.Select(
            label="Chosen design",
            options=_NONE_YET,
            disabled=True,
            width=260,
            **{**FIELD, "sizing_mode": None},
        )
        self.watch(lambda: self._plot.mark(self._choice.value), self._choice)
        self._button = button(
            "Open in Explore",
            self.guarded(lambda: self._explore(self._choice.value)),
            variant="contained",
            align="center",
            disabled=True,
            width=130,
        )
        self._plot = FrontierPlot(clicked=self.guarded(self._explore))
        self._found: TradeOff | None = None
        note = text.html_pane(text.soft(_NOTE), align="center")
        return self.arrange(
            [self._first, self._second, self._effort],
            [self._plot.overview, self._plot.close_up],
            _HEIGHT,
            pn.Row(self._choice, self._button, note, sizing_mode="stretch_width"),
        )

    def settings(self) -> dict[str, Any]:
        controls = {"first": self._first, "second": self._second, "effort": self._effort}
        return {name: control.value for name, control in controls.items()}

    def begin(self, **settings: Any) -> Generator[TradeOff, None, None]:
        self._plot.clear()
        self._found = None
        self._offer({})
        return frontier(**settings, pace=PACE)

    def describe(self, result: TradeOff) -> str:
        return escape(result.takeaway())

    def show(self, result: TradeOff) -> None:
        self._found = result
        self._plot.show(result)

    def _offer(self, options: dict[str, int], chosen: int = 0) -> None:
        with self.quietly():
            self._choice.param.update(
                options=options or _NONE_YET, value=chosen, disabled=not options
            )
        self._button.disabled = not options

    def ended(self) -> None:
        if self._found is not None and self._found.choices:
            values, chosen = self._found.values, self._found.compromise
            self._offer(
                {f"{i + 1}: {x:.4g}, {y:.4g}": i for i, (x, y) in enumerate(values)}, chosen
            )
            self._plot.mark(chosen)

    def _explore(self, index: int) -> None:
        if self._found is not None:
            if not self._choice.disabled:
                self._choice.value = index
            self.workspace.explore(self._found.design(index), "the design from the frontier")
