"""The emulator with its band, what a run would gain at each place, and the variance so far."""

import numpy as np
from bokeh.models import Range1d, Span

from designlab.emulation.validation import Z_95
from designlab.lessons import parts
from designlab.lessons.uncertainty.experiment import MOST_RUNS, PLACES, START, Knowledge
from designlab.plots import style


class UncertaintyPlot:
    def __init__(self) -> None:
        plot = parts.chart(
            "belief",
            "The emulator, with its 95% interval",
            "x",
            "Response",
            x_range=Range1d(-0.02, 1.02),
            y_range=Range1d(-2.6, 2.6),
        )
        self._curves = parts.source("belief_curves", "x", "mean", "low", "high", "truth", "gain")
        self._runs = parts.source("belief_runs", "x", "y", "colour")
        plot.varea("x", "low", "high", source=self._curves, color=style.BLUE, alpha=0.18)
        plot.line("x", "mean", source=self._curves, color=style.BLUE, line_width=2.5)
        dashed = {"color": style.GREY, "line_dash": "dashed", "line_width": 2}
        self._truth = plot.line("x", "truth", source=self._curves, **dashed)
        plot.scatter(source=self._runs, color="colour", size=12, line_color=None)
        self._cursor = Span(
            dimension="height", line_color=style.ORANGE, line_dash="dotted", line_width=2
        )
        plot.add_layout(self._cursor)
        look = {"height": 220, "min_border_left": 64}
        gains = parts.chart(
            "belief_gains",
            "Variance that a run would remove",
            "x",
            "%",
            x_range=Range1d(0, 1),
            **look,
        )
        gains.varea("x", 0, "gain", source=self._curves, color=style.GREEN, alpha=0.55)
        gains.y_range.start, gains.yaxis.ticker.desired_num_ticks = 0, 3
        left = parts.chart(
            "belief_left",
            "Variance that is left",
            "Runs",
            "% of the start's",
            x_range=Range1d(len(START) - 0.4, MOST_RUNS + 0.4),
            y_axis_type="log",
            **look,
        )
        left.yaxis[0].update(
            ticker=[0.1, 1, 10, 100],
            major_label_overrides={0.1: "0.1", 1: "1", 10: "10", 100: "100"},
        )
        self._own, self._advised = (
            parts.source(f"belief_{who}", "x", "y") for who in ("own", "advised")
        )
        advised = left.line(source=self._advised, color=style.GREEN, line_width=2.5)
        own = left.scatter(source=self._own, color=style.ORANGE, size=9)
        parts.key(left, [("Your runs", own), ("The emulator's", advised)])
        self.figures = {"Emulator": plot, "Gains": gains, "Variance": left}

    def show(self, found: Knowledge) -> None:
        reach, runs = Z_95 * found.sd, list(found.runs)
        band = {"low": found.mean - reach, "high": found.mean + reach, "gain": 100 * found.gains}
        self._curves.data = {"x": PLACES, "mean": found.mean, "truth": found.truth, **band}
        colours = [style.BLUE if run in START else style.ORANGE for run in runs]
        self._runs.data = {"x": PLACES[runs], "y": found.truth[runs], "colour": colours}
        for source, shares in (self._own, found.variances), (self._advised, found.advised):
            source.data = {"x": len(START) + np.arange(len(shares)), "y": 100 * shares}

    def point(self, place: int, shows_truth: bool) -> None:
        self._cursor.location, self._truth.visible = float(PLACES[place]), shows_truth
