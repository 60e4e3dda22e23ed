"""Three cooling schedules: their paths, the swaps that they accept, and where they end."""

import numpy as np
from bokeh.models import CustomJSTickFormatter, NumeralTickFormatter, Range1d

from designlab.lessons import parts
from designlab.lessons.temperature.experiment import SCHEDULES, Anneals
from designlab.plots import style

_COLOURS = style.BLUE, style.GREEN, style.VERMILION
_SPAN = 11  # rows of history in a moving average


class TemperaturePlot:
    def __init__(self) -> None:
        self._steps, self._values = Range1d(0, 1), Range1d(3, 10)
        paths = parts.chart(
            "heat_paths",
            "Where each search is",
            "Swaps tried",
            "φp (lower is better; log scale)",
            x_range=self._steps,
            y_range=self._values,
            y_axis_type="log",
        )
        paths.yaxis.ticker = [3, 3.25, 3.5, 4, 5, 6, 8, 10, 15, 20]
        paths.yaxis.formatter = NumeralTickFormatter(format="0.[00]")
        taken = parts.chart(
            "heat_taken",
            "Swaps accepted (moving average)",
            "Swaps tried",
            x_range=self._steps,
            y_range=Range1d(-0.04, 1.04),
            height=220,
            min_border_left=74,
        )
        taken.yaxis[0].update(ticker=[0, 0.5, 1], formatter=NumeralTickFormatter(format="0%"))
        self._paths = [parts.source(f"heat_{k}", "x", "current", "taken") for k in range(3)]
        lines = []
        for path, colour in zip(self._paths, _COLOURS, strict=True):
            lines.append(paths.line("x", "current", source=path, color=colour, line_width=2.5))
            taken.line("x", "taken", source=path, color=colour, line_width=2.5)
        for plot in (paths, taken):
            plot.xaxis.formatter = CustomJSTickFormatter(code=style.COUNT)
        parts.key(paths, list(zip(SCHEDULES, lines, strict=True)))
        self._ends = parts.chart(
            "heat_ends", "", "Best φp (lower is better)", height=220, min_border_left=74
        )
        parts.rows(self._ends, SCHEDULES)
        self._finals = parts.source("heat_finals", "x", "y", "colour")
        self._ends.scatter(source=self._finals, color="colour", size=11, alpha=0.6)
        self.figures = {"Paths": paths, "Swaps accepted": taken, "Results": self._ends}

    def show(self, anneals: Anneals) -> None:
        for path, history in zip(self._paths, anneals.histories, strict=True):
            rates = np.nan_to_num(history.acceptance, nan=history.acceptance[1])
            smooth = np.convolve(np.pad(rates, _SPAN // 2, "reflect"), np.ones(_SPAN), "valid")
            path.data = {
                "x": history.iteration.astype(float),
                "current": history.current.copy(),
                "taken": smooth / _SPAN,
            }
        self._steps.end = int(history.iteration[-1])
        values = np.array([history.current for history in anneals.histories])
        self._values.update(start=0.96 * values.min(), end=1.08 * np.quantile(values[-1], 0.9))
        starts = anneals.finals.shape[1]
        self._ends.title.text = f"The best design met, from each of {starts} starts"
        self._finals.data = {
            "x": anneals.finals.ravel(),
            "y": (np.arange(3)[:, None] + np.linspace(-0.15, 0.15, starts)).ravel(),
            "colour": np.repeat(_COLOURS, starts).tolist(),
        }
