"""Separation against work, beside the distribution that best-of-N draws from."""

import numpy as np
from bokeh.models import NumeralTickFormatter, Range1d, Span

from designlab.lessons import parts
from designlab.lessons.equal_work.experiment import BUDGETS, METHODS, SEEDS, Duel
from designlab.plots import style

_COLOURS = style.ORANGE, style.BLUE


class EqualWorkPlot:
    def __init__(self) -> None:
        self._heights = Range1d(0, 1)
        race = parts.chart(
            "work_race",
            f"Median and range of {SEEDS} seeds",
            "Work: the N of best-of-N",
            "Separation (higher is better)",
            x_axis_type="log",
            x_range=Range1d(BUDGETS[0] / 1.3, BUDGETS[-1] * 1.3),
            y_range=self._heights,
            min_border_bottom=78,
        )
        race.xaxis[0].update(ticker=list(BUDGETS), formatter=NumeralTickFormatter(format="0,0"))
        self._curves = [parts.source(f"work_{key}", "x", "y", "low", "high") for key in METHODS]
        lines = []
        for curve, colour, marker in zip(self._curves, _COLOURS, style.MARKERS, strict=False):
            race.varea("x", "low", "high", source=curve, color=colour, alpha=0.2)
            race.line(source=curve, color=colour, line_width=3)
            lines.append(race.scatter(source=curve, color=colour, size=11, marker=marker))
        self._cursor = Span(dimension="height", line_color=style.GREY, line_dash="dashed")
        race.add_layout(self._cursor)
        parts.key(race, list(zip(METHODS.values(), lines, strict=True)))
        tail = parts.chart(
            "work_tail",
            "What chance has to offer",
            "Share of random hypercubes",
            x_range=Range1d(0, 1),
            y_range=self._heights,
            min_border_bottom=78,
        )
        tail.xaxis.formatter = NumeralTickFormatter(format="0.[00]%")
        tail.xaxis.ticker.desired_num_ticks = 4
        self._bins = parts.source("work_crowd", "bottom", "top", "right")
        tail.quad(left=0, source=self._bins, color=style.GREY, line_color=None)
        self._marks = parts.source("work_marks", "x", "y", "text", "colour", "lift")
        tail.hspan(source=self._marks, line_color="colour", line_width=3, line_dash="dashed")
        parts.words(tail, self._marks, 14, text_color="colour", text_align="right", y_offset="lift")
        self._tail, self.figures = tail, {"Separation by work": race, "Random hypercubes": tail}

    def show(self, duel: Duel, row: int = -1) -> None:
        """Mark the budget in this row."""
        for column, curve in enumerate(self._curves):
            found = duel.separations[:, column]
            spread = {"low": found.min(axis=1), "high": found.max(axis=1)}
            curve.data = {"x": duel.budgets, "y": duel.medians[:, column], **spread}
        self._cursor.location = int(duel.budgets[row])
        self._heights.end = 1.12 * max(duel.separations.max(), duel.crowd.max())
        # On cell centres, the separation takes only a few values.
        values, counts = np.unique(duel.crowd.round(9), return_counts=True)
        shares = counts / counts.sum()
        half = 0.4 * np.diff(values, append=values[-1] + 0.01 * self._heights.end)
        self._bins.data = {"bottom": values - half, "top": values + half, "right": shares}
        self._tail.x_range.end = end = 1.1 * shares.max()
        medians = duel.medians[row]
        self._marks.data = {
            "x": [0.98 * end] * 2,
            "y": medians,
            "text": [f"{t}: {m:.3f}" for t, m in zip(METHODS.values(), medians, strict=True)],
            "colour": list(_COLOURS),
            "lift": [-12, 14] if medians[0] > medians[1] else [14, -12],
        }
