"""Lesson 1: swap two runs, and watch the scores move."""

from typing import Any

import numpy as np
import panel as pn
from bokeh.events import DoubleTap, Tap

from designlab.design import Design
from designlab.plots.lessons.latin import LatinPlot
from designlab.studies import latin
from designlab.studies.plane import Plane, survey
from designlab.ui import text
from designlab.ui.lessons import cards, knobs
from designlab.ui.lessons.lesson import Lesson, placed, squared, stacked

_REACH = 0.06  # how far from a run a click may be


def takeaway(trail: list[Plane], crowd: tuple[Plane, ...]) -> str:
    now, n = trail[-1], len(trail[-1].points)
    roomier = np.mean([plane.fill < now.fill - 1e-6 for plane in crowd])
    opening = (
        f"After {cards.count(len(trail) - 1, 'swap')}, each factor still has one run in each of "
        f"its {n} slices, while the closest pair went from {trail[0].separation:.3f} to "
        f"<b>{now.separation:.3f}</b> apart."
        if len(trail) > 1
        else f"Each factor has one run in each of its {n} slices, and that is the whole guarantee."
    )
    return (
        f"{opening} This design has correlation <b>{now.correlation:.2f}</b> and a hole of radius "
        f"<b>{now.fill:.3f}</b>; <b>{roomier:.0%}</b> of {len(crowd)} random hypercubes leave a "
        "smaller hole."
    )


class Latin(Lesson):
    question = "What does a Latin hypercube guarantee?"
    setting = (
        "Click two runs to swap their heights. Can you close the hole? Can you break the rule?"
    )
    formula = (
        r"x_{ik} = \frac{\pi_k(i) - 1/2}{n}",
        r"\pi_k \text{ is any ordering of } 1, \ldots, n",
    )
    legend = "Run <i>i</i>, factor <i>k</i>. The rule never says which orderings go well together."

    def make_controls(self) -> dict[str, Any]:
        return {
            "start": knobs.menu("Start from", latin.STARTS, "diagonal"),
            "n": knobs.slider("Runs", 4, 16, 10),
        }

    def make_plots(self) -> list[Any]:
        self._opening: latin.Opening | None = None
        self._trail: list[Plane] = []
        self._picked: int | None = None
        self._settings: dict[str, Any] = {}
        self.plot = LatinPlot()
        for event in (Tap, DoubleTap):  # a quick second click is a double tap, wherever it lands
            self.plot.square.on_event(event, lambda at: self.guarded(self._tapped)(at.x, at.y))
        square, *charts = self.plot.figures.values()
        flexes = "1 1 0", "1 1 0", "1.35 1 0"
        return [squared(square), stacked(*map(placed, charts, flexes))]

    def make_actions(self) -> list[Any]:
        self._pair = [knobs.numbers(label) for label in ("Run", "With run")]
        actions = {
            "Swap them": lambda: self._swap(*(menu.value - 1 for menu in self._pair)),
            "Make the best swap": self._best_swap,
            "Undo": self._undo,
        }
        buttons = (knobs.action(label, self.guarded(act)) for label, act in actions.items())
        return [pn.Row(*self._pair, sizing_mode="stretch_width"), *buttons]

    def update(self) -> None:
        values = self.values()
        if values != self._settings:
            self._opening, self._settings = None, values
        if self._opening is None:
            self.study(latin.opening, values["n"], values["start"], then=self._begin)
        else:
            self._show()

    def _begin(self, opening: latin.Opening) -> None:
        self._opening, self._trail = opening, [opening.start]
        n = len(opening.start.points)
        for menu, run in zip(self._pair, (1, n // 2 + 1), strict=True):
            menu.param.update(options=list(range(1, n + 1)), value=run)
        self._show()

    def _show(self, note: str = "") -> None:
        assert self._opening is not None
        self.plot.show(self._trail, self._opening.crowd)
        self._pick(None)
        self.readings.object = text.soft(note)
        design = Design(self._trail[-1].points, description="A Latin hypercube, swapped by hand.")
        self.conclude(takeaway(self._trail, self._opening.crowd), design)

    def _pick(self, run: int | None) -> None:
        self._picked = run
        self.plot.pick(run)

    def _tapped(self, x: float | None, y: float | None) -> None:
        if self._opening is None or x is None or y is None:
            return
        distances = np.hypot(*(self._trail[-1].points - (x, y)).T)
        run = int(distances.argmin())
        if distances[run] > _REACH or run == self._picked:
            self._pick(None)
        elif self._picked is None:
            self._pick(run)
        else:
            self._swap(self._picked, run)

    def _swap(self, first: int, second: int) -> None:
        if self._opening is not None:
            points = self._trail[-1].points
            self._pick(None)
            if first == second:
                self._show("Choose two different runs.")
            else:
                self.compute(
                    "swap", lambda: survey(latin.swapped(points, first, second)), self._add
                )

    def _best_swap(self) -> None:
        if self._opening is not None:
            points = self._trail[-1].points

            def improved() -> Plane | None:
                swap = latin.best_swap(points)
                return survey(latin.swapped(points, *swap)) if swap else None

            self.compute("swap", improved, self._add)

    def _add(self, plane: Plane | None) -> None:
        if plane is None:
            self._show("No single swap spreads the runs further, by φp: this is a local optimum.")
        else:
            self._trail = [*self._trail, plane]
            self._show()

    def _undo(self) -> None:
        if self._opening is not None and len(self._trail) > 1:
            self._trail.pop()
            self._show()
