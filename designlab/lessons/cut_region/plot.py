"""The two designs with their largest holes, and how each shares out the first factor."""

import numpy as np
from bokeh.models import Range1d

from designlab.lessons import parts
from designlab.lessons.cut_region.experiment import Cut
from designlab.plots import style

_KINDS = ("Latin in the square", style.PURPLE), ("Latin in the region", style.BLUE)


class CutPlot:
    def __init__(self) -> None:
        self._corner = [parts.source(None, "x", "y") for _ in _KINDS]
        self._holes = [parts.source(None, "xs", "ys") for _ in _KINDS]
        self._points = [parts.source(f"cut_{k}_points", "x", "y") for k in range(len(_KINDS))]
        self._ranks = parts.source("cut_shares", "x", "share")
        self._ranked = [parts.source(None, "x", "y") for _ in _KINDS]
        shares = parts.chart(
            "cut_marginals",
            "How x1 is shared out",
            "x1",
            "Share below",
            x_range=Range1d(0, 1),
            y_range=Range1d(0, 1.02),
        )
        shares.xaxis.ticker = shares.yaxis.ticker = [0, 0.5, 1]
        marks = [
            (
                "Region",
                shares.line("x", "share", source=self._ranks, color=style.GREY, line_width=3),
            )
        ]
        self.figures = {}
        for k, (title, colour) in enumerate(_KINDS):
            self.figures[title] = plot = parts.square(f"cut_{k}", title, 0.02, small=True)
            plot.patches(source=self._holes[k], color=style.ORANGE, fill_alpha=0.2, line_width=1.5)
            plot.patch(source=self._corner[k], color=style.VERMILION, alpha=0.22, line_color=None)
            plot.scatter(source=self._points[k], color=colour, size=8, line_color=None)
            dots = shares.scatter(source=self._ranked[k], color=colour, size=6, line_color=None)
            marks.append((("Left", "Right")[k], dots))
        parts.key(shares, marks)
        self.figures["Marginals"] = shares

    def show(self, found: Cut) -> None:
        for k, filled in enumerate((found.in_square, found.in_region)):
            points, low = filled.design.points, found.bound - 1
            self._points[k].data = parts.xy(points)
            self._corner[k].data = {"x": [low, 1, 1], "y": [1, 1, low]}
            self._holes[k].data = parts.discs(filled.hole, filled.fill)
            shares = (np.arange(len(points)) + 0.5) / len(points)
            self._ranked[k].data = {"x": np.sort(points[:, 0]), "y": shares}
        x = np.linspace(0, 1, 201)
        below = np.cumsum(found.density((x[1:] + x[:-1]) / 2)) / (len(x) - 1)
        self._ranks.data = {"x": x, "share": np.r_[0, below]}
