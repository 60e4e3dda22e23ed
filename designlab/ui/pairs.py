"""The view of all pairs of factors: where is this design weakest?"""

from html import escape
from typing import Any, ClassVar

import numpy as np
import panel as pn
import panel_material_ui as pmui

from designlab.analysis.projections import MEASURES, PairMap, pair_map
from designlab.design import Design
from designlab.plots.heat_map import HeatMap
from designlab.plots.pair import PairPlot
from designlab.ui import text
from designlab.ui.controls import FIELD, button, framed
from designlab.ui.view import View

_HEIGHT = "max(340px, min(100vh - 210px, (100vw - 380px) / 2))"


class Pairs(View):
    plots: ClassVar = {"Heat map": "heat_map", "Pair": "pair"}

    def build(self) -> list[Any]:
        measures = {measure.title: key for key, measure in MEASURES.items()}
        self._measure = pmui.Select(label="Colour by", options=measures, **FIELD)
        self._base = pmui.IntInput(label="Base", value=2, start=2, visible=False, **FIELD)
        self._across, self._up = (pmui.Select(label=side, **FIELD) for side in ("Across", "Up"))
        self.watch(self.refresh, self._measure, self._base)
        self.watch(lambda: self._open(self._across.value, self._up.value), self._across, self._up)
        worst = button("Worst pair", self._open_worst, align="center", width=110)
        self._heat_map, self._pair = HeatMap(self.guarded(self._open)), PairPlot()
        self._summary, self._meaning = text.html_pane(), text.html_pane()
        self._shown: tuple[Design, PairMap] | None = None
        self._own_base = 2
        self._plots = pn.FlexBox(
            framed(self._heat_map.figure, _HEIGHT, "1.3 1 420px"),
            framed(self._pair.figure, _HEIGHT, "1 1 340px"),
            sizing_mode="stretch_width",
            visible=False,
        )
        widgets = self._measure, self._base, self._across, self._up, worst
        row = pn.Row(*widgets, sizing_mode="stretch_width", margin=(8, 6, 0, 0))
        return [row, self._summary, self._plots, self._meaning]

    def open(self, is_open: bool) -> None:
        self.workspace.visitor.cancel((self, "map"))
        super().open(is_open)

    def refresh(self) -> None:
        design = self.workspace.design
        if design is None:
            return
        if self._own_base != (base := design._structure.get("base", 2)):
            with self.quietly():
                self._own_base = self._base.value = base
        self._base.visible = self._measure.value == "t"
        if design.p < 2 or design.n < 2:
            self._withdraw(text.notice("Pairs need at least 2 runs and 2 factors.", "error"))
            return
        self._summary.object = "Working…"
        self.workspace.visitor.start(
            (self, "map"),
            pair_map(design.points, self._measure.value, max(self._base.value or 2, 2)),
            self.guarded(lambda pairs: self._show(design, pairs)),
            self.fail,
        )

    def _withdraw(self, reason: str) -> None:
        self.workspace.visitor.cancel((self, "map"))
        self._shown, self._plots.visible = None, False
        self._summary.object, self._meaning.object = reason, ""

    def fail(self, error: BaseException) -> None:
        self._withdraw("")
        super().fail(error)

    def _show(self, design: Design, pairs: PairMap) -> None:
        self._shown, count = (design, pairs), len(pairs.values)
        self.trouble.visible, self._plots.visible = False, True
        self._heat_map.show(pairs, design.names)
        factors = {name: k for k, name in enumerate(design.names[:count])}
        with self.quietly():
            self._across.options = self._up.options = factors
        partial = f" Only the first {count} factors are mapped: all would take too long."
        self._meaning.object = text.soft(
            f"{pairs.measure.meaning} Click a cell to see its pair, and scroll to zoom."
            f"{partial if count < design.p else ''}"
        )
        self._open_worst()

    def _open_worst(self) -> None:
        if self._shown is not None:
            self._open(*self._shown[1].worst)

    def _open(self, across: int, up: int) -> None:
        if self._shown is None:
            return
        (design, pairs), pair = self._shown, [across, up]
        with self.quietly():
            self._across.value, self._up.value = pair
        if across == up:
            self._summary.object = text.notice("Choose two different factors.", "error")
            return
        names, cells = [design.names[k] for k in pair], design._structure.get("cells")
        self._heat_map.mark(across, up)
        self._pair.show(design.points[:, pair], names, [cells[k] if cells else 1 for k in pair])
        value, worst = pairs.values[across, up], pairs.values[pairs.worst]
        low, high = np.nanmin(pairs.values), np.nanmax(pairs.values)
        standing = (
            "Every pair has this value."
            if np.isclose(low, high, rtol=1e-9, atol=0)
            else f"{'This is the worst pair. ' if value == worst else ''}"
            f"The pairs range from {text.number(low)} to {text.number(high)}."
        )
        self._summary.object = (
            f"{pairs.measure.title} of <b>{escape(names[0])}</b> and <b>{escape(names[1])}</b>: "
            f"<b>{text.number(value)}</b>. {standing}"
        )
