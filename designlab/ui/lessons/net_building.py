"""Lesson 7: build a net, and break it."""

from functools import partial
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import PointDrawTool

from designlab.design import Design
from designlab.plots.lessons.net_building import NetPlot
from designlab.studies.net_building import SIZE, M, Net, net
from designlab.ui.lessons import cards, knobs
from designlab.ui.lessons.lesson import HEIGHT, Lesson, placed, squared

_NUDGES = {"Left": (-1, 0), "Right": (1, 0), "Down": (0, -1), "Up": (0, 1)}
_LAST = 1 - 1 / (4 * SIZE)  # a moved point stays inside the square


def takeaway(found: Net) -> str:
    n, total = len(found.points), (M + 1) * SIZE
    causes = ["without the origin"] * found.first
    causes += [f"with {cards.count(len(found.moved), 'point')} moved"] * bool(found.moved)
    subject = f"{' and '.join(causes).capitalize()}, " if causes else ""
    counts = (
        f"<b>{found.crowded} of {total}</b> boxes are crowded, and {found.empty} empty."
        if found.crowded
        else f"all <b>{total}</b> boxes hold exactly one point."
        if n == SIZE
        else f"no box holds two points, and <b>{found.empty} of {total}</b> are still empty."
    )
    words = subject + counts if subject else counts[0].upper() + counts[1:]
    if found.t is None:
        return f"{words} Nets in base 2 come at 2, 4, 8 and 16 points."
    m = n.bit_length() - 1
    if found.t == 0:
        return f"{words} These {n} points are a <b>(0, {m}, 2)-net</b>: as even as a net can be."
    trivial = ", which any points achieve" if found.t == m else ""
    return (
        f"{words} The best that these {n} points manage is <b>t = {found.t}</b>{trivial}, where "
        f"the sequence's own first {n} have t = 0."
    )


class NetBuilding(Lesson):
    question = "Can 16 points put exactly one in each of 80 boxes?"
    setting = "Add Sobol' points one at a time. Then drag one, or leave out the one at the origin."
    formula = (
        r"a_k\, b^{-d_k} \le x_k \lt (a_k + 1)\, b^{-d_k}",
        r"\text{volume } b^{t-m} \;\Rightarrow\; b^t \text{ points}",
    )
    legend = (
        "In a (<i>t</i>, <i>m</i>, <i>s</i>)-net of <i>b<sup>m</sup></i> points, this holds for "
        "every such box. A point on an edge counts above it or to its right."
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "n": knobs.slider("Points", 1, SIZE, SIZE),
            "drop": knobs.switch("Drop the origin"),
        }

    def make_plots(self) -> list[Any]:
        self._moves: dict[int, tuple[float, float]] = {}
        self._net: Net | None = None
        self.plot = plot = NetPlot()
        plot.square.add_tools(drag := PointDrawTool(renderers=[plot.runs], add=False))
        plot.square.toolbar.active_tap = drag
        plot.points.on_change("data", lambda attr, old, new: self.guarded(self._dragged)(new))
        square, grids = plot.figures.values()
        return [squared(square), placed(grids, **{"max-width": f"calc({HEIGHT} * 1.3)"})]

    def make_actions(self) -> list[Any]:
        self._which = knobs.numbers("Point to move")
        nudges = (
            knobs.action(label, partial(self.guarded(self._nudge), step), margin=(4, 2))
            for label, step in _NUDGES.items()
        )
        return [
            knobs.add_a_point(self.controls["n"]),
            self._which,
            pn.Row(*nudges, sizing_mode="stretch_width", margin=(0, 8)),
            knobs.action("Put them back", self.guarded(self._put_back)),
        ]

    def update(self) -> None:
        (n, drop), moves = self.values().values(), dict(self._moves)
        self.compute("net", lambda: net(n, drop, moves), self._show)

    def _move(self, index: int, place: Any) -> None:
        x, y = np.clip(place, 0, _LAST).tolist()
        self._moves[index] = x, y
        self.update()

    def _nudge(self, step: tuple[int, int]) -> None:
        if self._net is not None:
            index = self._which.value
            place = self._moves.get(index, self._net.points[index - self._net.first])
            self._move(index, np.add(place, np.divide(step, SIZE)))

    def _dragged(self, data: dict[str, Any]) -> None:
        if self._net is None or self._quiet:
            return
        places = np.column_stack([data["x"], data["y"]]).astype(float)
        if places.shape != self._net.points.shape or not np.isfinite(places).all():
            self.update()  # the tool deletes a point on Backspace
            return
        for row in np.flatnonzero((places != self._net.points).any(axis=1)).tolist():
            self._which.value = self._net.first + row
            self._move(self._net.first + row, places[row])

    def _put_back(self) -> None:
        self._moves.clear()
        self.update()

    def _show(self, found: Net) -> None:
        self._net, indices = found, range(found.first, found.first + len(found.points))
        with self.quietly():
            self.plot.show(found)
        chosen = min(max(self._which.value, indices[0]), indices[-1])
        self._which.param.update(options=list(indices), value=chosen)
        keys = {"method": "sobol", "n": len(indices), "p": 2, "skip": found.first}
        edited = Design(found.points, description="Sobol' points, with some moved by hand.")
        self.conclude(takeaway(found), edited if found.moved else keys)
