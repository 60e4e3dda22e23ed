"""What the lessons' pictures are made of, in type that can be read from the back of a room."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Legend, Range1d
from bokeh.plotting import figure

from designlab.arrays import Floats
from designlab.lessons.plane import Plane
from designlab.plots import style

NO_AXES: dict[str, Any] = {"x_axis_type": None, "y_axis_type": None}
_TURN = np.linspace(0, 2 * np.pi, 97)


def source(name: str | None, *columns: str) -> Any:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def xy(points: Floats, **more: Any) -> dict[str, Any]:
    return {"x": points[:, 0].copy(), "y": points[:, 1].copy(), **more}


def restyle(models: Any, **look: Any) -> None:
    for model in models:
        model.update(**look)


def chart(name: str, title: str, across: str = "", up: str = "", **options: Any) -> Any:
    plot: Any = figure(
        name=name,
        title=title,
        x_axis_label=across,
        y_axis_label=up,
        tools="",
        toolbar_location=None,
        outline_line_color=None,
        **{"width": 520, "height": 440, "min_border_right": 16, **options},
    )
    plot.title.update(text_font_size="14px", text_font_style="bold")
    restyle(
        plot.axis,
        axis_label_text_font_size="13px",
        axis_label_text_font_style="normal",
        axis_label_standoff=4,
        major_label_text_font_size="12px",
        minor_tick_line_color=None,
    )
    return plot


def square(name: str, title: str, margin: float = 0.04, small: bool = False) -> Any:
    """The unit square. Its borders add up equally both ways, so a square figure keeps it square."""
    left, right, top, bottom = (14, 14, 28, 0) if small else (40, 24, 30, 34)
    plot = chart(
        name,
        title,
        width=440,
        frame_align=False,
        x_range=Range1d(-margin, 1 + margin),
        y_range=Range1d(-margin, 1 + margin),
        min_border_left=left,
        min_border_right=right,
        min_border_top=top,
        min_border_bottom=bottom,
        **(NO_AXES if small else {}),
    )
    if not small:
        plot.center = []  # no grid
        restyle(plot.axis, ticker=[0, 0.5, 1], axis_line_color=None)
        plot.yaxis.major_label_orientation = "parallel"
        name_sides(plot, "x1", "x2")
    plot.quad(0, 1, 1, 0, fill_color=style.GREY, fill_alpha=0.06, line_color=style.GREY)
    return plot


def name_sides(plot: Any, *names: str) -> None:
    """A square's factors are named between its ticks, which leaves it more room."""
    for axis, name in zip(plot.axis, names, strict=True):
        axis.major_label_overrides = {0.5: name}


def rulings(across: int, up: int) -> dict[str, Any]:
    """Segments that cut the unit square into cells."""
    x, y = (np.arange(1, count) / count for count in (across, up))
    return {
        "x0": np.r_[x, 0 * y],
        "x1": np.r_[x, 0 * y + 1],
        "y0": np.r_[0 * x, y],
        "y1": np.r_[0 * x + 1, y],
    }


def ruled(plot: Any) -> Any:
    """A source for `rulings`."""
    lines = source(None, "x0", "y0", "x1", "y1")
    plot.segment(source=lines, color=style.GREY, alpha=0.4)
    return lines


def discs(centres: Floats, radius: float) -> dict[str, Any]:
    """Patches for discs, cut to the unit square."""
    x, y = np.atleast_2d(centres).T[..., None]
    return {
        "xs": list((x + radius * np.cos(_TURN)).clip(0, 1)),
        "ys": list((y + radius * np.sin(_TURN)).clip(0, 1)),
    }


def key(plot: Any, items: Sequence[tuple[str, Any]], **options: Any) -> Any:
    """A legend in a row under the plot."""
    legend = Legend(
        items=[(label, [renderer]) for label, renderer in items],
        orientation="horizontal",
        location="center",
        label_text_font_size="12.5px",
        background_fill_alpha=0,
        border_line_color=None,
        **{"margin": 0, "padding": 2, "spacing": 12, **options},
    )
    plot.add_layout(legend, "below")
    return legend


def words(plot: Any, data: Any, size: int = 13, **options: Any) -> Any:
    """Bold text from the columns x, y and text."""
    look = {"text_align": "center", "text_baseline": "middle", "text_font_style": "bold", **options}
    return plot.text(source=data, text_font_size=f"{size}px", **look)


def rows(plot: Any, labels: Sequence[str]) -> None:
    """Name the heights 0, 1, … from the top down."""
    plot.y_range = Range1d(len(labels) - 0.5, -0.6)
    plot.ygrid.visible = False
    plot.yaxis[0].update(
        ticker=list(range(len(labels))),
        major_label_overrides=dict(enumerate(labels)),
        major_label_text_font_size="13px",
        major_tick_line_color=None,
        axis_line_color=None,
    )


class Flaws:
    """A design in a square, with its closest pair ringed and its largest hole shaded."""

    def __init__(self, plot: Any, name: str, colour: str = style.BLUE) -> None:
        self.points = source(name, "x", "y", "text")
        self._hole, self._pair = source(None, "xs", "ys"), source(None, "x", "y")
        plot.patches(source=self._hole, color=style.ORANGE, fill_alpha=0.2, line_width=1.5)
        plot.line(source=self._pair, color=style.VERMILION, line_width=5)
        self.runs = plot.scatter(source=self.points, color=colour, line_color=None)
        self._rings = plot.scatter(
            source=self._pair, fill_color=None, line_color=style.VERMILION, line_width=2
        )

    def show(self, plane: Plane, size: float) -> None:
        numbers = [str(run + 1) for run in range(len(plane.points))]
        self.points.data, self.runs.glyph.size = xy(plane.points, text=numbers), size
        self._rings.glyph.size = size + 6
        self._hole.data = discs(plane.hole, plane.fill)
        self._pair.data = xy(plane.points[list(plane.pair)])
