"""The lesson's words and controls."""

from typing import Any

import numpy as np

from designlab.lessons.lesson import Lesson, readings, stacked
from designlab.lessons.temperature.experiment import REPEATS, SCHEDULES, Anneals, N, P, anneals
from designlab.lessons.temperature.plot import TemperaturePlot
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import soft


def takeaway(found: Anneals) -> str:
    cold, tuned, hot = np.median(found.finals, axis=1)
    taken = [np.nanmean(history.acceptance) for history in found.histories]
    wins = found.wins(0), found.wins(2)
    moral = (
        "A search needs enough heat to climb out of a dip, and little enough to settle."
        if min(wins) >= REPEATS - 1
        else "At these settings, the tuned schedule is not a clear winner."
    )
    return (
        f"The cold search accepts {taken[0]:.1%} of its swaps and the hot one {taken[2]:.1%}. "
        f"Their median best φp is <b>{cold:.2f}</b> and <b>{hot:.2f}</b>, against "
        f"<b>{tuned:.2f}</b> when tuned, which beats cold from {wins[0]} of {REPEATS} starts and "
        f"hot from {wins[1]}. {moral}"
    )


class Temperature(Lesson):
    question = "Why should a search ever accept a worse design?"
    setting = f"Three searches anneal the same {N} × {P} hypercube. Only their temperatures differ."
    formula = (
        r"P(\text{accept}) = \min\{1,\; e^{-\Delta / T}\}",
        r"\Delta = \text{ln}(\phi_{\text{new}} / \phi_{\text{old}})",
    )
    legend = "A swap that worsens φp by the fraction <i>T</i> gets through about 37% of the time."

    make_plot = TemperaturePlot

    def teach(self, form: Form) -> Any:
        off = form.slider("off", "Colder and hotter by", (2, 3, 10, 30, 100, 1000), 30, "× {:,}")
        swaps = form.slider("swaps", "Swaps", (1000, 3000, 10_000, 30_000, 100_000), 30_000)
        found, done = self.experiment(
            anneals, off, swaps, form.slider("seed", "Start", range(1, 11), 1)
        )
        if found is not None:
            self.draw(self.plot.show, found)
        if done:
            ranges = {
                name: f"{options['start_temperature']:.2g} → {options['end_temperature']:.2g}"
                for name, options in zip(SCHEDULES, found.options, strict=True)
            }
            form.add(soft("T, from first swap to last"), readings(ranges))
            keys = {"method": "anneal", "n": N, "p": P, "criterion": "phi_p", "seed": found.seed}
            self.conclude(takeaway(found), {**keys, **found.options[1]})
        paths, *others = self.pictures("wider")
        return paths, stacked(others)
