"""The scatter matrix with its controls. A live frame waits until the last one has been painted."""

from itertools import cycle, islice
from time import monotonic
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui
from bokeh.models import CustomJS, Div
from scipy.spatial.distance import pdist

from designlab.arrays import Floats
from designlab.criteria.pairs import closest_pair
from designlab.design import Design, as_run
from designlab.plots import style
from designlab.plots.matrix import MAX_CELL_LINES, ScatterMatrix
from designlab.plots.scales import Axis
from designlab.plots.shading import infeasible_areas
from designlab.ui import text
from designlab.ui.controls import multi_choice
from designlab.ui.crowd import CROWD
from designlab.ui.view import View

MOST_FACTORS = 10
_PICKER_FROM = 5  # factors
_QUICK_PAIR = 400  # runs up to which the closest pair is found for every frame
_LOST_FRAME_SECONDS = 5.0
# In a window under 1,150 px wide, the scores go below the matrix and leave it their room.
_WIDTH = "max(100vw - 790px, min(100vw - 370px, (1150px - 100vw) * 1000))"
_SIDE = f"max(340px, min(100vh - 215px, {_WIDTH}))"
_ACKNOWLEDGE = """
requestAnimationFrame(() => requestAnimationFrame(() => {
  painted.text = String(Number(painted.text) + 1)
}))
"""


def _default_factor_count(n: int) -> int:
    return 5 if n <= 1000 else 4 if n <= 2500 else 3 if n <= 6000 else 2


def _closest_of_few(points: Floats) -> tuple[int, int, float]:
    """The closest pair without a kernel, since a compile must never hold up the server's thread."""
    distances = pdist(points)
    nearest = int(distances.argmin())
    first, second = np.triu_indices(len(points), 1)
    return int(first[nearest]), int(second[nearest]), float(distances[nearest])


def _batch_key(design: Design) -> str:
    batches, sizes = np.unique(design.batches, return_counts=True)
    keys = (
        f'<span style="color:{colour}">●</span> batch {batch} ({size:,} runs) '
        for batch, size, colour in zip(batches, sizes, cycle(style.BATCHES))
    )
    return f'<span class="small">{"".join(islice(keys, 12))}</span>' if len(batches) > 1 else ""


class LiveMatrix:
    def __init__(self, view: View) -> None:
        self._view = view
        self._matrix: ScatterMatrix | None = None
        self._design: Design | None = None
        self._sent_at, self._painted = 0.0, True
        self.painted = Div(text="0", visible=False, name="frames")
        self.painted.on_change("text", self._acknowledged)
        self._pane = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self.picker = multi_choice(
            "Factors shown",
            max_items=MOST_FACTORS,
            visible=False,
            width=250,
            margin=(12, 10, 0, 10),
        )
        self._cells = pmui.Switch(
            label="Cell lines", size="small", align="center", margin=(0, 4, 0, 12), width=112
        )
        self._physical = pmui.Switch(
            label="Physical axes", value=True, size="small", align="center", margin=0, width=136
        )
        self._shaded: object = None
        self._first = pmui.IntSlider(
            label="First runs",
            start=1,
            end=2,
            value=2,
            size="small",
            sizing_mode="stretch_width",
            margin=(0, 18),
        )
        self._caption = text.html_pane(margin=(0, 12))
        view.watch(self._redraw, self.picker, self._cells, self._physical, self._first)
        frame = pn.Column(self._pane, sizing_mode="stretch_width", styles={"height": _SIDE})
        self.layout = pn.Column(
            frame,
            pn.Row(self._cells, self._physical, self._first, sizing_mode="stretch_width"),
            self._caption,
            pn.pane.Bokeh(self.painted, visible=False),
            sizing_mode="stretch_width",
            styles={"flex": f"0 0 calc({_SIDE} + 24px)", "max-width": "100%"},
        )

    @property
    def ready(self) -> bool:
        waited, gap = monotonic() - self._sent_at, CROWD.gap(self)
        return waited > (gap if self._painted else _LOST_FRAME_SECONDS)

    def _acknowledged(self, attr: str, old: Any, new: Any) -> None:
        self._painted = True

    def show(self, design: Design, live: bool) -> None:
        before, self._design = self._design, design
        with self._view.quietly():
            self._fit_controls(before, design)
        self._redraw(live)

    def _fit_controls(self, before: Design | None, design: Design) -> None:
        if before is None or before.n != design.n:
            self._first.param.update(end=max(design.n, 2), value=design.n, disabled=design.n < 2)
        self._physical.visible = not design.factors._is_default
        count = _default_factor_count(design.n)
        if (
            before is None
            or before.names != design.names
            or _default_factor_count(before.n) != count
        ):
            choices = {name: k for k, name in enumerate(design.names)}
            shown = list(range(min(design.p, count)))
            self.picker.param.update(
                options=choices, value=shown, visible=design.p > min(count, _PICKER_FROM)
            )

    def _redraw(self, live: bool = False) -> None:
        design = self._design
        if design is None:
            return
        physical = self._physical.visible and self._physical.value
        chosen = sorted(self.picker.value)[:MOST_FACTORS] or [0]
        axes = tuple(Axis.of(design, k, physical) for k in chosen)
        fresh = self._matrix is None or self._matrix.axes != axes
        matrix = self._matrix = (
            ScatterMatrix(axes) if fresh or self._matrix is None else self._matrix
        )
        first = min(self._first.value, design.n)
        points = as_run(design)[:first]
        quick = first <= _QUICK_PAIR
        self._view.workspace.visitor.cancel((self._view, "pair"))
        matrix.show(design, first)
        self._cells.disabled = physical or design.n > MAX_CELL_LINES
        fine = design.n if self._cells.value and not physical else None
        matrix.show_cells(fine, None if physical else design._structure.get("cells"))
        if self._shaded != (matrix, design.constraints):
            self._shaded = matrix, design.constraints
            matrix.shade({})
            self._view.workspace.visitor.cancel((self._view, "shade"))
            if design.constraints:
                shown = matrix.shade
                self._view.workspace.visitor.compute(
                    (self._view, "shade"),
                    lambda: infeasible_areas(design, axes),
                    shown,
                    self._view.fail,
                )
        if first < 2 or (live and not quick):
            self._mark(matrix, design, None)
        elif quick:
            self._mark(matrix, design, _closest_of_few(points))
        else:
            self._mark(matrix, design, None)
            self._view.compute(
                "pair", lambda: closest_pair(points), lambda pair: self._mark(matrix, design, pair)
            )
        if fresh:
            matrix.source.js_on_change(
                "data", CustomJS(args={"painted": self.painted}, code=_ACKNOWLEDGE)
            )
            self._pane.object = matrix.figure
        self._sent_at, self._painted = monotonic(), fresh

    def _mark(
        self, matrix: ScatterMatrix, design: Design, pair: tuple[int, int, float] | None
    ) -> None:
        matrix.ring(pair[:2] if pair else ())
        words = "Drag to select runs in every panel."
        if pair:
            a, b = sorted(design.runs[list(pair[:2])])
            words = f"Ringed: the closest pair, runs {a} and {b}, {pair[2]:.4g} apart. {words}"
        words += " Shaded: ruled out by a constraint." if design.constraints else ""
        self._caption.object = _batch_key(design) + text.soft(words)
