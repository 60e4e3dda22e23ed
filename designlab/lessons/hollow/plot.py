"""Two of the factors, every run's distance from the centre, and the bump that lies there."""

import numpy as np
from bokeh.models import Range1d

from designlab.lessons import parts
from designlab.lessons.hollow.experiment import Hollow
from designlab.plots import style

_BINS = 40


class HollowPlot:
    def __init__(self) -> None:
        square = parts.square("hollow", "Any two factors look full")
        self._points = parts.source("hollow_points", "x", "y")
        square.scatter(source=self._points, color=style.BLUE, size=9, line_color=None)
        look = {"height": 220, "min_border_left": 64}
        self._radii = radii = parts.chart(
            "hollow_radii",
            "Distance from the centre",
            "From the centre (0) to a corner",
            "Share",
            x_range=Range1d(0, 1),
            y_range=Range1d(0, 1),
            **look,
        )
        self._bars = parts.source("hollow_bars", "left", "right", "runs", "cube")
        bar = {"source": self._bars, "bottom": 0, "line_color": None}
        cube = radii.quad(top="cube", color=style.GREY, alpha=0.5, **bar)
        runs = radii.quad(top="runs", color=style.BLUE, alpha=0.7, **bar)
        radii.yaxis.ticker.desired_num_ticks = 3
        parts.key(radii, [("The runs", runs), ("The cube's volume", cube)])
        bump = parts.chart(
            "hollow_bump", "A bump at the centre", "Along the cube's diagonal", "Response", **look
        )
        self._line = parts.source("hollow_line", "x", "truth", "mean")
        line = {"source": self._line, "line_width": 2.5}
        truth = bump.line("x", "truth", color=style.GREY, line_dash="dashed", **line)
        mean = bump.line("x", "mean", color=style.BLUE, **line)
        bump.yaxis.ticker.desired_num_ticks = 3
        parts.key(bump, [("The emulator", mean), ("The truth", truth)])
        self.figures = {"Two factors": square, "Distances": radii, "Bump": bump}

    def show(self, found: Hollow) -> None:
        self._points.data = parts.xy(found.design.points)
        edges = np.linspace(0, found.design.p**0.5 / 2, _BINS + 1)
        runs, cube = (
            np.histogram(x, edges)[0] / len(x) for x in (found.radii.runs, found.radii.uniform)
        )
        self._bars.data = {"left": edges[:-1], "right": edges[1:], "runs": runs, "cube": cube}
        self._radii.x_range.end, self._radii.y_range.end = edges[-1], 1.1 * max(*runs, *cube)
        self._line.data = {"x": found.along, "truth": found.truth, "mean": found.mean}
