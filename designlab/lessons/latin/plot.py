"""A hypercube in its cells, and its scores swap by swap."""

from collections.abc import Sequence

import numpy as np
from bokeh.models import BoxAnnotation, Range1d

from designlab.lessons import parts
from designlab.lessons.plane import Plane
from designlab.plots import style

_SCORES = {
    "separation": ("Closest pair", "higher", style.VERMILION),
    "fill": ("Largest hole", "lower", style.ORANGE),
    "correlation": ("Correlation", "nearer 0", style.GREEN),
}
_RUG = -0.035


class LatinPlot:
    def __init__(self) -> None:
        self.square = plot = parts.square("latin", "One run in every row and column", margin=0.06)
        self._cells, self._picked = parts.ruled(plot), parts.source("latin_picked", "x", "y")
        lane = {"source": self._picked, "color": style.BLUE, "alpha": 0.2, "line_color": None}
        self._lane = plot.hbar(left=0, right=1, height=0.1, **lane)
        self._flaws = parts.Flaws(plot, "latin_points")
        plot.scatter(source=self._picked, size=34, fill_color=None, line_width=3, color=style.BLUE)
        parts.words(plot, self._flaws.points, 12, text_color="white")
        for x, y in (("x", _RUG), (_RUG, "y")):
            plot.scatter(x, y, source=self._flaws.points, size=6, color=style.BLUE)
        self.figures = {"Hypercube": plot}
        self._trail = parts.source("latin_scores", "swap", *_SCORES)
        self._swaps, self._charts = Range1d(-0.3, 10.3), {}
        for score, (title, _, colour) in _SCORES.items():
            last = score == "correlation"
            across = "Swaps. Grey: 90% of random hypercubes" if last else ""
            chart = parts.chart(f"latin_{score}", title, across, x_range=self._swaps, height=150)
            chart.update(y_range=Range1d(0, 1), min_border_left=44)
            chart.xaxis.visible, chart.yaxis.ticker.desired_num_ticks = last, 3
            chart.xaxis.ticker.min_interval = 1
            chart.add_layout(band := BoxAnnotation(fill_color=style.GREY, fill_alpha=0.2))
            chart.line("swap", score, source=self._trail, color=colour, line_width=2.5)
            chart.scatter("swap", score, source=self._trail, color=colour, size=8)
            self.figures[title], self._charts[score] = chart, (chart, band)

    def show(self, trail: Sequence[Plane], crowd: Sequence[Plane]) -> None:
        """The last design of `trail`, and the scores of them all against those of `crowd`."""
        n = len(trail[-1].points)
        self._cells.data, self._lane.glyph.height = parts.rulings(n, n), 1 / n
        self._flaws.show(trail[-1], min(24, 320 / n))
        scores = {score: [getattr(plane, score) for plane in trail] for score in _SCORES}
        self._trail.data = {"swap": list(range(len(trail))), **scores}
        self._swaps.end = max(len(trail), 10) + 0.3
        for score, (chart, band) in self._charts.items():
            low, high = np.quantile([getattr(plane, score) for plane in crowd], [0.05, 0.95])
            band.update(bottom=low, top=high)
            top = 1.2 if score == "correlation" else 1.2 * max(high, *scores[score])
            chart.y_range.update(start=-top if score == "correlation" else 0, end=top)
            title, better, _ = _SCORES[score]
            chart.title.text = f"{title}: {scores[score][-1]:.3f} ({better} is better)"

    def pick(self, run: int | None) -> None:
        """Ring a run, or none."""
        data = self._flaws.points.data
        self._picked.data = {k: [] if run is None else [data[k][run]] for k in "xy"}
