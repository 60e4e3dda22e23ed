"""A heat map over all pairs of factors, and one pair large."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import (
    AdaptiveTicker,
    AllLabels,
    BasicTickFormatter,
    ColorBar,
    CustomJSHover,
    CustomJSTickFormatter,
    HoverTool,
    WheelZoomTool,
)
from bokeh.palettes import YlOrBr9, interp_palette

from designlab.analysis.projections import PairMap
from designlab.arrays import Floats
from designlab.design import Design, as_run
from designlab.errors import abridged
from designlab.plots import style
from designlab.plots.still import marks
from designlab.plots.still.frames import chart
from designlab.plots.tiling import MAX_CELL_LINES

# By the page's theme: harmless pairs are near its background, and the worst stand out from it.
_GOOD_TO_BAD = {
    "light": list(interp_palette(YlOrBr9[-2::-1], 64)),
    "dark": list(interp_palette(("#3b2b24", "#7d3a14", "#c4560c", "#f59527", "#ffe9a0"), 64)),
}
_DIAGONAL = {"light": f"{style.GREY}22", "dark": f"{style.GREY}0c"}
_REACH = 6  # the least scale, in slight values: 0.3 for a correlation
_LONGEST_TICK, _LONGEST_NAME, _LONGEST_LABEL, _MOST_TICKS = 14, 20, 44, 20
_MOST_DRAWN = 2**16  # runs
_NAME = "return names[tick] ?? ''"
_PAIR = "return `${names[Math.round(special_vars.x)]} and ${names[Math.round(special_vars.y)]}`"
_VALUE = "return isNaN(value) ? 'the same factor' : String(Number(value.toPrecision(4)))"


def _outline(across: int, up: int) -> dict[str, Floats]:
    return {
        "x": across + np.array([-1, 1, 1, -1, -1]) / 2,
        "y": up + np.array([-1, -1, 1, 1, -1]) / 2,
    }


def _finish_figure(names: list[str], plot: Any, _: Any) -> None:
    """The ticks follow the zoom, so that all of 248 factors can be named."""
    figure = plot.state
    cells, outline, ring = figure.renderers
    cells.data_source.name, outline.data_source.name = "pair_values", "pair_outline"
    ring.data_source.name = "chosen_pair"
    ticks = [abridged(name, _LONGEST_TICK) for name in names]
    for axis, extent in zip(figure.axis, (figure.x_range, figure.y_range), strict=True):
        axis.ticker = AdaptiveTicker(min_interval=1, desired_num_ticks=14, num_minor_ticks=0)
        axis.formatter = CustomJSTickFormatter(args={"names": ticks}, code=_NAME)
        axis.major_label_policy = AllLabels()
        axis.axis_line_color, extent.bounds = None, (-0.5, len(names) - 0.5)
    figure.xaxis.major_label_orientation = 0.8
    formatters = {
        "$x": CustomJSHover(args={"names": names}, code=_PAIR),
        "@image": CustomJSHover(code=_VALUE),
    }
    tooltip = "$x{pair}: <b>@image{value}</b>"
    figure.add_tools(HoverTool(renderers=[cells], tooltips=tooltip, formatters=formatters))
    figure.toolbar.active_scroll = figure.select_one(WheelZoomTool)
    figure.select_one(ColorBar).update(
        width=12,
        background_fill_alpha=0,
        bar_line_color=None,
        major_tick_line_color=None,
        formatter=BasicTickFormatter(use_scientific=False),
    )


def _finish_axes(title: str, is_crowded: bool, plot: Any, _: Any) -> None:
    axes = plot.handles["axis"]
    bar = axes.figure.colorbar(axes.images[0], cax=axes.inset_axes((1.04, 0, 0.04, 1)))
    bar.set_label(title, fontsize=9)
    bar.ax.tick_params(labelsize=8, color=style.GREY)
    bar.outline.set_visible(False)
    axes.spines[:].set_visible(False)
    axes.tick_params("x", labelrotation=90 * is_crowded)


def is_level(pairs: PairMap) -> bool:
    """Whether every pair has the same value."""
    return bool(np.isclose(np.nanmin(pairs.values), np.nanmax(pairs.values), rtol=1e-9, atol=0))


def verdict(pairs: PairMap, names: Sequence[str]) -> str:
    """The worst pair and its value, on two lines."""
    both = " and ".join(abridged(names[k], _LONGEST_NAME) for k in pairs.worst)
    subject = "Every pair is alike" if is_level(pairs) else f"Worst pair: {both}"
    subject = both if len(pairs.values) == 2 else subject
    return f"{subject}\n{pairs.measure.title} = {round(pairs.values[pairs.worst], 12):.3g}"


def heat_map(pairs: PairMap, names: Sequence[str], theme: str = "light", caption: str = "") -> Any:
    """Factor k is at coordinate k on both axes, with the first at the top left.

    It is one image, so 248 factors draw as fast as 4. The worst pair is marked.
    """
    p, measure, (across, up) = len(pairs.values), pairs.measure, pairs.worst
    # From zero, and to at least a value that matters, so that slight differences look slight.
    shared = {
        "cmap": _GOOD_TO_BAD[theme][:: 1 if measure.larger_is_worse else -1],
        "clim": (0, max(float(np.nanmax(pairs.values)), _REACH * measure.slight) or 1.0),
        "clipping_colors": {"NaN": _DIAGONAL[theme]},
    }
    outline = _outline(across, up)
    cells = hv.Image((np.arange(p), np.arange(p), pairs.values.astype(np.float32)))
    layers = [
        marks.styled(cells, shared | {"colorbar": True, "clabel": measure.title}, shared),
        marks.curve(outline["x"], outline["y"], style.BLUE, 3),
        marks.ring(across, up, style.BLUE, 16),
    ]
    named = range(0, p, -(-p // _MOST_TICKS))
    ticks = [(float(k), abridged(names[k], _LONGEST_TICK)) for k in named]
    is_crowded = len(ticks) * max(len(text) + 1 for _, text in ticks) > 36
    return chart(
        layers,
        "heat_map",
        (caption, ""),
        (-0.5, p - 0.5),
        (-0.5, p - 0.5),
        size=(460, 370),
        ticks=(ticks, ticks),
        square=True,
        tools=["pan", "wheel_zoom", "reset"],
        hooks=(
            [partial(_finish_figure, list(names[:p]))],
            [partial(_finish_axes, measure.title, is_crowded)],
        ),
        invert_yaxis=True,
    )


def move_mark(figure: Any, across: int, up: int) -> None:
    """Mark another pair on a heat map that Bokeh has drawn, which so keeps its zoom."""
    figure.select_one({"name": "pair_outline"}).data = _outline(across, up)
    figure.select_one({"name": "chosen_pair"}).data = {"x": [across], "y": [up]}


def _finish_pair(plot: Any, _: Any) -> None:
    figure = plot.state
    figure.renderers[-1].data_source.name = "pair_points"
    figure.x_range.bounds = figure.y_range.bounds = "auto"


def pair_plot(design: Design, across: int, up: int) -> Any:
    """Two factors in the unit square, ruled into the cells that the construction has."""
    points, runs = as_run(design)[:_MOST_DRAWN, [across, up]], design.runs[:_MOST_DRAWN]
    cells = design.structure.get("cells") or [1] * design.p
    xs, ys = (
        np.linspace(0, 1, cells[k] + 1 if cells[k] <= MAX_CELL_LINES else 2) for k in (across, up)
    )
    rules = [*((x, 0, x, 1) for x in xs), *((0, y, 1, y) for y in ys)]
    tooltip = [("run", "@run{0}"), ("across", "@x{0.0000}"), ("up", "@y{0.0000}")]
    layers = [
        marks.segments(rules, style.GREY, 1, 0.6),
        marks.dots(points, style.BLUE, style.marker_size(len(runs)), tooltip=tooltip, run=runs),
    ]
    x_name, y_name = (abridged(design.names[k], _LONGEST_LABEL) for k in (across, up))
    x_name += f" (the first {_MOST_DRAWN:,} runs)" * (design.n > _MOST_DRAWN)
    return chart(
        layers,
        "pair",
        (x_name, y_name),
        (-0.02, 1.02),
        (-0.02, 1.02),
        size=(360, 370),
        square=True,
        tools=["box_zoom", "reset"],
        hooks=([_finish_pair], []),
    )
