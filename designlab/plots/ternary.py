"""The ternary plot of three ingredients."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, HoverTool
from bokeh.plotting import figure

from designlab.analysis.blends import Blends
from designlab.arrays import Floats, Ints
from designlab.errors import cut
from designlab.plots import style
from designlab.plots.colouring import Colouring

_CORNERS = np.array([[0.5, 3**0.5 / 2], [0.0, 0.0], [1.0, 0.0]])  # top, left, right
_MARGINS = {"x": [-0.16, 1.16], "y": [-0.23, 0.98]}
_LONGEST_NAME = 24
_OUTSIDE = 0.62  # how far a side's title stands off, in distances from the centre to the side


def _xy(points: Floats, **more: Any) -> dict[str, Any]:
    x, y = np.reshape(points, (-1, 2)).T.copy()
    return {"x": x, "y": y, **more}


def _scales(blends: Blends, plot: Any, ink: str) -> None:
    """Each ingredient's lines are marked, and it is named, on the side that rises to its corner."""
    lines, marks, texts = [], [], []
    for k, corner in enumerate(_CORNERS):
        start, other = _CORNERS[(k + 2) % 3], _CORNERS[(k + 1) % 3]
        for step in range(1, blends.steps + 1):
            near, far = (end + (corner - end) * step / blends.steps for end in (start, other))
            along = (start - other) * 0.03
            lines.append([*(near + along), *far])
            marks.append(near + 2.9 * along)
            texts.append(f"{100 * (blends.least[k] + step * blends.spacing):.6g}%")
    plot.segment(*np.reshape(lines, (-1, 4)).T.tolist(), color=style.GREY, alpha=0.35)
    look = {"text_align": "center", "text_baseline": "middle", "text_color": ink}
    plot.text(
        source=_xy(np.array(marks), text=texts), text_font_size="10px", text_alpha=0.75, **look
    )
    names = [cut(name, _LONGEST_NAME) for name in blends.names]
    titles = [f"← {names[0]}", f"← {names[1]}", f"{names[2]} →"]
    middles = (_CORNERS + np.roll(_CORNERS, 1, axis=0)) / 2
    places = middles + (middles - _CORNERS.mean(axis=0)) * _OUTSIDE
    source = _xy(places, text=titles, angle=[-np.pi / 3, np.pi / 3, 0])
    plot.text(source=source, angle="angle", text_font_size="13px", **look)


def ternary(blends: Blends, runs: Ints, colouring: Colouring, ink: str) -> Any:
    def placed(shares: Floats) -> Floats:
        return np.asarray((shares - blends.least) / (blends.steps * blends.spacing) @ _CORNERS)

    plot: Any = figure(
        name="ternary",
        x_range=DataRange1d(range_padding=0),
        y_range=DataRange1d(range_padding=0),
        match_aspect=True,
        tools="reset",
        x_axis_type=None,
        y_axis_type=None,
        outline_line_color=None,
        min_border=2,
    )
    plot.scatter(source=_MARGINS, alpha=0)
    plot.patch(source=_xy(_CORNERS), fill_color=None, line_color=style.GREY)
    plot.patch(source=_xy(placed(blends.outline)), color=style.BLUE, fill_alpha=0.1, line_alpha=0.4)
    _scales(blends, plot, ink)
    values = {f"value{k}": x.copy() for k, x in enumerate(blends.values.T)}
    colours = [style.COLOURS[k] for k in colouring.colours.tolist()]
    data = _xy(placed(blends.runs), run=runs.astype(float), colour=colours, **values)
    dots = plot.scatter(
        source=ColumnDataSource(data, name="blends"),
        size=style.marker_size(len(runs), 3.5),
        fill_color="colour",
        fill_alpha=0.85,
        line_color=None,
    )
    rows = (
        f"<div>{style.inert(name)} = @{key}{{%.10g}}</div>"
        for name, key in zip(blends.names, values, strict=True)
    )
    printed = {f"@{key}": "printf" for key in values}
    tooltip = f"<b>Run @run{{0}}</b>{''.join(rows)}"
    plot.add_tools(HoverTool(renderers=[dots], tooltips=tooltip, formatters=printed, limit=3))
    plot.toolbar_location = None
    return plot
