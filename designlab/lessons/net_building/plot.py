"""A net in the making: one large square to edit, and a small grid for each shape of box."""

from typing import Any

import numpy as np
from bokeh.models import Range1d

from designlab.arrays import Floats
from designlab.lessons import parts
from designlab.lessons.net_building.experiment import SIZE, M, Net
from designlab.plots import style

_CORNERS = np.array([[0, 1.3], [1.15, 1.3], [2.3, 1.3], [0, 0], [1.15, 0]])
_SHADES = ("rgba(0,0,0,0)", "rgba(0,158,115,0.25)", "rgba(213,94,0,0.6)")
_MEANINGS = ("empty", "one point", "too many")
_SIDES = ("left", "bottom", "right", "top")


def _boxes(counts: Any, corner: Floats) -> list[tuple[Any, ...]]:
    return [
        (*(corner + np.add(cell, [[0], [1]]) / counts.shape).ravel(), _SHADES[min(count, 2)])
        for cell, count in np.ndenumerate(counts)
    ]


def _columns(boxes: list[tuple[Any, ...]]) -> dict[str, list[Any]]:
    return {name: [box[k] for box in boxes] for k, name in enumerate((*_SIDES, "shade"))}


class NetPlot:
    def __init__(self) -> None:
        self.square = plot = parts.square("net", "The points, by their index in the sequence")
        self._large, self._small = (
            parts.source(name, *_SIDES, "shade") for name in (None, "net_boxes")
        )
        edges = {"fill_color": "shade", "line_color": style.GREY, "line_alpha": 0.6}
        plot.quad(source=self._large, **edges)
        self.points = parts.source("net_points", "x", "y", "text", "colour")
        self.runs = plot.scatter(source=self.points, size=22, color="colour", line_color=None)
        parts.words(plot, self.points, 12, text_color="white")
        grids = parts.chart(
            "net_grids",
            f"{M + 1} ways to halve the square into {SIZE} boxes",
            x_range=Range1d(-0.05, 3.35),
            y_range=Range1d(-0.06, 2.5),
            width=560,
            **parts.NO_AXES,
        )
        grids.quad(source=self._small, **edges)
        self._copies = parts.source(None, "x", "y", "colour")
        grids.scatter(source=self._copies, size=7, color="colour", line_color=None)
        self._titles = parts.source("net_verdicts", "x", "y", "text", "colour")
        parts.words(grids, self._titles, 14, text_color="colour")
        heights = [0.75, 0.5, 0.25]
        grids.rect(2.45, heights, 0.16, 0.16, fill_color=list(_SHADES), line_color=style.GREY)
        legend = parts.source(None)
        legend.data = {"x": [2.6] * 3, "y": heights, "text": list(_MEANINGS)}
        parts.words(grids, legend, text_align="left", text_color=style.GREY)
        self.figures = {"Points": plot, "Boxes": grids}

    def show(self, net: Net) -> None:
        n = len(net.points)
        colours = [style.PURPLE if row in net.moved else style.BLUE for row in range(n)]
        numbers = [str(net.first + row) for row in range(n)]
        self.points.data = parts.xy(net.points, text=numbers, colour=colours)
        self._large.data = _columns(_boxes(net.counts[M // 2], np.zeros(2)))
        tiles = list(zip(net.counts, _CORNERS, strict=True))
        self._small.data = _columns([box for tile in tiles for box in _boxes(*tile)])
        copies = (_CORNERS[:, None] + net.points).reshape(-1, 2)
        self._copies.data = parts.xy(copies, colour=colours * len(tiles))
        verdicts = [
            ("✗", style.VERMILION)
            if counts.max() > 1
            else ("✓", style.GREEN)
            if counts.all()
            else ("", style.GREY)
            for counts in net.counts
        ]
        self._titles.data = parts.xy(
            np.add(_CORNERS, [0.5, 1.09]),
            text=[
                "{} × {}  {}".format(*counts.shape, mark)
                for counts, (mark, _) in zip(net.counts, verdicts, strict=True)
            ],
            colour=[colour for _, colour in verdicts],
        )
