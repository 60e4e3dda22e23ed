"""What holds the marks: a bare sheet, a chart with axes, or several of those side by side."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import HoverTool, PlainText

from designlab.arrays import Floats
from designlab.plots import style
from designlab.plots.scales import compact, label_ticks
from designlab.plots.still.marks import Box, styled

GROUP = "Designlab"  # by which a notebook knows these plots
PIXELS_AN_INCH = 96
PANEL = (400, 330)  # pixels
_TOOLBAR_PIXELS = 30

Ticks = list[tuple[float, str]]
Hook = Callable[[Any, Any], None]


def _tidy_figure(name: str, tools: Sequence[str], plot: Any, _: Any) -> None:
    plot.state.update(name=name, output_backend="canvas", outline_line_color=None)
    plot.state.add_tools(*tools)  # an overlay would take only those of its layers
    plot.state.toolbar.active_drag = "auto"
    style.plain_toolbar(plot.state)
    for tool in plot.state.select(HoverTool):
        tool.limit = 3


def _keep_text(plot: Any, _: Any) -> None:
    """Matplotlib would typeset whatever stands between two dollar signs."""
    axes = plot.handles["axis"]
    names = axes.xaxis.label, axes.yaxis.label, *axes.get_xticklabels(), *axes.get_yticklabels()
    for text in (*axes.texts, *names):
        text.set(parse_math=False, usetex=False)


def _framed(
    layers: Iterable[Any],
    name: str,
    size: tuple[int, int],
    tools: Sequence[str],
    shared: dict[str, Any],
    bokeh: dict[str, Any],
    matplotlib: dict[str, Any],
) -> Any:
    width, height = size
    shared = {"title": "", "show_frame": False, **shared}
    bokeh = {"width": width, "height": height, "active_tools": [], "shared_axes": False, **bokeh}
    bokeh |= {"toolbar": "right", "width": width + _TOOLBAR_PIXELS} if tools else {"toolbar": None}
    bokeh["hooks"] = [partial(_tidy_figure, name, tools), *bokeh.get("hooks", ())]
    inches = width / PIXELS_AN_INCH, height / PIXELS_AN_INCH
    matplotlib = {"fig_inches": inches, **matplotlib, "hooks": [*matplotlib["hooks"], _keep_text]}
    overlay = hv.Overlay([layer for layer in layers if len(layer)], group=GROUP)
    return styled(overlay, shared | bokeh, shared | matplotlib)


def _bare_axes(plot: Any, _: Any) -> None:
    plot.handles["axis"].set_axis_off()
    for text in plot.handles["axis"].texts:
        text.set(in_layout=False, multialignment="center")  # the sheet has left room for it


def sheet(layers: Iterable[Any], name: str, bounds: Box, scale: float, zoom: bool = False) -> Any:
    """A plane with no axes, at `scale` pixels to the unit. Its labels are among its layers."""
    left, bottom, right, top = bounds
    size = round((right - left) * scale), round((top - bottom) * scale)
    shared = {"xlim": (left, right), "ylim": (bottom, top), "xaxis": None, "yaxis": None}
    tools = ["box_zoom", "reset"] * zoom
    matplotlib = {"data_aspect": 1, "fig_bounds": (0, 0, 1, 1), "hooks": [_bare_axes]}
    return _framed(
        layers, name, size, tools, {**shared, "show_legend": False}, {"border": 0}, matplotlib
    )


def _label_figure(labels: Sequence[str], ticks: Sequence[Ticks | None], plot: Any, _: Any) -> None:
    for axis, grid, label, marks in zip(
        plot.state.axis, plot.state.grid, labels, ticks, strict=True
    ):
        axis.axis_label = PlainText(label)
        if marks is not None:
            label_ticks(axis, marks)
            grid.ticker = axis.ticker
    plot.state.min_border_right = 16  # for half of the last tick's label
    for legend in plot.state.legend:
        legend.update(margin=0, padding=2, spacing=8, location="center", border_line_color=None)


def _label_axes(
    labels: Sequence[str], ticks: Sequence[Ticks | None], shape: float | None, plot: Any, _: Any
) -> None:
    axes = plot.handles["axis"]
    axes.minorticks_off()
    for axis, label, marks in zip((axes.xaxis, axes.yaxis), labels, ticks, strict=True):
        axis.set_label_text(label, fontsize=9)
        if marks is not None:
            limits = axis.get_view_interval().copy()
            axis.set_ticks([at for at, _ in marks], [text for _, text in marks])
            axis.set_view_interval(*limits, ignore=True)
        else:
            axis.get_major_formatter().set_useOffset(False)
    axes.tick_params(labelsize=8, color=style.GREY)
    axes.spines[:].set_color(style.GREY)
    axes.set_axisbelow(True)
    if shape is not None:
        axes.set(aspect="auto", box_aspect=shape)  # HoloViews' own aspect is wrong on log axes
        axes.grid(color=style.GREY, alpha=0.2, linewidth=0.6)


def chart(
    layers: Iterable[Any],
    name: str,
    labels: tuple[str, str],
    xlim: tuple[float, float],
    ylim: tuple[float, float],
    *,
    size: tuple[int, int] = PANEL,
    ticks: tuple[Ticks | None, Ticks | None] = (None, None),
    log: str = "",
    square: bool = False,
    tools: Sequence[str] = (),
    hooks: tuple[Sequence[Hook], Sequence[Hook]] = ((), ()),
    **options: Any,
) -> Any:
    """Axes with their `labels`, and a legend above of the layers that have a label.

    `log` has "x" or "y" for a log axis. A `square` chart has no grid lines. `hooks` are Bokeh's and
    Matplotlib's, and `options` are for both.
    """
    layers = list(layers)
    keys = sum(bool(layer.label) for layer in layers)
    shared = {"xlim": xlim, "ylim": ylim, "logx": "x" in log, "logy": "y" in log, **options}
    shared |= {"show_legend": keys > 0, "show_grid": not square}
    bokeh = {
        "legend_position": "top",
        "legend_cols": min(keys, 3),
        "hooks": [partial(_label_figure, labels, ticks), *hooks[0]],
    }
    above = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": max(min(keys, 3), 1)}
    matplotlib = {
        **({"data_aspect": 1} if square else {"aspect": size[0] / size[1]}),
        "legend_opts": {**above, "frameon": False, "fontsize": 8, "columnspacing": 1.2},
        "hooks": [
            partial(_label_axes, labels, ticks, None if square else size[1] / size[0]),
            *hooks[1],
        ],
    }
    return _framed(layers, name, size, tools, shared, bokeh, matplotlib)


def panels(plots: Sequence[Any], columns: int) -> Any:
    """Sheets and charts in rows. A single one stands for itself."""
    if len(plots) == 1:
        return plots[0]
    shared = {"title": "", "shared_axes": False}
    layout = hv.Layout(plots, group=GROUP).cols(columns)
    has_tools = any(one.opts.get(backend="bokeh").kwargs["toolbar"] for one in plots)
    layout.opts(backend="bokeh", toolbar="right" if has_tools else None, **shared)
    widest = max(one.opts.get(backend="matplotlib").kwargs["fig_inches"][0] for one in plots)
    apart = {"fig_inches": widest, "hspace": 0.5, "vspace": 0.25, "sublabel_format": ""}
    return layout.opts(backend="matplotlib", **apart, **shared)


def even_ticks(count: float) -> Ticks:
    """Round whole numbers from 0 to a count."""
    decade = 10 ** max(math.floor(math.log10(count / 6)), 0)
    step = next(lead * decade for lead in (1, 2, 5, 10) if 6 * lead * decade >= count)
    return [(float(at), compact(at)) for at in range(0, int(count) + 1, step)]


def log_ticks(low: float, high: float, word: Callable[[float], str], most: int = 6) -> Ticks:
    """A few round values between these two, for a log axis."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for leads in ((1,), (1, 3), (1, 2, 5), range(1, 10)):
        values: Floats = np.array([lead * 10.0**power for power in decades for lead in leads])
        if len(values := values[(values >= low) & (values <= high)]) >= 3:
            break
    return [(float(value), word(value)) for value in values[:: -(-len(values) // most) or 1]]
