"""Two factors of a design, large."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, PlainText, Range1d
from bokeh.plotting import figure

from designlab.arrays import Floats, Ints
from designlab.plots import style
from designlab.plots.matrix import MAX_CELL_LINES


class PairPlot:
    def __init__(self) -> None:
        self._points = ColumnDataSource({"x": [], "y": [], "run": []}, name="pair_points")
        plot: Any = figure(
            name="pair",
            x_range=Range1d(-0.02, 1.02, bounds="auto"),
            y_range=Range1d(-0.02, 1.02, bounds="auto"),
            tools="box_zoom,reset",
            sizing_mode="stretch_both",
            outline_line_color=None,
        )
        plot.grid.grid_line_color, plot.grid.grid_line_alpha = style.GREY, 0.6
        self._runs = plot.scatter(
            source=self._points, color=style.BLUE, line_color=None, alpha=0.85
        )
        tooltip = "<b>Run @run{0}</b>: @x{0.0000}, @y{0.0000}"
        plot.add_tools(HoverTool(renderers=[self._runs], tooltips=tooltip, limit=3))
        style.plain_toolbar(plot)
        self.figure = plot

    def show(self, points: Floats, runs: Ints, names: Sequence[str], cells: Sequence[int]) -> None:
        """Draw two columns of these runs, with each ruled into its number of `cells`."""
        plot, n = self.figure, len(points)
        x, y = points.T.copy()
        self._points.data = {"x": x, "y": y, "run": runs.astype(float)}
        self._runs.glyph.size = style.marker_size(n)
        for axis, grid, name, count in zip(plot.axis, plot.grid, names, cells, strict=True):
            axis.axis_label = PlainText(name)
            grid.ticker = np.linspace(0, 1, count + 1 if count <= MAX_CELL_LINES else 2).tolist()
