"""A race's live convergence curves, by evaluations and by time."""

from typing import Any

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJSTickFormatter,
    HoverTool,
    Legend,
    LegendItem,
    Range1d,
)
from bokeh.plotting import figure

from designlab.arrays import Floats
from designlab.experiments.race import USUAL_SEARCHES, Curve, Race, racers
from designlab.plots import style
from designlab.plots.scales import padded

_DURATION = """
const [scale, unit] = tick >= 1 ? [1, "s"] : tick >= 1e-3 ? [1e3, "ms"] : [1e6, "µs"]
return `${+(tick * scale).toPrecision(3)} ${unit}`
"""
_SHORT_TITLES = {
    "anneal": "Annealing",
    "best_of_n": "Best of N",
    "columnwise_pairwise": "Columnwise",
    "ese": "ESE",
    "evop": "EVOP",
    "genetic": "Genetic",
    "iterated_local_search": "Iterated",
    "particle_swarm": "Swarm",
    "threshold_accepting": "Threshold",
}
LABELS = {"evaluations": "Evaluations", "seconds": "CPU time of each search"}
_COLUMNS = ("evaluations", "seconds", "best", "title", "colour", "dash")


def look_of(search: str) -> tuple[str, str]:
    """A search's colour and dash pattern, which are the same in every race."""
    index = list(dict.fromkeys([*USUAL_SEARCHES, *racers()])).index(search)
    lap, colour = divmod(index, len(USUAL_SEARCHES))
    return (*style.SERIES[:4], style.GREY)[colour], "dashed" if lap else "solid"


def short_title(curve: Curve) -> str:
    return _SHORT_TITLES.get(curve.method.key, curve.method.title)


def value_label(race: Race) -> str:
    return f"{race.criterion.label}\n({race.criterion.direction})"


def readings(curve: Curve) -> dict[str, Floats]:
    """A curve's columns, without the zeros that a log axis lacks."""
    evaluations, seconds = np.maximum(curve.evaluations, 1), np.maximum(curve.seconds, 1e-6)
    return {"evaluations": evaluations, "seconds": seconds, "best": curve.best}


def limits_of(race: Race) -> dict[str, tuple[float, float]]:
    best, seconds = (
        np.concatenate([readings(curve)[key] for curve in race.curves])
        for key in ("best", "seconds")
    )
    longest = max(1.2 * seconds.max(), 1e-2)
    # Within two decades, Bokeh's ticks are evenly spaced numbers, which crowd a log axis.
    times = min(seconds.min(), longest / 110), longest
    return {"evaluations": (1, 1.2 * race.budget), "seconds": times, "best": padded(best, 0.05)}


class RacePlot:
    def __init__(self) -> None:
        self._source = ColumnDataSource({name: [] for name in _COLUMNS}, name="race_curves")
        self._values = Range1d(0, 1)
        self._titles: list[str] = []
        self.by_evaluations = self._figure("evaluations", style.COUNT, 10, 1e4)
        self.by_time = self._figure("seconds", _DURATION, 1e-4, 1)

    def _figure(self, across: str, ticks: str, low: float, high: float) -> Any:
        plot: Any = figure(
            name=f"race_{across}",
            x_axis_type="log",
            x_axis_label=LABELS[across],
            y_axis_label="Best so far",
            x_range=Range1d(low, high),
            y_range=self._values,
            tools="box_zoom,reset",
            sizing_mode="stretch_both",
            outline_line_color=None,
            min_border_right=20,
        )
        plot.xaxis.formatter = CustomJSTickFormatter(code=ticks)
        lines = plot.multi_line(
            across, "best", source=self._source, color="colour", line_dash="dash", line_width=2.2
        )
        plot.add_tools(HoverTool(renderers=[lines], tooltips="@title"))
        legend = Legend(
            ncols=3,
            location="center",
            margin=0,
            padding=2,
            spacing=8,
            label_height=14,
            glyph_height=14,
        )
        plot.add_layout(legend, "above")
        style.plain_toolbar(plot)
        return plot

    def _name_curves(self, titles: list[str]) -> None:
        if titles != self._titles:
            self._titles = titles
            for plot in (self.by_evaluations, self.by_time):
                plot.legend[0].items = [
                    LegendItem(label=title, renderers=[plot.renderers[0]], index=index)
                    for index, title in enumerate(titles)
                ]

    def show(self, standings: Race) -> None:
        curves, limits = standings.curves, limits_of(standings)
        looks, titles = [look_of(c.method.key) for c in curves], [c.method.title for c in curves]
        self._source.data = {
            **{key: [readings(curve)[key] for curve in curves] for key in limits},
            "title": titles,
            "colour": [colour for colour, _ in looks],
            "dash": [dash for _, dash in looks],
        }
        self._name_curves(list(map(short_title, curves)))
        _move(self._values, *limits["best"])
        for across, plot in zip(LABELS, (self.by_evaluations, self.by_time), strict=True):
            _move(plot.x_range, *limits[across])
            plot.yaxis.axis_label = value_label(standings)


def _move(extent: Any, start: float, end: float) -> None:
    """Move a range, and the place to which its reset button returns."""
    extent.update(start=start, end=end, reset_start=start, reset_end=end)
