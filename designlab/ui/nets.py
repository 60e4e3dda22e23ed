"""The view of elementary intervals: is this design a (t, m, s)-net?"""

from dataclasses import dataclass
from typing import Any, ClassVar

import holoviews as hv
import panel as pn
import panel_material_ui as pmui
from bokeh.document import Document

from designlab.analysis.nets import Verdict, judge
from designlab.design import Design
from designlab.errors import DesignError
from designlab.maths.primes import digits_needed
from designlab.plots.nets import interval_grids
from designlab.ui import text
from designlab.ui.controls import FIELD
from designlab.ui.view import View

MOST_BOXES = 256  # in one grid
_WORK = 3 * 10**8
_PRIMER = (
    "In a (t, m, s)-net in base b, each box that is cut by powers of b and has room for b^t of the "
    "b^m runs holds exactly that many. Smaller t is better. Orange boxes hold too many, grey "
    "too few. A run on an edge belongs to the box above it or to its right."
)


@dataclass(frozen=True)
class _Finding:
    pair: str
    whole: str
    grids: Any


def _verdict(subject: str, verdict: Verdict, names: list[str]) -> str:
    kind = "good" if verdict.t == 0 else "error" if verdict.t == verdict.m else "warning"
    return text.notice(f"{subject}: {verdict.describe(names)}.", kind)


def _examine(design: Design, base: int, pair: tuple[int, int], runs: slice, depth: int) -> _Finding:
    points, names = design.points[runs], design.names
    both = (names[pair[0]], names[pair[1]])
    whole = _verdict(f"All {design.p} factors", judge(points, base, _WORK), names)
    grids = interval_grids(points[:, pair], base, depth, both, runs.start + 1)
    # In any other mode it ignores the document it is given, and takes some visitor's.
    renderer = hv.renderer("bokeh").instance(mode="server")
    return _Finding(
        _verdict(f"{both[0]} and {both[1]}", judge(points[:, pair], base), list(both)),
        whole if design.p > 2 else "",
        renderer.get_plot(grids, Document()).state,
    )


class Nets(View):
    plots: ClassVar = {"Grids": "grids"}

    def build(self) -> list[Any]:
        self._base = pmui.IntInput(label="Base", value=2, **FIELD)
        self._across, self._up, self._size, self._block, self._depth = (
            pmui.Select(label=label, **FIELD)
            for label in ("Across", "Up", "Runs", "Block", "Boxes in a grid")
        )
        widgets = self._base, self._across, self._up, self._size, self._block, self._depth
        self.watch(self.refresh, *widgets)
        self._known: dict[str, object] = {}
        self._verdicts = text.html_pane("Working…")
        self._grids = pn.pane.Bokeh(margin=0, align="center")
        row = pn.Row(*widgets, sizing_mode="stretch_width", margin=(8, 0, 0, 0))
        return [row, self._verdicts, self._grids, text.html_pane(text.soft(_PRIMER))]

    def _offer(self, widget: Any, options: dict[str, int], default: int) -> int:
        """Set a menu's options. Its value goes back to the default only when they change."""
        if widget.options != options:
            widget.param.update(options=options, value=default)
        return int(widget.value)

    def refresh(self) -> None:
        design = self.workspace.design
        if design is None:
            return
        try:
            with self.quietly():
                choice = self._choose(design)
        except DesignError as error:
            self.workspace.visitor.cancel((self, "grids"))
            self._verdicts.object, self._grids.visible = text.notice(str(error), "error"), False
            return
        self.compute("grids", lambda: _examine(design, *choice), self._show)

    def _choose(self, design: Design) -> tuple[int, tuple[int, int], slice, int]:
        own_base = design._structure.get("base", 2)
        if self._known.get("base") != own_base:
            self._known["base"] = self._base.value = own_base
        base = self._base.value or 0
        if design.p < 2 or design.n < 2:
            raise DesignError("The grids need at least 2 runs and 2 factors.")
        if not 2 <= base <= min(design.n, MOST_BOXES):
            raise DesignError(
                f"The base must be from 2 to {min(design.n, MOST_BOXES)} here, not {base}."
            )
        factors = {name: k for k, name in enumerate(design.names)}
        pair = self._offer(self._across, factors, 0), self._offer(self._up, factors, 1)
        if pair[0] == pair[1]:
            raise DesignError("Choose two different factors.")
        largest = digits_needed(design.n + 1, base) - 1
        m = self._offer(self._size, {f"{base**m:,}": m for m in range(1, largest + 1)}, largest)
        size = base**m
        starts = range(0, design.n - size + 1, size)[:64]
        start = self._offer(self._block, {f"{s + 1}–{s + size}": s for s in starts}, 0)
        depths = [d for d in range(1, m + 1) if base**d <= MOST_BOXES]
        legible = max((d for d in depths if base**d <= 32), default=1)
        menu = {f"{base**d} ({size // base**d} each)": d for d in depths}
        return base, pair, slice(start, start + size), self._offer(self._depth, menu, legible)

    def _show(self, finding: _Finding) -> None:
        self._verdicts.object = finding.pair + finding.whole
        self._grids.param.update(object=finding.grids, visible=True)
