"""HoloViews elements that look alike in Bokeh and in Matplotlib. Sizes are in pixels.

None of this makes a Bokeh model, so any one thread may describe a plot.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
import pandas  # noqa: F401 (HoloViews would import it late, from two threads at once, and deadlock)
from numpy.typing import ArrayLike

from designlab.arrays import Floats
from designlab.plots import style

POINTS_A_PIXEL = 0.75
_MOST_VECTOR_MARKERS = 5000  # in one element; more are pixels even in a PDF
_MARKERS = dict(zip(style.MARKERS, "oD^svhP*", strict=True))

Box = tuple[float, float, float, float]  # left, bottom, right and top
Tooltip = Sequence[tuple[str, str]]  # headings, and fields such as @x


def styled(element: Any, bokeh: Mapping[str, Any], matplotlib: Mapping[str, Any]) -> Any:
    """The app never loads the Matplotlib backend, which is slow to import, nor sets its options."""
    element.opts(backend="bokeh", default_tools=[], **bokeh)
    if "matplotlib" in hv.Store.renderers:
        element.opts(backend="matplotlib", **matplotlib)
    return element


def rgba(colour: str, alpha: float = 1.0) -> tuple[int, ...]:
    return (*bytes.fromhex(colour[1:]), round(255 * alpha))


def _hover(tooltip: Tooltip) -> dict[str, Any]:
    return {"tools": ["hover"], "hover_tooltips": [*tooltip]} if tooltip else {}


def _rasterise(plot: Any, _: Any) -> None:
    plot.handles["artist"].set_rasterized(True)


def dots(
    places: Floats,
    colour: str,
    size: float,
    *,
    marker: str = "circle",
    alpha: float = 0.85,
    label: str = "",
    tooltip: Tooltip = (),
    **columns: ArrayLike,
) -> Any:
    """Markers at rows of x and y. The `tooltip` can name the further `columns`."""
    data = {"x": places[:, 0], "y": places[:, 1], **columns}
    shared = {"color": colour, "alpha": alpha}
    width = size * POINTS_A_PIXEL * (0.7 if marker == "diamond" else 1)
    return styled(
        hv.Points(data, vdims=list(columns), label=label, datatype=["dictionary"]),
        {**shared, "marker": marker, "size": size, "line_color": None, **_hover(tooltip)},
        {
            **shared,
            "marker": _MARKERS[marker],
            "s": width**2,
            "linewidth": 0,
            "hooks": [_rasterise] * (len(places) > _MOST_VECTOR_MARKERS),
        },
    )


def _shape(markers: Sequence[str], plot: Any, _: Any) -> None:
    from matplotlib.markers import MarkerStyle

    shapes = (MarkerStyle(_MARKERS[marker]) for marker in markers)
    plot.handles["artist"].set_paths([s.get_path().transformed(s.get_transform()) for s in shapes])


def series(groups: Sequence[Floats], sizes: Sequence[float], shaped: bool = False) -> Any:
    """Many groups of markers in one element, which draws faster. They take `style.SERIES` in turn.

    If `shaped`, they also take `style.MARKERS`, which suits only a few points.
    """
    places, counts, lap = np.vstack(groups), list(map(len, groups)), len(style.SERIES)
    turns = np.repeat(np.arange(len(groups)) % lap, counts).astype(np.int8)
    data = {"x": places[:, 0], "y": places[:, 1], "turn": turns, "size": np.repeat(sizes, counts)}
    shared = {"color": hv.dim("turn"), "cmap": list(style.SERIES), "clim": (-0.5, lap - 0.5)}
    if len(groups) == 1:  # HoloViews would hand Bokeh the one turn itself as the colour
        shared = {"color": style.SERIES[0]}
    bokeh = {**shared, "size": hv.dim("size"), "line_color": None}
    hooks: list[Any] = [_rasterise] * (len(places) > _MOST_VECTOR_MARKERS)
    if shaped:
        markers = [style.MARKERS[turn] for turn in turns]
        data["marker"], bokeh["marker"] = np.array(markers), hv.dim("marker")
        hooks.append(partial(_shape, markers))
    area = (hv.dim("size") * POINTS_A_PIXEL) ** 2
    element = hv.Points(data, vdims=list(data)[2:], datatype=["dictionary"])
    return styled(element, bokeh, {**shared, "s": area, "linewidth": 0, "hooks": hooks})


def ring(x: float, y: float, colour: str, size: float, label: str = "") -> Any:
    return styled(
        hv.Points([(x, y)], label=label),
        {"size": size, "fill_alpha": 0, "line_color": colour, "line_width": 2},
        {"s": (size * POINTS_A_PIXEL) ** 2, "color": "none", "edgecolors": colour, "lw": 1.5},
    )


def boxes(
    sides: ArrayLike,
    colour: str,
    alpha: float,
    edge: float = 0.0,
    *,
    edge_colour: str = style.GREY,
    tooltip: Tooltip = (),
    **columns: ArrayLike,
) -> Any:
    """Rectangles from rows of left, bottom, right and top. `edge` is their outline's opacity."""
    data = (*np.reshape(sides, (-1, 4)).T, *columns.values())
    line = {"line_color": edge_colour, "line_alpha": edge, "line_width": 0.8}
    return styled(
        hv.Rectangles(data, vdims=list(columns), datatype=["dictionary"]),
        {"fill_color": colour, "fill_alpha": alpha, **line, **_hover(tooltip)},
        {
            "facecolor": f"{colour}{round(255 * alpha):02x}",
            "edgecolor": f"{edge_colour}{round(255 * edge):02x}",
            "linewidth": 0.6,
        },
    )


def _line(colour: Any, width: float, dash: str, alpha: float) -> tuple[dict[str, Any], ...]:
    shared = {"color": colour, "alpha": alpha}
    return (
        {**shared, "line_width": width, "line_dash": dash},
        {**shared, "linewidth": width * POINTS_A_PIXEL, "linestyle": dash},
    )


def segments(ends: ArrayLike, colour: str, width: float = 1.0, alpha: float = 1.0) -> Any:
    """Straight lines, from rows of the x and y of both ends."""
    data = tuple(np.reshape(ends, (-1, 4)).T)
    return styled(hv.Segments(data, datatype=["dictionary"]), *_line(colour, width, "solid", alpha))


def curve(
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    width: float = 2.0,
    dash: str = "solid",
    *,
    alpha: float = 1.0,
    label: str = "",
) -> Any:
    element = hv.Curve((x, y), label=label, datatype=["dictionary"])
    return styled(element, *_line(colour, width, dash, alpha))


def curves(lines: Sequence[tuple[ArrayLike, ArrayLike, str, str]], dash: str) -> Any:
    """Many lines in one element, which draws faster. Each is its x, y, colour and name."""
    data = [dict(zip(("x", "y", "colour", "name"), line, strict=True)) for line in lines]
    bokeh, matplotlib = _line(hv.dim("colour"), 2, dash, 1)
    plain = {"show_legend": False}
    # With these given, HoloViews does not go through the lines to find them, which is slow.
    xs, ys, colours, names = zip(*lines, strict=True)
    spans = ((name, np.hstack(values)) for name, values in (("x", xs), ("y", ys)))
    element = hv.Contours(
        data,
        [hv.Dimension(name, range=(values.min(), values.max())) for name, values in spans],
        [hv.Dimension("colour", values=list(colours)), hv.Dimension("name", values=list(names))],
    )
    return styled(element, bokeh | plain | _hover([("design", "@name")]), matplotlib | plain)


def words(
    rows: Iterable[tuple[float, float, str]],
    colour: str | Sequence[str],
    size: float = 12,
    *,
    across: str = "center",
    up: str = "center",
    turned: bool = False,
    bold: bool = False,
) -> Any:
    """Text at rows of x and y. `across` and `up` say which part of it is there, on the page."""
    element, ink = hv.Labels(list(rows), vdims="text"), colour
    if not isinstance(colour, str):
        element, ink = element.add_dimension("ink", 1, list(colour), vdim=True), hv.dim("ink")
    weight, angle = "bold" if bold else "normal", 90 * turned
    along, line = across, up
    if turned:  # Bokeh aligns text before it turns it, and Matplotlib afterwards
        along = {"top": "right", "bottom": "left"}.get(up, up)
        line = {"left": "top", "right": "bottom"}.get(across, across)
    return styled(
        element,
        {
            "text_color": ink,
            "text_font_size": f"{size:.0f}px",
            "text_font_style": weight,
            "text_align": along,
            "text_baseline": line.replace("center", "middle"),
            "angle": angle,
        },
        {
            "color": ink,
            "size": size * POINTS_A_PIXEL * 0.92,  # its letters are wider
            "weight": weight,
            "horizontalalignment": across,
            "verticalalignment": up,
            "rotation": angle,
        },
    )


def picture(pixels: np.ndarray, bounds: Box) -> Any:
    """An image from rows of red, green, blue and opacity, with the first row at the bottom."""
    element = hv.RGB(pixels[::-1].astype(np.uint8), bounds=bounds, vdims=list("RGBA"))
    return styled(element, {}, {"interpolation": "antialiased"})
