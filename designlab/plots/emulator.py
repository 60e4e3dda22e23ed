"""An emulator's checks and findings: predicted against actual, Sobol' indices and main effects."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJSTickFormatter,
    HoverTool,
    Legend,
    PlainText,
    Range1d,
    Title,
)
from bokeh.plotting import figure

from designlab.arrays import Floats
from designlab.emulation.validation import HELD_OUT, Z_95, Validation
from designlab.errors import abridged, cut
from designlab.plots import style
from designlab.plots.scales import Axis, label_ticks

_PITCH = 1.22  # a panel of main effects, and the gap after it
_MOST_INTERVALS = 300
_TICK = """
if (Math.abs(tick) < 1e5 || Math.abs(tick) >= 1e15) return String(Number(tick.toPrecision(12)))
const compact = Intl.NumberFormat("en", {notation: "compact", maximumSignificantDigits: 12})
return compact.format(tick).replace("K", "k")
"""
_PALE = "#9ccbea"


class Effect(NamedTuple):
    axis: Axis
    values: Floats
    means: Floats
    is_dependent: bool


def tick_words() -> Any:
    """Such as 0.25, 1200 and 20M."""
    return CustomJSTickFormatter(code=_TICK)


def chart(name: str, title: str, across: str, up: str, **options: Any) -> Any:
    """Its words stay text, whatever they hold."""
    usual = {"tools": "", "toolbar_location": None, "outline_line_color": None}
    plot = figure(name=name, min_border_right=14, **usual | options)
    plot.title = Title(text=PlainText(title), text_font_size="13px")
    plot.xaxis.axis_label, plot.yaxis.axis_label = (
        PlainText(x) if x else None for x in (across, up)
    )
    plot.axis.formatter = tick_words()
    return plot


def _key(plot: Any, items: Sequence[tuple[str, Any]], location: str) -> None:
    look = {"label_text_font_size": "11.5px", "margin": 2, "padding": 2, "spacing": 0}
    plot.add_layout(Legend(items=[(t, [r]) for t, r in items], location=location, **look))


def predicted_against_actual(response: str, checks: Sequence[Validation]) -> Any:
    name = cut(response, 24)
    plot = chart(
        "predicted", "Predicted against actual", f"Actual {name}", "Predicted, 95% interval"
    )
    everything = np.concatenate([x for check in checks for x in (check.actual, check.mean)])
    ends = [everything.min(), everything.max()]
    plot.line(ends, ends, color=style.GREY, line_dash="dashed")
    marks = []
    for check in checks:
        is_held_out = check.kind == HELD_OUT
        colour, reach = style.ORANGE if is_held_out else style.BLUE, Z_95 * check.sd
        columns = {"run": check.runs.astype(float), "actual": check.actual, "mean": check.mean}
        source = ColumnDataSource(
            columns | {"low": check.mean - reach, "high": check.mean + reach},
            name="validation_runs" if is_held_out else "left_out",
        )
        if len(check.runs) <= _MOST_INTERVALS:
            plot.segment("actual", "low", "actual", "high", source=source, color=colour, alpha=0.45)
        size = style.marker_size(4 * len(check.runs)) * 0.6 + 2.5 + 2 * is_held_out
        look = {"size": size, "marker": "diamond" if is_held_out else "circle", "color": colour}
        dots = plot.scatter("actual", "mean", source=source, alpha=0.85, line_color=None, **look)
        marks.append((check.kind.capitalize(), dots))
    printed = dict.fromkeys(("@actual", "@mean"), "printf")
    tooltip = "<b>Run @run{0}</b>: @actual{%.6g}, predicted @mean{%.6g}"
    dots = [renderer for _, renderer in marks]
    plot.add_tools(HoverTool(renderers=dots, tooltips=tooltip, formatters=printed, limit=3))
    _key(plot, marks, "top_left")
    return plot


def sensitivity_bars(names: Sequence[str], first: Floats, total: Floats) -> Any:
    """From the top down."""
    plot = chart(
        "sensitivity",
        "What matters: Sobol' indices",
        "Share of the variance",
        "",
        x_range=Range1d(0, 1.2 * max(total.max(), 0.1)),
        y_range=Range1d(max(len(names), 3) - 0.4, -0.6),
    )
    rows, shares = np.arange(len(names)), [f"{share:.0%}" for share in total]
    columns = {"y": rows, "name": list(names), "first": first, "total": total, "text": shares}
    source = ColumnDataSource(columns, name="indices")
    bars = [
        plot.hbar(right=column, height=0.7, source=source, color=colour, line_color=None)
        for column, colour in (("total", _PALE), ("first", style.BLUE))
    ]
    words = {"x_offset": 4, "text_baseline": "middle", "text_font_size": "11px"}
    plot.text("total", "y", "text", source=source, text_color=style.GREY, **words)
    label_ticks(
        plot.yaxis[0], list(zip(rows.tolist(), (abridged(n, 20) for n in names), strict=True))
    )
    plot.yaxis[0].update(axis_line_color=None, major_tick_line_color=None)
    plot.ygrid.visible = False
    tooltip = "<b>@name</b>: first-order @first{0.000}, total @total{0.000}"
    plot.add_tools(HoverTool(renderers=bars[:1], tooltips=tooltip))
    _key(plot, [("Alone", bars[1]), ("With others", bars[0])], "bottom_right")
    return plot


def main_effects(
    response: str,
    effects: Sequence[Effect],
    panels: int,
    pixels: float,
    ends: tuple[float, float],
    title: str,
) -> Any:
    """A row with room for so many `panels` of about so many `pixels`, on a common scale."""
    margin = 0.08 * (ends[1] - ends[0]) or 1.0
    low, high = ends[0] - margin, ends[1] + margin
    plot = chart(
        "main_effects",
        title,
        "",
        f"Mean {cut(response, 16)}",
        x_range=Range1d(-0.05, panels * _PITCH - 0.17),
        y_range=Range1d(low, high),
    )
    plot.xgrid.visible, plot.title.visible = False, bool(title)
    starts, ticks, names = _PITCH * np.arange(len(effects)), [], []
    plot.quad(starts, starts + 1, high, low, color=style.GREY, alpha=0.08, line_color=None)
    for start, (axis, values, means, is_dependent) in zip(starts.tolist(), effects, strict=True):
        x, colour = start + axis.positions_of(values), style.PURPLE if is_dependent else style.BLUE
        if not axis.factor.labels:
            dash = "dashed" if is_dependent else "solid"
            plot.line(x, means, color=colour, line_width=2.2, line_dash=dash)
        if axis.slots and len(x) <= 12:
            plot.scatter(x, means, color=colour, size=7)
        elif axis.factor.labels:
            plot.scatter(x, means, color=colour, size=3)
        ticks += [
            (start + min(max(at, 12 / pixels), 1 - 12 / pixels), text) for at, text in axis.ticks
        ]
        names.append((start + 0.5, axis.name_within(int(pixels / 7))))
    label_ticks(plot.xaxis[0], ticks)
    plot.add_layout(named := type(plot.xaxis[0])(major_label_text_font_size="12.5px"), "below")
    label_ticks(named, names)
    for side in plot.xaxis:
        side.update(axis_line_color=None, major_tick_line_color=None, major_label_standoff=0)
    return plot
