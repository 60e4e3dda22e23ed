"""An emulator's prediction or uncertainty over two factors, or along its only one."""

from typing import Any

import numpy as np
from bokeh.models import ColorBar, ColumnDataSource, HoverTool, LinearColorMapper, Range1d
from bokeh.palettes import Viridis256, YlOrBr9, interp_palette
from bokeh.plotting.contour import contour_data

from designlab.arrays import Floats
from designlab.emulation.validation import Z_95
from designlab.plots import style
from designlab.plots.emulator import chart, tick_words
from designlab.plots.scales import Axis, label_ticks

PIXELS = 72
STEPS = (np.arange(PIXELS) + 0.5) / PIXELS
PREDICTION, UNCERTAINTY = Viridis256, interp_palette(YlOrBr9[::-1], 128)
_LINES = 9


class Contour:
    def __init__(self, name: str, title: str, across: Axis, up: Axis, palette: Any) -> None:
        ranges = {"x_range": Range1d(0, 1), "y_range": Range1d(0, 1)}
        self.figure = plot = chart(
            name, title, across.name_within(36), up.name_within(36), **ranges
        )
        plot.grid.visible = False
        self._image = ColumnDataSource({"image": []}, name=f"{name}_values")
        self._lines = ColumnDataSource({"xs": [], "ys": []})
        self._runs = ColumnDataSource({"x": [], "y": []})
        self._colours = LinearColorMapper(palette, low=0, high=1, nan_color=f"{style.GREY}30")
        self._is_smooth = not (across.slots or up.slots)
        image = plot.image(x=0, y=0, dw=1, dh=1, source=self._image, color_mapper=self._colours)
        plot.multi_line(source=self._lines, color="#1c2430", alpha=0.45)
        look = {"fill_color": "white", "line_color": "#1c2430", "line_width": 0.6, "alpha": 0.8}
        self._dots = plot.scatter(source=self._runs, **look)
        plot.add_layout(
            ColorBar(
                color_mapper=self._colours,
                formatter=tick_words(),
                width=10,
                padding=4,
                background_fill_alpha=0,
            ),
            "right",
        )
        printed = {"@image": "printf"}
        plot.add_tools(HoverTool(renderers=[image], tooltips="@image{%.5g}", formatters=printed))
        for side, axis in zip(plot.axis, (across, up), strict=True):
            label_ticks(side, axis.fine_ticks)

    def show(self, values: Floats, runs: Floats) -> None:
        """`values` has a row for each of `STEPS` upwards, and `runs` their two positions."""
        known, lines = values[np.isfinite(values)], {"xs": list[Any](), "ys": list[Any]()}
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        high = max(high, low + 1e-6 * abs(low))
        self._colours.update(low=low, high=high)
        if self._is_smooth and len(known) and low < high:
            levels = np.linspace(low, high, _LINES + 2)[1:-1]
            found = contour_data(STEPS, STEPS, values, levels, want_fill=False).line_data
            lines = {"xs": found.xs, "ys": found.ys}
        self._image.data, self._lines.data = {"image": [values]}, lines
        self._runs.data = {"x": runs[:, 0].copy(), "y": runs[:, 1].copy()}
        self._dots.glyph.size = min(style.marker_size(6 * len(runs)), 4.5)


def curve(
    response: str, axis: Axis, mean: Floats, sd: Floats, runs: Floats, results: Floats
) -> Any:
    plot = chart("curve", "Prediction, with its 95% interval", axis.name_within(36), response)
    plot.varea(STEPS, mean - Z_95 * sd, mean + Z_95 * sd, color=style.BLUE, alpha=0.2)
    plot.line(STEPS, mean, color=style.BLUE, line_width=2)
    plot.scatter(runs, results, color=style.ORANGE, size=6)
    label_ticks(plot.xaxis[0], axis.fine_ticks)
    return plot
