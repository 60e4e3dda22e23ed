"""Two hypercubes, and their places among random ones by correlation and largest hole."""

import numpy as np
from bokeh.models import Range1d

from designlab.lessons import parts
from designlab.lessons.orthogonal.experiment import OTHERS, Contrast
from designlab.plots import style

_COLOURS = style.PURPLE, style.BLUE


class OrthogonalPlot:
    def __init__(self) -> None:
        self.squares = [
            parts.square(f"contrast_{k}", "Hypercube", 0.02, small=True) for k in (0, 1)
        ]
        self._flaws = [
            parts.Flaws(plot, f"{plot.name}_points", colour)
            for plot, colour in zip(self.squares, _COLOURS, strict=True)
        ]
        self.cloud = cloud = parts.chart(
            "contrast_cloud",
            "Among random hypercubes (grey)",
            "Absolute correlation",
            "Radius of the largest hole (lower is better)",
            x_range=Range1d(0, 1),
            y_range=Range1d(0, 1),
        )
        cloud.xaxis.ticker.desired_num_ticks = 4
        self._crowd = parts.source("contrast_crowd", "x", "y")
        self._marks = parts.source(
            "contrast_marks", "x", "y", "text", "colour", "lift", "align", "shift"
        )
        cloud.scatter(source=self._crowd, size=5, color=style.GREY, alpha=0.55, line_color=None)
        cloud.scatter(
            source=self._marks, size=20, marker="diamond", color="colour", line_color="white"
        )
        parts.words(
            cloud,
            self._marks,
            14,
            text_color="colour",
            text_align="align",
            x_offset="shift",
            y_offset="lift",
        )
        self.figures = {"Orthogonal": self.squares[0], "Other": self.squares[1], "Scores": cloud}

    def show(self, contrast: Contrast) -> None:
        titles, planes = ["Orthogonal", OTHERS[contrast.other]], contrast.planes
        for plot, flaws, title, plane in zip(
            self.squares, self._flaws, titles, planes, strict=True
        ):
            plot.title.text = title
            flaws.show(plane, style.marker_size(len(plane.points) * 5))
        self._crowd.data = {"x": contrast.correlations, "y": contrast.fills}
        marks = np.array([(abs(plane.correlation), plane.fill) for plane in planes])
        lift = [-18, 18] if marks[0, 1] > marks[1, 1] else [18, -18]
        widest = max(contrast.correlations.max(), marks[:, 0].max())
        across = marks[:, 0] / widest
        align = ["left" if x < 0.3 else "center" if x < 0.65 else "right" for x in across]
        shift = [{"left": 10, "center": 0, "right": -10}[side] for side in align]
        self._marks.data = parts.xy(
            marks, text=titles, colour=list(_COLOURS), lift=lift, align=align, shift=shift
        )
        self.cloud.x_range.update(start=-0.06 * widest, end=1.04 * widest)
        self.cloud.y_range.end = 1.15 * max(contrast.fills.max(), marks[:, 1].max())
