"""Several designs side by side: one projection of each, and curves of their spacing."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, FixedTicker, HoverTool, Range1d
from bokeh.plotting import figure

from designlab.analysis.radii import Radii
from designlab.analysis.spacing import Spacing
from designlab.arrays import Floats
from designlab.plots import style

_PITCH = 1.08
_DASHES = ("solid", "dashed", "dotted")  # with the colours, they tell 24 designs apart
_NAME_LINES, _LINE_PIXELS, _LETTER_PIXELS = 3, 14, 7.2
_MOST_DRAWN = 4096  # runs of each design


def _plot(name: str, **options: Any) -> Any:
    plot = figure(name=name, tools="", toolbar_location=None, sizing_mode="stretch_both", **options)
    plot.outline_line_color = None
    return plot


def _look(index: int) -> tuple[str, str]:
    lap, colour = divmod(index, len(style.SERIES))
    return style.SERIES[colour], _DASHES[lap % len(_DASHES)]


def _wrapped(name: str, letters: int) -> str:
    """A name on a few lines. Its end stays, since that is where like names differ."""
    lines = textwrap.wrap(name, letters)
    if len(lines) > _NAME_LINES:
        lines[_NAME_LINES - 1 :] = ["…" + name[1 - letters :]]
    return "\n".join(lines)


def projections(planes: Mapping[str, Floats], columns: int, side: int) -> Any:
    """Rows of square panels, `side` pixels wide, each with a design's two columns and its name."""
    names = [_wrapped(name, int(side / _LETTER_PIXELS)) for name in planes]
    down = 1.14 + _LINE_PIXELS * max(name.count("\n") + 1 for name in names) / side
    rows, places = np.divmod(np.arange(len(planes)), columns)
    left, bottom = places * _PITCH, -rows * down
    width, height = columns * _PITCH, (rows[-1] + 1) * down
    plot = _plot(
        "projections",
        x_range=Range1d(-0.04, width - 0.04),
        y_range=Range1d(down - 0.03 - height, down - 0.03),
        width=round(width * side),
        height=round(height * side),
        min_border=0,
    )
    plot.axis.visible = plot.grid.visible = False
    colours, dashes = map(list, zip(*map(_look, range(len(planes))), strict=True))
    plot.quad(
        left, left + 1, bottom + 1, bottom, color=style.GREY, fill_alpha=0.06, line_alpha=0.45
    )
    key = bottom + 1.05  # the design's line in the curves
    plot.segment(left, key, left + 1, key, color=colours, line_dash=dashes, line_width=2)
    for points, x, y, colour in zip(planes.values(), left, bottom, colours, strict=True):
        across, up = points[:_MOST_DRAWN].T
        size = style.marker_size(len(across), 4)
        plot.scatter(x + across, y + up, size=size, color=colour, line_color=None)
    look = {"text_align": "center", "text_font_size": "12px", "text_font_style": "bold"}
    plot.text(left + 0.5, key + 0.02, text=names, text_color=colours, name="names", **look)
    return plot


class SpacingCurves:
    """`neighbours` has the distribution of nearest-neighbour distances. `separations` has the worst
    separation in k factors, over n^(−1/k), which is a full grid's spacing there. `radii` sets the
    runs' distances from the centre against uniform points', whose own line is the diagonal."""

    def __init__(self) -> None:
        self.neighbours = _plot(
            "neighbours",
            x_axis_label="Distance to the nearest run",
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
        self.radii = _plot(
            "radii",
            x_axis_label="Share of the region, from its centre out",
            y_axis_label="Share of runs within it",
            x_range=Range1d(0, 1),
            y_range=Range1d(0, 1.02),
        )
        self.radii.line([0, 1], [0, 1], color=style.GREY, line_dash="dashed")
        self._lines = [
            self._curves(plot) for plot in (self.neighbours, self.separations, self.radii)
        ]
        self._dots = ColumnDataSource({"x": [], "y": [], "colour": [], "marker": []})
        self.separations.scatter(source=self._dots, color="colour", marker="marker", size=8)
        whole = FixedTicker(ticks=list(range(1, 7)))
        self.separations.xaxis.ticker = self.separations.xgrid.ticker = whole

    @staticmethod
    def _curves(plot: Any) -> Any:
        empty: dict[str, list[Any]] = {"xs": [], "ys": [], "name": [], "colour": [], "dash": []}
        source = ColumnDataSource(empty, name=f"{plot.name}_curves")
        lines = plot.multi_line(source=source, line_color="colour", line_dash="dash", line_width=2)
        plot.add_tools(HoverTool(renderers=[lines], tooltips="@name"))
        return source

    def show(self, measured: Mapping[str, tuple[Spacing, Radii]]) -> None:
        spacings = {name: spacing for name, (spacing, _) in measured.items()}
        colours, dashes = map(list, zip(*map(_look, range(len(spacings))), strict=True))
        labels = {"name": list(spacings), "colour": colours, "dash": dashes}
        xs = [np.repeat(radii.shares_within, 2) for _, radii in measured.values()]
        ys = [np.r_[0, ((np.arange(len(x)) + 1) // 2) / (len(x) // 2), 1] for x in xs]
        self._lines[2].data = {"xs": [np.r_[0, x, 1] for x in xs], "ys": ys, **labels}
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
            "colour": [colours[i] for i in owners],
            "marker": [style.MARKERS[i % len(style.MARKERS)] for i in owners],
        }
