"""Several designs side by side: one projection of each, and curves of their spacing."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, FixedTicker, HoverTool, Range1d
from bokeh.plotting import figure

from designlab.analysis.spacing import Spacing
from designlab.arrays import Floats
from designlab.plots import style

MOST_DESIGNS = len(style.SERIES)
_PITCH = 1.08
_MOST_DRAWN = 4096  # runs of each design


def _plot(name: str, **options: Any) -> Any:
    plot = figure(name=name, tools="", toolbar_location=None, sizing_mode="stretch_both", **options)
    plot.outline_line_color = None
    return plot


def projections(planes: Mapping[str, Floats]) -> Any:
    """A row of square panels, each with one design's two columns under its name."""
    count = len(planes)
    width = count * _PITCH
    plot = _plot("projections", x_range=Range1d(-0.04, width - 0.04), y_range=Range1d(-0.04, 1.24))
    plot.update(sizing_mode="scale_width", aspect_ratio=width / 1.28, min_border=0)
    plot.axis.visible = plot.grid.visible = False
    room = max(130 // max(count, 4), 10)
    for i, (name, points) in enumerate(planes.items()):
        left, colour, (x, y) = i * _PITCH, style.SERIES[i], points[:_MOST_DRAWN].T
        plot.quad([left], [left + 1], [1], [0], color=style.GREY, fill_alpha=0.06, line_alpha=0.45)
        size = style.marker_size(len(x), max(count - 2, 4))
        plot.scatter(left + x, y.copy(), size=size, color=colour, line_color=None)
        label = name if len(name) <= room else name[: room - 1] + "…"
        plot.text(
            [left + 0.5],
            [1.04],
            text=value(label),
            text_align="center",
            text_color=colour,
            text_font_size="12px",
            text_font_style="bold",
        )
    return plot


class SpacingCurves:
    """`neighbours` has the distribution of nearest-neighbour distances. `separations` has the worst
    separation in k factors, over n^(−1/k), which is a full grid's spacing there."""

    def __init__(self) -> None:
        self.neighbours = _plot(
            "neighbours",
            x_axis_label="Distance to the nearest run (steep and far right is even)",
            y_axis_label="Share of runs within it",
            x_range=Range1d(0, 1),
            y_range=Range1d(0, 1.02),
        )
        self.separations = _plot(
            "separations",
            x_axis_label="Factors in the projection",
            y_axis_label="Worst separation ÷ a grid's spacing",
            x_range=Range1d(0.8, 6.2),
            y_range=Range1d(0, 1),
        )
        self._lines = [self._curves(plot) for plot in (self.neighbours, self.separations)]
        self._dots = ColumnDataSource({"x": [], "y": [], "colour": [], "marker": []})
        self.separations.scatter(source=self._dots, color="colour", marker="marker", size=8)
        whole = FixedTicker(ticks=list(range(1, 7)))
        self.separations.xaxis.ticker = self.separations.xgrid.ticker = whole

    @staticmethod
    def _curves(plot: Any) -> Any:
        empty: dict[str, list[Any]] = {"xs": [], "ys": [], "name": [], "colour": []}
        source = ColumnDataSource(empty, name=f"{plot.name}_curves")
        lines = plot.multi_line(source=source, line_color="colour", line_width=2)
        plot.add_tools(HoverTool(renderers=[lines], tooltips="@name"))
        return source

    def show(self, spacings: Mapping[str, Spacing]) -> None:
        labels = {"name": list(spacings), "colour": list(style.SERIES[: len(spacings)])}
        xs = [np.repeat(spacing.neighbours, 2) for spacing in spacings.values()]
        ys = [((np.arange(len(x)) + 1) // 2) / (len(x) // 2) for x in xs]
        self.neighbours.x_range.end = 1.04 * max(x[-1] for x in xs) or 1.0
        self._lines[0].data = {"xs": xs, "ys": ys, **labels}
        xs = [np.array(list(spacing.separations), float) for spacing in spacings.values()]
        ys = [
            np.array([d * spacing.runs ** (1 / k) for k, d in spacing.separations.items()])
            for spacing in spacings.values()
        ]
        self.separations.x_range.end = max(x[-1] for x in xs) + 0.2
        self.separations.y_range.end = 1.06 * max(y.max() for y in ys) or 1.0
        self._lines[1].data = {"xs": xs, "ys": ys, **labels}
        owners = [i for i, x in enumerate(xs) for _ in x]
        self._dots.data = {
            "x": np.concatenate(xs),
            "y": np.concatenate(ys),
            "colour": [style.SERIES[i] for i in owners],
            "marker": [style.MARKERS[i] for i in owners],
        }
