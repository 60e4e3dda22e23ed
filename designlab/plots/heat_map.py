"""A heat map over all pairs of factors. It is one image, so 248 factors draw as fast as 4."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import (
    AdaptiveTicker,
    BasicTickFormatter,
    ColorBar,
    ColumnDataSource,
    CustomJSHover,
    CustomJSTickFormatter,
    HoverTool,
    LinearColorMapper,
    Range1d,
)
from bokeh.palettes import YlOrBr9, interp_palette
from bokeh.plotting import figure

from designlab.analysis.projections import PairMap
from designlab.plots import style

_GOOD_TO_BAD = interp_palette(YlOrBr9[-2::-1], 64)
_NAME = "const name = names[tick] ?? ''; return name.length > 14 ? name.slice(0, 13) + '…' : name"
_PAIR = "return `${names[Math.round(special_vars.x)]} and ${names[Math.round(special_vars.y)]}`"
_VALUE = "return isNaN(value) ? 'the same factor' : String(Number(value.toPrecision(4)))"


class HeatMap:
    """Factor k is at coordinate k on both axes, with the first at the top left."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._image = ColumnDataSource({"image": [], "size": []}, name="pair_values")
        self._chosen = ColumnDataSource({"x": [], "y": []}, name="chosen_pair")
        self._colours = LinearColorMapper(_GOOD_TO_BAD, low=0, high=1, nan_color="#80868f22")
        self._ticks = CustomJSTickFormatter(args={"names": []}, code=_NAME)
        self._pair_name = CustomJSHover(args={"names": []}, code=_PAIR)
        self._bar = ColorBar(color_mapper=self._colours, width=12, background_fill_alpha=0)
        self._bar.formatter = BasicTickFormatter(use_scientific=False)
        self.figure = self._build()

    def _build(self) -> Any:
        plot = figure(
            name="heat_map",
            x_range=Range1d(-0.5, 1.5),
            y_range=Range1d(1.5, -0.5),
            tools="pan,wheel_zoom,reset",
            active_scroll="wheel_zoom",
            sizing_mode="stretch_both",
            outline_line_color=None,
            x_axis_label="Factor across",
            y_axis_label="Factor up",
        )
        plot.grid.visible = False
        cells = plot.image(
            x=-0.5, y=-0.5, dw="size", dh="size", source=self._image, color_mapper=self._colours
        )
        outline = {"source": self._chosen, "fill_color": None, "line_color": style.BLUE}
        plot.rect(width=1, height=1, line_width=3, **outline)
        plot.scatter(size=16, line_width=2, **outline)
        for axis in (*plot.xaxis, *plot.yaxis):
            ticker = AdaptiveTicker(min_interval=1, desired_num_ticks=14, num_minor_ticks=0)
            axis.update(ticker=ticker, formatter=self._ticks, axis_line_color=None)
        plot.xaxis.major_label_orientation = 0.8
        formatters = {"$x": self._pair_name, "@image": CustomJSHover(code=_VALUE)}
        tooltip = "$x{pair}: <b>@image{value}</b>"
        plot.add_tools(HoverTool(renderers=[cells], tooltips=tooltip, formatters=formatters))
        plot.add_layout(self._bar, "right")
        style.plain_toolbar(plot)
        return plot

    def show(self, pairs: PairMap, names: Sequence[str]) -> None:
        values, p = pairs.values, len(pairs.values)
        if self._names != list(names[:p]):
            self._names = list(names[:p])
            self._ticks.args = {"names": self._names}
            self._pair_name.args = {"names": self._names}
            ends = (-0.5, p - 0.5)
            for span, (start, end) in (
                (self.figure.x_range, ends),
                (self.figure.y_range, ends[::-1]),
            ):
                span.update(start=start, end=end, reset_start=start, reset_end=end, bounds=ends)
        # From zero, and to at least a value that matters, so that slight differences look slight.
        palette = _GOOD_TO_BAD if pairs.measure.larger_is_worse else _GOOD_TO_BAD[::-1]
        high = max(float(np.nanmax(values)), pairs.measure.slight) or 1.0
        self._colours.update(palette=palette, low=0, high=high)
        self._bar.title = pairs.measure.title
        self._image.data = {"image": [values.astype(np.float32)], "size": [p]}

    def mark(self, across: int, up: int) -> None:
        self._chosen.data = {"x": [across], "y": [up]}
