"""Four designs side by side, each over its shadow on the first factor."""

from collections.abc import Mapping

import numpy as np
from bokeh.models import NumeralTickFormatter, Range1d

from designlab.lessons import parts
from designlab.lessons.rivals.experiment import RIVALS, Powered, Rival
from designlab.plots import style

_TITLES = {
    "maximin": "Maximin: no overlaps",
    "minimax": "Minimax: no gaps",
    "discrepancy": "Discrepancy: even counts",
    "phi_p": "φp",
}
_COLOURS = dict(
    zip(RIVALS, (style.VERMILION, style.ORANGE, style.GREEN, style.PURPLE), strict=True)
)
_SHADOW = -0.14


class _Panel:
    def __init__(self, key: str) -> None:
        self.figure = plot = parts.square(f"rival_{key}", _TITLES[key], small=True)
        plot.y_range.start, plot.title.text_font_size = -0.24, "13px"
        plot.update(width=260, height=300)
        colour = _COLOURS[key]
        # Under the runs lies what the criterion looks at.
        if key == "discrepancy":
            self.under = parts.ruled(plot)
        elif key == "phi_p":
            self.under = parts.source("rival_pairs", "xs", "ys", "width", "alpha")
            plot.multi_line(source=self.under, color=colour, line_width="width", line_alpha="alpha")
        else:
            self.under = parts.source(None, "xs", "ys")
            plot.patches(source=self.under, color=colour, fill_alpha=0.18, line_alpha=0.7)
        self._points = parts.source(f"rival_{key}_points", "x", "y")
        self._shadow = parts.source(f"rival_{key}_shadow", "x", "y", "size", "text")
        plot.scatter(source=self._points, size=11, color=style.BLUE, line_color=None)
        plot.line([0, 1], [_SHADOW] * 2, color=style.GREY)
        plot.scatter(source=self._shadow, size="size", color=style.BLUE, line_color=None)
        parts.words(plot, self._shadow, 11, text_color="white")

    def show(self, rival: Rival | None) -> None:
        if rival is None:
            for data in (self.under, self._points, self._shadow):
                data.data = {column: [] for column in data.data}
            return
        self._points.data = parts.xy(rival.plane.points)
        self._shadow.data = {
            "x": rival.values,
            "y": np.full(len(rival.values), _SHADOW),
            "size": np.where(rival.repeats > 1, 17, 8),
            "text": [f"{count:.0f}" if count > 1 else "" for count in rival.repeats],
        }


class RivalsPlot:
    def __init__(self) -> None:
        self._panels = {key: _Panel(key) for key in RIVALS}
        self.curve = curve = parts.chart(
            "rival_power",
            "1/φp climbs to the separation (dashed)",
            "Power",
            x_axis_type="log",
            x_range=Range1d(0.9, 200),
            y_range=Range1d(0, 1),
            height=180,
        )
        curve.title.text_font_size = "13px"
        curve.xaxis[0].update(
            ticker=[1, 2, 5, 10, 20, 50, 100], formatter=NumeralTickFormatter(format="0")
        )
        curve.yaxis.ticker.desired_num_ticks = 3
        self._curve = parts.source("rival_curve", "x", "y", "limit")
        self._chosen = parts.source(None, "x", "y")
        curve.line("x", "limit", source=self._curve, color=style.GREY, line_dash="dashed")
        curve.line(source=self._curve, color=style.PURPLE, line_width=3)
        curve.scatter(source=self._chosen, color=style.PURPLE, size=12)
        self.squares = [panel.figure for panel in self._panels.values()]
        self.figures = {**dict(zip(RIVALS.values(), self.squares, strict=True)), "Power": curve}

    def show(self, rivals: Mapping[str, Rival], powered: Powered) -> None:
        for key in list(RIVALS)[:-1]:
            panel, rival = self._panels[key], rivals.get(key)
            panel.show(rival)
            if rival is not None and key == "discrepancy":
                panel.under.data = parts.rulings(rival.design.n, rival.design.n)
            elif rival is not None:
                plane = rival.plane
                radius = plane.separation / 2 if key == "maximin" else plane.fill
                panel.under.data = parts.discs(plane.points, radius)
        panel, weights = self._panels["phi_p"], powered.weights / powered.weights.max()
        panel.show(powered.rival)
        panel.figure.title.text = f"φp: pairs at power {powered.power:g}"
        panel.under.data = {
            "xs": powered.pairs[:, :, 0].tolist(),
            "ys": powered.pairs[:, :, 1].tolist(),
            "width": 0.5 + 4 * weights,
            "alpha": np.sqrt(weights),
        }
        limit = powered.rival.plane.separation
        x, y = powered.powers, powered.reciprocals
        self._curve.data = {"x": x, "y": y, "limit": np.full(len(x), limit)}
        self._chosen.data = {"x": x[x == powered.power], "y": y[x == powered.power]}
        self.curve.y_range.end = 1.15 * limit
