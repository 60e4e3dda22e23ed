"""A finished frontier: among random hypercubes, and enlarged."""

from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.experiments.frontier import Frontier
from designlab.plots import style
from designlab.plots.frontier import labels_of, limits_of
from designlab.plots.still import marks
from designlab.plots.still.frames import chart, panels


def _front(values: Floats, size: float, label: str) -> list[Any]:
    tooltip, index = [("design", "@index{0}"), ("values", "@x, @y")], np.arange(len(values))
    return [
        marks.curve(values[:, 0], values[:, 1], style.BLUE, 1, alpha=0.4),
        marks.dots(values, style.BLUE, size, label=label, tooltip=tooltip, index=index),
    ]


def frontier_points(found: Frontier) -> Any:
    values, labels = found.values, labels_of(found)
    rivals = "random Latin hypercubes"
    random = marks.dots(found.random, style.GREY, 8, marker="diamond", alpha=0.55, label=rivals)
    x, y = values[found.compromise]
    chosen = marks.ring(x, y, style.ORANGE, 16, "compromise")
    both = (
        ("overview", [random, *_front(values, 6, "frontier")], np.vstack([found.random, values])),
        ("close_up", [*_front(values, 8, "frontier, enlarged"), chosen], values),
    )
    charts = [
        chart(layers, f"frontier_{name}", labels, *limits_of(shown)) for name, layers, shown in both
    ]
    return panels(charts, 2)
