"""A search's live progress: the criterion above, the temperature and acceptance rate below."""

from typing import Any

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJSTickFormatter,
    FixedTicker,
    GlyphRenderer,
    HoverTool,
    Legend,
    Line,
    LinearAxis,
    LogScale,
    NumeralTickFormatter,
    Range1d,
)
from bokeh.plotting import figure

from designlab.criteria.base import Criterion
from designlab.design import HISTORY_FIELDS, Design
from designlab.engine.coordinates import OWN_VALUE
from designlab.plots import style
from designlab.plots.scales import padded

_SHORT = """
const extreme = tick != 0 && (Math.abs(tick) < 1e-3 || Math.abs(tick) >= 1e5)
return extreme ? tick.toExponential(2).replace(/\\.?0+e/, "e") : String(+tick.toPrecision(5))
"""


def _line(plot: Any, source: Any, y: str, colour: str, width: float, **more: Any) -> Any:
    look = {"x": "iteration", "y": y, "line_color": colour, "line_width": width, **more}
    return plot.add_glyph(source, Line(**look))


def _legend(plot: Any, **lines: Any) -> None:
    """Its samples have no data of their own, since Bokeh rebuilds a legend when that changes."""
    nothing = ColumnDataSource({name: [np.nan] for name in (*HISTORY_FIELDS, "x", "y")})
    samples = [GlyphRenderer(data_source=nothing, glyph=line.glyph) for line in lines.values()]
    plot.renderers.extend(samples)
    items = [(label, [sample]) for label, sample in zip(lines, samples, strict=True)]
    legend = Legend(
        items=items,
        orientation="horizontal",
        location="right",
        margin=0,
        padding=0,
        spacing=10,
        label_height=14,
        glyph_height=14,
    )
    plot.add_layout(legend, "above")


def value_title(design: Design, goal: Criterion | None) -> str:
    if OWN_VALUE in design.description:
        return "Search’s own value"
    return goal.title if goal else "Criterion"


def value_limits(history: np.recarray, published: float | None) -> tuple[float, float] | None:
    # The random start is so poor that showing it would flatten the rest of the curve.
    later = history[1:] if len(history) > 2 else history
    values = np.r_[later["current"], later["best"], [] if published is None else published]
    values = values[np.abs(values) < 1e200]
    return padded(values, 0.07) if len(values) else None


def heat_limits(history: np.recarray) -> tuple[float, float] | None:
    heats = history["temperature"][history["temperature"] > 0]
    return (min(heats.min(), heats.max() / 50), heats.max()) if len(heats) else None


class Convergence:
    def __init__(self) -> None:
        self.source = ColumnDataSource({name: [] for name in HISTORY_FIELDS}, name="convergence")
        self._span = Range1d(0, 1)
        self._published = ColumnDataSource({"x": [], "y": []}, name="published")
        self.values = self._figure("values", y_range=Range1d(0, 1))
        self.heat = self._figure("heat", y_range=Range1d(-0.03, 1.03))
        self._draw_values()
        self._draw_heat()

    def _figure(self, name: str, **options: Any) -> Any:
        plot = figure(
            name=name,
            x_range=self._span,
            x_axis_label="Iteration",
            tools="",
            toolbar_location=None,
            sizing_mode="stretch_both",
            min_border_left=70,
            min_border_right=62,
            min_border_top=0,
            **options,
        )
        plot.xaxis.formatter = CustomJSTickFormatter(code=style.COUNT)
        plot.yaxis.ticker.desired_num_ticks = 4
        return plot

    def _draw_values(self) -> None:
        plot = self.values
        plot.yaxis.formatter = CustomJSTickFormatter(code=_SHORT)
        current = _line(plot, self.source, "current", style.ORANGE, 1.2)
        best = _line(plot, self.source, "best", style.BLUE, 2.5)
        published = _line(plot, self._published, "y", style.GREEN, 1.5, x="x", line_dash="dashed")
        _legend(plot, current=current, best=best, published=published)
        plot.legend[0].items[2].visible = False
        tips = [
            ("iteration", "@iteration{0,0}"),
            ("current", "@current{%.5g}"),
            ("best", "@best{%.5g}"),
        ]
        formatters = {"@current": "printf", "@best": "printf"}
        plot.add_tools(
            HoverTool(renderers=[best], tooltips=tips, formatters=formatters, mode="vline")
        )

    def _draw_heat(self) -> None:
        plot = self.heat
        plot.yaxis.update(
            formatter=NumeralTickFormatter(format="0%"), ticker=[0, 0.5, 1], axis_label="Accepted"
        )
        taken = _line(plot, self.source, "acceptance", style.GREEN, 1.5)
        plot.extra_y_ranges = {"temperature": Range1d(1e-4, 1)}
        plot.extra_y_scales = {"temperature": LogScale()}
        temperature = _line(
            plot, self.source, "temperature", style.VERMILION, 2, line_dash="dashed"
        )
        temperature.y_range_name = "temperature"
        axis = LinearAxis(y_range_name="temperature", formatter=CustomJSTickFormatter(code=_SHORT))
        axis.ticker = FixedTicker()
        plot.add_layout(axis, "right")
        _legend(plot, **{"acceptance rate": taken, "temperature (right)": temperature})
        self._temperature = temperature, axis, plot.legend[0].items[1]

    def frame(self, history: np.recarray, label: str, total: int, published: float | None) -> None:
        """Set the axes for this much of a search, with the best published value if any."""
        self.values.yaxis.axis_label = label
        self._span.end = max(total, 1)
        line = {"x": [], "y": []} if published is None else {"x": [0, total], "y": [published] * 2}
        if self._published.data != line:
            self._published.data = line
        self.values.legend[0].items[2].visible = published is not None
        if limits := value_limits(history, published):
            self.values.y_range.update(start=limits[0], end=limits[1])
        heats = heat_limits(history)
        for part in self._temperature:
            part.visible = heats is not None
        if heats is not None:
            low, high = heats
            marks = np.geomspace(low, high, 3)
            self._temperature[1].ticker.ticks = [float(f"{mark:.2g}") for mark in marks]
            self.heat.extra_y_ranges["temperature"].update(start=low / 1.3, end=high * 1.3)

    def show(self, history: np.recarray) -> None:
        """Stream the rows that are new, or redraw if this is another run."""
        drawn = self.source.data["current"]
        rows = {name: np.array(history[name], float) for name in HISTORY_FIELDS}
        if 0 < len(drawn) <= len(history) and all(
            np.array_equal(self.source.data[name], rows[name][: len(drawn)])
            for name in ("iteration", "current")
        ):
            if len(drawn) < len(history):
                self.source.stream({name: column[len(drawn) :] for name, column in rows.items()})
        else:
            self.source.data = rows
