"""A box from the origin over a design, and the error of a mean against the number of points."""

import numpy as np
from bokeh.models import LinearColorMapper, NumeralTickFormatter, Range1d

from designlab.lessons import parts
from designlab.lessons.discrepancy.experiment import KINDS, SIZES, Box, Boxes, Rates
from designlab.plots import style

_COLOURS = dict(zip(KINDS, (style.VERMILION, style.ORANGE, style.GREEN, style.BLUE), strict=True))
_FADES = [f"{level:02x}" for level in np.linspace(0, 190, 24, dtype=int)]
_FEW_TO_MANY = [style.PURPLE + a for a in _FADES[::-1]] + [style.GREEN + a for a in _FADES]
_OUT_AND_IN = style.GREY, style.BLUE


class DiscrepancyPlot:
    def __init__(self) -> None:
        self.square = plot = parts.square("boxes", "A box from the origin")
        plot.x_range.end = plot.y_range.end = 1.1
        self._map = parts.source("box_errors", "image")
        self._scale = LinearColorMapper(_FEW_TO_MANY, low=-1, high=1)
        plot.image(x=0, y=0, dw=1, dh=1, source=self._map, color_mapper=self._scale)
        self._box = parts.source("box", "x", "y", "text")
        self._points = parts.source("box_points", "x", "y", "colour")
        plot.quad(0, "x", "y", 0, source=self._box, color=style.BLUE, fill_alpha=0.12, line_width=2)
        self._dots = plot.scatter(source=self._points, color="colour", line_color=None)
        plot.scatter(
            source=self._box,
            marker="square",
            size=15,
            color=style.ORANGE,
            fill_alpha=0.4,
            line_width=2.5,
        )
        parts.words(plot, self._box, 15, x=0, y=1.055, text_align="left", text_color=style.BLUE)
        rates = parts.chart(
            "box_rates",
            "Error in the mean of (1 − x1)(1 − x2)",
            "Points",
            "Root mean square error",
            x_axis_type="log",
            y_axis_type="log",
            x_range=Range1d(SIZES[0] / 1.15, SIZES[-1] * 1.15),
            y_range=Range1d(1e-5, 1),
        )
        rates.xaxis[0].update(ticker=list(SIZES), formatter=NumeralTickFormatter(format="0"))
        rates.xgrid.ticker = list(SIZES)
        self._rates, self._lines, items = (
            parts.source("box_rates_data", "x", "bound", *KINDS),
            {},
            [],
        )
        for (kind, colour), marker in zip(_COLOURS.items(), style.MARKERS, strict=False):
            self._lines[kind] = rates.line("x", kind, source=self._rates, color=colour)
            dots = rates.scatter("x", kind, source=self._rates, color=colour, size=8, marker=marker)
            items.append((KINDS[kind].removeprefix("Scrambled ").split()[0], dots))
        self._bound = rates.line(
            "x", "bound", source=self._rates, line_dash="dashed", line_width=2.5
        )
        self._key = parts.key(rates, [*items, ("Bound", self._bound)], spacing=2, label_standoff=2)
        self.figures = {"Box": plot, "Errors": rates}

    def show(self, boxes: Boxes, box: Box, mapped: bool = False) -> None:
        """With `mapped`, each place is shaded by the error of the box whose corner is there."""
        points, count = boxes.design.points, int(box.inside.sum())
        self._points.data = parts.xy(points, colour=[_OUT_AND_IN[int(held)] for held in box.inside])
        self._dots.glyph.size = style.marker_size(len(points))
        reading = (
            f"Holds {count} of {len(points)} = {box.inside.mean():.3f};  area {box.volume:.3f}"
        )
        self._box.data = {"x": [box.corner[0]], "y": [box.corner[1]], "text": [reading]}
        self._map.data = {"image": [boxes.errors.astype(np.float32)] if mapped else []}
        self._scale.update(low=-abs(boxes.worst.error), high=abs(boxes.worst.error))
        self.square.title.text = (
            "Green: too many. Pink: too few" if mapped else "A box from the origin"
        )

    def show_rates(self, rates: Rates, kind: str) -> None:
        """Every kind's error, and this kind's bound."""
        errors, bound = (
            dict(zip(KINDS, rates.errors, strict=True)),
            rates.bounds[list(KINDS).index(kind)],
        )
        self._rates.data = {"x": list(rates.sizes), "bound": bound, **errors}
        self._bound.glyph.line_color = _COLOURS[kind]
        for other, line in self._lines.items():
            line.glyph.line_width = 4 if other == kind else 1.5
