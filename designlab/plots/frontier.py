"""A live trade-off frontier: among random hypercubes, and enlarged."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, Legend, Range1d
from bokeh.plotting import figure

from designlab.arrays import Floats
from designlab.experiments.frontier import Frontier
from designlab.plots import style
from designlab.plots.scales import padded

_CLICK_REACH = 0.035  # of the plot's width and height


def _columns(values: Floats) -> dict[str, Any]:
    number = np.arange(1, len(values) + 1, dtype=np.int32)
    return {"x": values[:, 0].copy(), "y": values[:, 1].copy(), "number": number}


def limits_of(values: Floats) -> tuple[tuple[float, float], tuple[float, float]]:
    return padded(values[:, 0], 0.06), padded(values[:, 1], 0.06)


def labels_of(found: Frontier) -> tuple[str, str]:
    across, up = (f"{criterion.label} ({criterion.direction})" for criterion in found.criteria)
    return across, up


def _frame(plot: Any, values: Floats) -> None:
    if len(values):
        for extent, ends in zip((plot.x_range, plot.y_range), limits_of(values), strict=True):
            extent.update(start=ends[0], end=ends[1])


class FrontierPlot:
    def __init__(self) -> None:
        self._values = self._rivals = np.empty((0, 2))
        self._choices, self._random, self._marked = (
            ColumnDataSource(_columns(self._values), name=f"frontier_{name}")
            for name in ("choices", "random", "marked")
        )
        self.overview, self.close_up = self._figure("overview", 6), self._figure("close_up", 9)

    def _figure(self, name: str, size: int) -> Any:
        plot: Any = figure(
            name=f"frontier_{name}",
            x_range=Range1d(0, 1),
            y_range=Range1d(0, 1),
            tools="",
            toolbar_location=None,
            sizing_mode="stretch_both",
            outline_line_color=None,
            min_border_right=20,
        )
        random = plot.scatter(
            source=self._random, marker="diamond", size=8, color=style.GREY, alpha=0.55
        )
        plot.line(source=self._choices, color=style.BLUE, alpha=0.4)
        choices = plot.scatter(source=self._choices, size=size, color=style.BLUE, alpha=0.85)
        marked = plot.scatter(
            source=self._marked,
            size=size + 9,
            fill_color=None,
            line_color=style.ORANGE,
            line_width=2.5,
        )
        plot.add_tools(
            HoverTool(
                renderers=[choices],
                tooltips="<b>Design @number</b>: @x{%.4g}, @y{%.4g}",
                formatters={"@x": "printf", "@y": "printf"},
                limit=1,
            )
        )
        items = (
            [("frontier", [choices]), ("random Latin hypercubes", [random])]
            if name == "overview"
            else [("frontier, enlarged", [choices]), ("chosen design", [marked])]
        )
        legend = Legend(
            items=items, orientation="horizontal", location="center", margin=0, padding=2
        )
        plot.add_layout(legend, "above")
        return plot

    def choice_at(self, plot: Any, x: float, y: float) -> int | None:
        """The index of the choice that a click on one of the two figures means."""
        spans = [extent.end - extent.start for extent in (plot.x_range, plot.y_range)]
        gaps = np.hypot(*((self._values - [x, y]) / spans).T)
        return int(gaps.argmin()) if len(gaps) and gaps.min() <= _CLICK_REACH else None

    def show(self, found: Frontier) -> None:
        self._values = found.values
        self._choices.data = _columns(self._values)
        if found.random is not self._rivals:
            self._rivals, self._random.data = found.random, _columns(found.random)
        _frame(self.overview, np.vstack([found.random, self._values]))
        _frame(self.close_up, self._values if found.choices else found.random)
        for plot in (self.overview, self.close_up):
            for axis, label in zip(plot.axis, labels_of(found), strict=True):
                axis.axis_label = label

    def mark(self, index: int | None) -> None:
        self._marked.data = _columns(self._values[[] if index is None else [index]])
