"""Halton points, the digits of the newest, and the correlation of neighbouring factors."""

from typing import Any

import numpy as np
from bokeh.models import Range1d, Span

from designlab.lessons import parts
from designlab.lessons.halton.experiment import BASES, FACTORS, Halton, Mirror
from designlab.plots import style


def _ladder(mirror: Mirror) -> dict[str, Any]:
    """A row for each digit: the interval that is left, and the part of it that the digit picks."""
    left, width, rungs = 0.0, 1.0, []
    for digit in mirror.digits:
        whole = left, left + width
        width /= mirror.base
        left += digit * width
        rungs.append((*whole, left, left + width))
    columns = zip(("start", "end", "left", "right"), np.array(rungs).T, strict=True)
    return {"y": np.arange(len(rungs)), **{name: values.copy() for name, values in columns}}


class HaltonPlot:
    def __init__(self) -> None:
        self._square = plot = parts.square("halton", "Points")
        self._points = parts.source("halton_points", "x", "y")
        self._newest = parts.source("halton_newest", "x", "y")
        guide = {"source": self._newest, "color": style.ORANGE, "line_dash": "dashed"}
        plot.segment("x", 0, "x", "y", line_width=1.5, **guide)
        plot.segment(0, "y", "x", "y", line_width=1.5, **guide)
        self._dots = plot.scatter(source=self._points, color=style.BLUE, line_color=None)
        plot.scatter(source=self._newest, color=style.ORANGE, size=15)
        self._digits = digits = parts.chart(
            "halton_digits", "Digits", x_range=Range1d(-0.02, 1.02), height=220, min_border_left=90
        )
        parts.rows(digits, ["digit"])
        digits.xaxis.ticker = digits.xgrid.ticker = [0, 0.25, 0.5, 0.75, 1]
        self._rungs = parts.source("halton_rungs", "y", "start", "end", "left", "right")
        rung = {"source": self._rungs, "height": 0.7}
        digits.hbar(left="start", right="end", color=style.GREY, alpha=0.3, **rung)
        digits.hbar(color=style.BLUE, left="left", right="right", **rung)
        digits.vspan(source=self._newest, line_color=style.ORANGE, line_width=2.5)
        self._drift = drift = parts.chart(
            "halton_drift",
            "Correlation with the next factor",
            "Factor",
            "|r|",
            x_range=Range1d(0.3, FACTORS - 0.3),
            y_range=Range1d(-0.05, 1.07),
            height=220,
            min_border_left=90,
        )
        drift.yaxis.ticker = [0, 0.5, 1]
        self._lines = parts.source("halton_correlations", "x", "plain", "scrambled")
        marks = []
        for way, colour, marker in (
            ("plain", style.VERMILION, "circle"),
            ("scrambled", style.GREEN, "diamond"),
        ):
            drift.line("x", way, source=self._lines, color=colour, line_width=2)
            dots = drift.scatter("x", way, source=self._lines, color=colour, size=7, marker=marker)
            marks.append((way.capitalize(), dots))
        parts.key(drift, marks)
        self._cursor = Span(dimension="height", line_color=style.GREY, line_dash="dashed")
        drift.add_layout(self._cursor)
        self.figures = {"Points": plot, "Digits": digits, "Correlations": drift}

    def show(self, halton: Halton) -> None:
        n, factor, mirror = len(halton.points), halton.factor, halton.mirrors[0]
        self._points.data, self._newest.data = map(parts.xy, (halton.points, halton.points[-1:]))
        self._dots.glyph.size = style.marker_size(n * 3 // 2)
        kind = "Scrambled points" if halton.scrambled else "Points"
        self._square.title.text = f"{kind} 1 to {n}; the newest is orange"
        sides = (f"x{k}, in base {BASES[k - 1]}" for k in (factor, factor + 1))
        parts.name_sides(self._square, *sides)
        self._rungs.data = _ladder(mirror)
        self._digits.title.text = f"x{factor} of point {n}: a digit picks 1 in {mirror.base}"
        labels = {k: f"digit {k + 1} is {digit}" for k, digit in enumerate(mirror.digits)}
        self._digits.yaxis[0].update(ticker=list(labels), major_label_overrides=labels)
        self._digits.y_range.start = len(labels) - 0.4
        self._lines.data = {
            "x": np.arange(1, FACTORS),
            "plain": halton.plain,
            "scrambled": halton.repaired,
        }
        self._drift.title.text = "Correlation " + (
            "takes 3 points" if n < 3 else "with the next factor"
        )
        self._cursor.location = factor
