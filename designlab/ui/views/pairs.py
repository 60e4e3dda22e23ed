"""The view of all pairs of factors: where is this design weakest?"""

from dataclasses import replace
from typing import Any

import numpy as np

from designlab.analysis.nets import BASE
from designlab.analysis.projections import MEASURES, PairMap, pair_map
from designlab.design import Design, as_run, without_constants
from designlab.errors import DesignError
from designlab.plots.still.pairs import heat_map, is_level, move_mark, pair_plot
from designlab.plots.still.rendering import bokeh_figure
from designlab.ui.state.model import State, clear_controls, set_control
from designlab.ui.tab import Tab
from designlab.ui.views.view import View
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import number, soft, tag


def _mapping(design: Design, measure: str, base: int) -> Any:
    return pair_map(design.points if measure == "t" else as_run(design), measure, base)


def _pair_figure(points: Any) -> Any:
    """`draw` remembers one figure for each function."""
    return bokeh_figure(points)


class Pairs(View):
    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._mapped = 0
        self._pair: Any = None

    def on_tap(self, x: str, y: str) -> State:
        state, pair = self.state, (round(float(x)), round(float(y)))
        if pair[0] != pair[1] and all(0 <= k < self._mapped for k in pair):
            for side, k in zip(("across", "up"), pair, strict=True):
                state = set_control(state, f"pairs.{side}", str(k + 1))
        return state

    def on_worst(self) -> State:
        return clear_controls(clear_controls(self.state, "pairs.across"), "pairs.up")

    def render(self) -> Any:
        form = self.form()
        titles = {key: measure.title for key, measure in MEASURES.items()}
        measure = form.menu("measure", "Colour by", titles, next(iter(titles)))
        return form.around(lambda: self._results(form, measure))

    def _results(self, form: Form, measure: str) -> Any:
        if self.state.final is None:
            return self.without_design()
        design = without_constants(self.state.final.design)
        base = design.structure.get("base", 2)
        if measure == "t":
            base = form.whole("base", replace(BASE, default=base))
        if design.p < 2 or design.n < 2:
            raise DesignError("Pairs need at least 2 runs and 2 factors.")
        pairs = self.need("Mapping", _mapping, design, measure, base).result
        return None if pairs is None else self._show(form, design, pairs)

    def _show(self, form: Form, design: Design, pairs: PairMap) -> Any:
        self._mapped = count = len(pairs.values)
        factors = dict(enumerate(design.names[:count], 1))
        across, up = (
            form.menu(side.lower(), side, factors, int(k) + 1, fixed=False) - 1
            for side, k in zip(("Across", "Up"), pairs.worst, strict=True)
        )
        form.add(button("Worst pair", "worst"))
        if across == up:
            raise DesignError("Choose two different factors.")
        names = design.names[across], design.names[up]
        cells = self.need("Drawing", heat_map, pairs, tuple(design.names), self.state.theme).result
        points = self.need("Drawing", pair_plot, design, across, up).result
        if self.changed("design", design):
            self._pair = None
        if points is not None:  # until then the last pair stays, so that the page does not jump
            self._pair = self.draw(_pair_figure, points)
        if cells is None or self._pair is None:
            return None
        figure = self.draw(bokeh_figure, cells)
        if self.changed("mark", (figure, across, up)):
            move_mark(figure, across, up)
        value, worst = pairs.values[across, up], pairs.values[pairs.worst]
        low, high = np.nanmin(pairs.values), np.nanmax(pairs.values)
        standing = (
            "Every pair has this value."
            if is_level(pairs)
            else f"{'This is the worst pair. ' if value == worst else ''}"
            f"The pairs range from {number(low)} to {number(high)}."
        )
        both = f"{pairs.measure.title} of ", tag("b", names[0]), " and ", tag("b", names[1])
        partial = f" Only the first {count} factors are mapped: all would take too long."
        return (
            tag("p", both, ": ", tag("b", number(value)), f". {standing}"),
            tag(
                "div.plots.pairs",
                self.figure("Heat map", figure, "wider", data_tap=("tap",)),
                self.figure("Pair", self._pair),
            ),
            soft(
                pairs.measure.meaning,
                " Brighter" if self.state.theme == "dark" else " Darker",
                " is worse. Click a cell to see its pair.",
                count < design.p and partial,
            ),
        )
