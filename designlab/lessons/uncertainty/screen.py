"""The lesson's words and controls."""

from typing import Any

import numpy as np

from designlab.design import Design
from designlab.emulation.validation import Z_95
from designlab.errors import DesignError
from designlab.lessons.lesson import Lesson, stacked
from designlab.lessons.uncertainty.experiment import (
    LENGTH,
    MOST_RUNS,
    PLACES,
    SIMULATORS,
    START,
    Knowledge,
    knowledge,
)
from designlab.lessons.uncertainty.plot import UncertaintyPlot
from designlab.ui.state.model import State, set_control
from designlab.ui.tab import Errand
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import tag


def takeaway(found: Knowledge, shows_truth: bool) -> str:
    added, best = len(found.runs) - len(START), found.advice
    words = [
        f"Your runs leave <b>{100 * found.variances[-1]:.3g}%</b> of the variance; as many of the "
        f"emulator's leave <b>{100 * found.advised[added]:.3g}%</b>."
        if added
        else f"The band is widest at x = <b>{PLACES[found.sd.argmax()]:.2f}</b>.",
        f"A run at <b>{PLACES[best]:.2f}</b> would remove most: <b>{found.gains[best]:.0%}</b> of "
        "what is left. A run also teaches its neighbours, so the edge is seldom best.",
    ]
    if shows_truth:
        misses = np.abs(found.truth - found.mean) > Z_95 * found.sd + 1e-3
        moral = ": it allows only for smooth surprises" * bool(misses.mean() > 0.05)
        words.append(f"The band holds <b>{1 - misses.mean():.0%}</b> of the truth{moral}.")
    return " ".join(words)


class Uncertainty(Lesson):
    question = "Where should the next run go?"
    setting = (
        "Click the emulator to run the simulator there. Can you shrink the band faster than it can?"
    )
    formula = (
        r"s^2(x) = 1 - r^T R^{-1} r",
        r"\text{gain}(x) = \int c(x, y)^2 \, dy \;/\; s^2(x)",
    )
    legend = (
        "<i>r</i> and <i>R</i> correlate <i>x</i> and the runs, here over a fixed length of "
        f"{LENGTH}; <i>c</i> is the covariance that is left. No result enters."
    )

    make_plot = UncertaintyPlot

    def _added(self) -> tuple[int, ...]:
        return tuple(map(int, self.kept("runs").split()))

    def _with(self, state: State, added: tuple[int, ...]) -> State:
        return set_control(state, f"{self.scope}:runs", " ".join(map(str, added)))

    def _run_at(self, state: State, place: int) -> State:
        added = self._added()
        if len(START) + len(added) >= MOST_RUNS:
            raise DesignError(
                f"The budget of {MOST_RUNS} runs is spent. Take one back, or start again."
            )
        if place in (*START, *added):
            raise DesignError(
                f"There is a run at {PLACES[place]:.2f} already: it would teach nothing."
            )
        return self._with(state, (*added, place))

    def _cursor(self, form: Form) -> int:
        return form.slider(
            "at", "Next run at", range(len(PLACES)), 40, lambda k: f"{PLACES[k]:.2f}"
        )

    def on_tap(self, x: str, y: str) -> State | None:
        is_inside = -0.02 <= float(x) <= 1.02 and abs(float(y)) <= 2.6
        return (
            self._run_at(self.state, int(np.abs(PLACES - float(x)).argmin())) if is_inside else None
        )

    def on_run_there(self) -> State:
        return self._run_at(self.state, self._cursor(self.form(f"{self.scope}:")))

    def on_advise(self) -> None:
        added = self._added()
        self.tab.errand = Errand("Choosing", lambda: knowledge("wave", added).advice, self._run_at)

    def on_take_back(self, keep: str = "-1") -> State:
        return self._with(self.state, self._added()[: int(keep)])

    def teach(self, form: Form) -> Any:
        key = form.menu("simulator", "Simulator", SIMULATORS, "wave")
        shows_truth = form.switch("truth", "Show the truth")
        place = self._cursor(own := self.form(f"{self.scope}:"))
        form.add(
            own.html,
            button("Run it there", "run_there"),
            button("Let the emulator choose", "advise"),
            tag(
                "div.row",
                button("Take one back", "take_back"),
                button("Start again", "take_back", 0),
            ),
        )
        self.plot.point(place, shows_truth)
        if (found := self.compute(knowledge, key, self._added())) is not None:
            self.draw(self.plot.show, found)
            runs = list(found.runs)
            design = Design(PLACES[runs, None], description="Runs that were chosen one by one.")
            self.conclude(takeaway(found, shows_truth), design)
        belief, *charts = self.pictures("wider", data_tap=("tap",))
        return belief, stacked(charts)
