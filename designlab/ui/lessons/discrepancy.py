"""Lesson 8: boxes, the worst box, and the error that it bounds."""

from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui
from bokeh.events import DoubleTap, PanEnd, Tap

from designlab.plots.lessons.discrepancy import DiscrepancyPlot
from designlab.studies import discrepancy
from designlab.studies.discrepancy import KINDS, REPEATS, SIZES, Box, Boxes, Rates
from designlab.ui import text
from designlab.ui.lessons import knobs
from designlab.ui.lessons.lesson import Lesson, placed, squared


def takeaway(kind: str, boxes: Boxes, box: Box, rates: Rates) -> str:
    star, points = abs(boxes.worst.error), boxes.design.points
    error = abs(discrepancy.integrand(points).mean() - discrepancy.MEAN)
    found = (
        f"This is the worst box: it is off by <b>D* = {star:.3f}</b>"
        f"{', counting the points on its edges' if box.closed else ''}."
        if box is boxes.worst
        else f"Your box is off by <b>{abs(box.error):.3f}</b>; the worst is off by "
        f"<b>D* = {star:.3f}</b>."
    )
    slopes = {
        key: f"n<sup>{slope:.2f}</sup>" for key, slope in zip(KINDS, rates.slopes, strict=True)
    }
    other = "sobol" if kind == "random" else "random"
    return (
        f"{found} So these {len(points)} points cannot miss the mean of f by more than "
        f"{discrepancy.VARIATION * star:.3f}, and they miss it by <b>{error:.2g}</b>. "
        f"{KINDS[kind]} error falls like <b>{slopes[kind]}</b>, and "
        f"{KINDS[other][0].lower() + KINDS[other][1:]} error like {slopes[other]}."
    ).replace("<sup>-", "<sup>−")


class Discrepancy(Lesson):
    question = "Does every box get its fair share of the points?"
    setting = "Drag the box's corner, and compare its share of the points with its area."
    formula = (
        r"D^* = \text{sup}_B\, |N(B)/n - \text{area}(B)|",
        r"|\text{error of the mean}| \le V(f)\, D^*",
    )
    legend = (
        "Box <i>B</i> holds <i>N</i>(<i>B</i>) points. The bound is Koksma and Hlawka's; the "
        "variation <i>V</i> of <i>f</i> = (1 − x1)(1 − x2) is 1."
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "points": knobs.menu("Kind of points", KINDS, "random"),
            "n": knobs.notches("Points", SIZES[:-1], 32),
        }

    def make_plots(self) -> list[Any]:
        self._worst = False
        self.plot = DiscrepancyPlot()
        for event in (PanEnd, Tap, DoubleTap):
            self.plot.square.on_event(event, lambda at: self.guarded(self._dragged)(at.x, at.y))
        square, rates = self.plot.figures.values()
        return [squared(square), placed(rates)]

    def make_actions(self) -> list[Any]:
        self._sides = [
            pmui.FloatSlider(label=label, start=0, end=1, step=0.01, value=0.5, **knobs.SLIDER)
            for label in ("Width", "Height")
        ]
        self.watch(self._resized, *self._sides)
        find = knobs.action("Find the worst box", self.guarded(self._find))
        return [pn.Row(*self._sides, sizing_mode="stretch_width"), find]

    def _set_sides(self, corner: Any) -> None:
        with self.quietly():
            for side, length in zip(self._sides, corner, strict=True):
                side.value = round(float(length), 2)

    def _dragged(self, x: float | None, y: float | None) -> None:
        if x is not None and y is not None:
            self._set_sides(np.clip([x, y], 0, 1))
            self._resized()

    def _resized(self) -> None:
        self._worst = False
        self.restart()

    def _find(self) -> None:
        self._worst = True
        self.restart()

    def update(self) -> None:
        kind, n = self.values().values()
        self.readings.object = text.soft(
            f"Each curve is over {REPEATS} seeds. The dashed bound is for the chosen kind."
        )
        self.study(discrepancy.boxes, kind, n, then=lambda boxes: self._show(kind, boxes))

    def _show(self, kind: str, boxes: Boxes) -> None:
        width, height = (side.value for side in self._sides)
        box = boxes.worst if self._worst else discrepancy.box(boxes.design.points, (width, height))
        self._set_sides(box.corner)
        self.plot.show(boxes, box, mapped=self._worst)

        def finished(rates: Rates) -> None:
            self.plot.show_rates(rates, kind)
            self.conclude(takeaway(kind, boxes, box, rates), boxes.design)

        self.study(
            discrepancy.rates,
            then=finished,
            meanwhile=lambda rates: self.plot.show_rates(rates, kind),
        )
