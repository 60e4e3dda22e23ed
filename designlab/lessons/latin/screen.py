"""The lesson's words and controls."""

from functools import partial, reduce
from itertools import accumulate
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design
from designlab.errors import DesignError, counted
from designlab.lessons.latin import experiment
from designlab.lessons.latin.plot import LatinPlot
from designlab.lessons.lesson import Lesson, stacked
from designlab.lessons.plane import Plane, survey
from designlab.ui.state.model import State, said, set_control
from designlab.ui.tab import Errand
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import tag

_REACH = 0.06  # how far from a run a click may be
_MOST_SWAPS = 200


def _after(points: Floats, swap: str) -> Floats:
    return experiment.swapped(points, *map(int, swap.split("-")))


def _trail(opening: experiment.Opening, swaps: tuple[str, ...]) -> list[Plane]:
    return list(map(survey, accumulate(swaps, _after, initial=opening.start.points)))


def _pair(form: Form, n: int) -> tuple[int, int]:
    runs = {run: str(run + 1) for run in range(n)}
    first = form.menu("run", "Run", runs, 0, fixed=False)
    return first, form.menu("with", "With run", runs, n // 2, fixed=False)


def takeaway(trail: list[Plane], crowd: tuple[Plane, ...]) -> str:
    now, n = trail[-1], len(trail[-1].points)
    roomier = np.mean([plane.fill < now.fill - 1e-6 for plane in crowd])
    opening = (
        f"After {counted(len(trail) - 1, 'swap')}, each factor still has one run in each of "
        f"its {n} strata, while the closest pair went from {trail[0].separation:.3f} to "
        f"<b>{now.separation:.3f}</b> apart."
        if len(trail) > 1
        else f"Each factor has one run in each of its {n} strata, and that is the whole guarantee."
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

    make_plot = LatinPlot
    _opening: experiment.Opening | None = None
    _log = ""  # the name under which this start's swaps are kept

    def _swaps(self) -> tuple[str, ...]:
        return tuple(self.kept(self._log).split())

    def _points(self) -> Floats | None:
        if self._opening is None:
            return None
        return reduce(_after, self._swaps(), self._opening.start.points)

    def _logged(self, state: State, swaps: tuple[str, ...]) -> State:
        state = set_control(state, f"{self.scope}:picked", "")
        return set_control(state, f"{self.scope}:{self._log}", " ".join(swaps[:_MOST_SWAPS]))

    def _swapped(self, state: State, swap: tuple[int, int] | None) -> State:
        if swap is None:
            return said(state, "good", "No single swap shrinks the holes: this is a local optimum.")
        if swap[0] == swap[1]:
            raise DesignError("Choose two different runs.")
        return self._logged(state, (*self._swaps(), "{}-{}".format(*swap)))

    def on_swap(self) -> State | None:
        if (points := self._points()) is None:
            return None
        return self._swapped(self.state, _pair(self.form(f"{self.scope}:"), len(points)))

    def on_best_swap(self) -> None:
        if (points := self._points()) is not None:
            work = partial(experiment.best_swap, points)
            self.tab.errand = Errand("Trying every swap", work, self._swapped)

    def on_take_back(self) -> State:
        return self._logged(self.state, self._swaps()[:-1])

    def on_tap(self, x: str, y: str) -> State | None:
        if (points := self._points()) is None:
            return None
        distances, picked = np.hypot(*(points - (float(x), float(y))).T), self.kept("picked")
        run = int(distances.argmin())
        if distances[run] > _REACH or picked == str(run):
            return set_control(self.state, f"{self.scope}:picked", "")
        if picked and int(picked) < len(points):
            return self._swapped(self.state, (int(picked), run))
        return set_control(self.state, f"{self.scope}:picked", str(run))

    def teach(self, form: Form) -> Any:
        start = form.menu("start", "Start from", experiment.STARTS, "diagonal")
        n = form.slider("n", "Runs", range(4, 17), 10)
        opening, done = self.experiment(experiment.opening, n, start)
        self._opening, self._log = opening if done else None, f"{start}{n}"
        pair = self.form(f"{self.scope}:")
        _pair(pair, n)
        form.add(
            tag("div.row", pair.html),
            button("Swap them", "swap"),
            button(
                "Make the best swap", "best_swap", title="The one that leaves the smallest hole"
            ),
            button("Take a swap back", "take_back"),
        )
        if done and (trail := self.compute(_trail, opening, self._swaps())) is not None:
            picked = self.kept("picked")
            self.draw(self.plot.show, trail, opening.crowd)
            if self.changed("pick", (picked, id(trail))):
                self.plot.pick(int(picked) if picked and int(picked) < n else None)
            design = Design(trail[-1].points, description="A Latin hypercube, swapped by hand.")
            self.conclude(takeaway(trail, opening.crowd), design)
        square, *charts = self.pictures("square", data_tap=("tap",))
        return square, stacked(charts)
