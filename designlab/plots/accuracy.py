"""Each kind of design's errors, live: a dot for each seed, with the median and quartiles."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJSTickFormatter, HoverTool, Range1d
from bokeh.plotting import figure

from designlab.arrays import Floats
from designlab.experiments.accuracy import MEASURES, TITLES, Accuracy
from designlab.plots import style

AXES = ("Error of the mean ÷ s.d.", "Root mean square error ÷ s.d.")
_HEADINGS = ("Integration: the mean of the runs", "Prediction: a Gaussian process")
COLOURS = np.array([style.GREY, *style.SERIES])[: len(TITLES)]
_GOLDEN = 0.618034  # its multiples spread the dots evenly, and leave earlier ones where they are
_LEAST = 1e-16  # a log axis has no zero


def dots_of(errors: Floats) -> dict[str, Any]:
    """Columns with a row for each kind and seed."""
    kinds, seeds = np.arange(len(errors)), errors.shape[1]
    return {
        "x": (kinds[:, None] + 0.5 * (np.arange(1, seeds + 1) * _GOLDEN % 1 - 0.5)).ravel(),
        "y": np.maximum(errors, _LEAST).ravel(),
        "colour": np.repeat(COLOURS, seeds).tolist(),
    }


def boxes_of(errors: Floats) -> dict[str, Any]:
    """Columns with a row for each kind, once there are any errors."""
    kinds, errors = np.arange(len(errors) if errors.size else 0), np.maximum(errors, _LEAST)
    low, median, high = np.quantile(errors, [0.25, 0.5, 0.75], axis=1) if errors.size else [[]] * 3
    return {
        "left": kinds - 0.34,
        "right": kinds + 0.34,
        "low": low,
        "median": median,
        "high": high,
        "title": TITLES[: len(kinds)],
        "colour": COLOURS[kinds].tolist(),
    }


def limits_of(errors: Floats) -> tuple[float, float]:
    """At least a factor of ten apart, so that a small difference does not look large."""
    low, high = max(errors.min(), _LEAST), max(errors.max(), _LEAST)
    room = max(1.3, np.sqrt(10 * low / high))
    return low / room, high * room


class _Errors:
    def __init__(self, measure: int) -> None:
        name = MEASURES[measure].lower()
        self._dots = ColumnDataSource(name=f"{name}_errors")
        self._boxes = ColumnDataSource(name=f"{name}_quartiles")
        plot: Any = figure(
            name=name,
            title=_HEADINGS[measure],
            x_range=Range1d(-0.5, len(TITLES) - 0.5),
            y_range=Range1d(1e-4, 1),
            y_axis_type="log",
            x_axis_label="Design",
            y_axis_label=AXES[measure],
            tools="",
            toolbar_location=None,
            sizing_mode="stretch_both",
            outline_line_color=None,
        )
        self.figure = plot
        self.show(np.empty((len(TITLES), 0)))
        plot.title.text_font_size = "13px"
        plot.xgrid.visible = False
        plot.xaxis.update(
            ticker=list(range(len(TITLES))), major_label_overrides=dict(enumerate(TITLES))
        )
        plot.yaxis.formatter = CustomJSTickFormatter(code="return String(+tick.toPrecision(3))")
        shared = {"source": self._boxes, "color": "colour"}
        boxes = plot.quad("left", "right", "high", "low", fill_alpha=0.15, **shared)
        plot.segment("left", "median", "right", "median", line_width=3, **shared)
        plot.scatter(source=self._dots, color="colour", size=5, alpha=0.7, line_color=None)
        plot.add_tools(
            HoverTool(
                renderers=[boxes],
                tooltips="<b>@title</b>: median @median{%.3g}, quartiles @low{%.3g} to @high{%.3g}",
                formatters=dict.fromkeys(("@median", "@low", "@high"), "printf"),
            )
        )

    def show(self, errors: Floats) -> None:
        self._dots.data, self._boxes.data = dots_of(errors), boxes_of(errors)
        if errors.size:
            start, end = limits_of(errors)
            self.figure.y_range.update(start=start, end=end)


class AccuracyPlot:
    def __init__(self) -> None:
        self._measures = [_Errors(measure) for measure in range(len(MEASURES))]
        self.integration, self.prediction = (measure.figure for measure in self._measures)

    def show(self, errors: Accuracy) -> None:
        for measure, table in zip(self._measures, errors.table, strict=True):
            measure.show(table)
