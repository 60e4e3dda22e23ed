"""The lesson's words and controls."""

from typing import Any

import numpy as np

from designlab.design import Design
from designlab.errors import counted
from designlab.lessons.lesson import Lesson
from designlab.lessons.net_building.experiment import SIZE, M, Net, net, sequence
from designlab.lessons.net_building.plot import NetPlot
from designlab.ui.state.model import State, set_control
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import tag

_NUDGES = {"Left": (-1, 0), "Right": (1, 0), "Down": (0, -1), "Up": (0, 1)}
_REACH = 0.07  # how far from a point a drag may begin


def _net(n: int, drop: bool, moves: dict[int, tuple[int, int]]) -> Net:
    return net(n, drop, {k: sequence()[k] + np.divide(steps, SIZE) for k, steps in moves.items()})


def _indices(found: Net) -> range:
    return range(found.first, found.first + len(found.points))


def takeaway(found: Net) -> str:
    n, total = len(found.points), (M + 1) * SIZE
    causes = ["without the origin"] * found.first
    causes += [f"with {counted(len(found.moved), 'point')} moved"] * bool(found.moved)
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

    make_plot = NetPlot
    _net: Net | None = None
    _which = 0  # the point that the buttons move
    _grabbed: tuple[int, Any] | None = None  # a point, and its steps when the drag began

    def _moves(self) -> dict[int, tuple[int, int]]:
        """Each moved point's steps across and up from its own place."""
        moves = (map(int, move.split(",")) for move in self.kept("moves").split())
        return {index: (across, up) for index, across, up in moves}

    def _moved(self, index: int, steps: Any) -> State:
        """Whole steps, so that a point that is brought back is exactly where it was."""
        home = SIZE * sequence()[index]
        across, up = np.clip(np.round(steps), -np.floor(home), SIZE - 1 - np.floor(home)).astype(
            int
        )
        moves = (self._moves() | {index: (across, up)}).items()
        text = " ".join(f"{k},{x},{y}" for k, (x, y) in moves if x or y)
        state = set_control(self.state, f"{self.scope}:which", str(index))
        return set_control(state, f"{self.scope}:moves", text)

    def on_nudge(self, way: str) -> State:
        which = int(self.kept("which", "-1"))
        index = which if self._net and which in _indices(self._net) else self._which
        return self._moved(index, np.add(self._moves().get(index, (0, 0)), _NUDGES[way]))

    def on_drag(self, phase: str, *place_and_start: str) -> State | None:
        place, start = np.reshape([*map(float, place_and_start)], (2, 2))
        if phase == "down" and self._net is not None:
            distances = np.hypot(*(self._net.points - start).T)
            index = self._net.first + int(distances.argmin())
            near = distances.min() <= _REACH
            self._grabbed = (index, self._moves().get(index, (0, 0))) if near else None
        if self._grabbed is None:
            return None
        return self._moved(self._grabbed[0], self._grabbed[1] + SIZE * (place - start))

    def teach(self, form: Form) -> Any:
        n, drop = self.count_points(form, SIZE, SIZE), form.switch("drop", "Drop the origin")
        own, indices = self.form(f"{self.scope}:"), range(drop, drop + n)
        self._which = own.menu(
            "which", "Point to move", {k: str(k) for k in indices}, int(drop), False
        )
        form.add(
            own.html,
            tag("div.row", (button(way, "nudge", way) for way in _NUDGES)),
            button("Put them back", "set_control", f"{self.scope}:moves", ""),
        )
        if (found := self.compute(_net, n, drop, self._moves())) is not None:
            self._net = found
            self.draw(self.plot.show, found)
            keys = {"method": "sobol", "n": n, "p": 2, "skip": found.first}
            edited = Design(found.points, description="Sobol' points, with some moved by hand.")
            self.conclude(takeaway(found), edited if found.moved else keys)
        return self.pictures("square", "boxes", data_drag=("drag",))
