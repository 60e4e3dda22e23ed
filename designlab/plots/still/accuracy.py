"""A finished accuracy study: a dot for each repeat, with the median and quartiles."""

from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.experiments.accuracy import MEASURES, TITLES, Accuracy
from designlab.plots.accuracy import AXES, COLOURS, boxes_of, dots_of, limits_of
from designlab.plots.scales import short
from designlab.plots.still import marks
from designlab.plots.still.frames import chart, log_ticks, panels


def _errors(measure: int, errors: Floats, caption: str) -> Any:
    dots, boxes, layers = dots_of(errors), boxes_of(errors), []
    places = np.column_stack([dots["x"], dots["y"]]).reshape(len(TITLES), -1, 2)
    for kind, colour in enumerate(COLOURS.tolist()):
        sides = "left", "low", "right", "high", "median"
        left, low, right, high, median = (boxes[side][kind] for side in sides)
        layers += [
            marks.boxes([left, low, right, high], colour, 0.15, 1, edge_colour=colour),
            marks.curve([left, right], [median, median], colour, 3),
            marks.dots(places[kind], colour, 5, alpha=0.7),
        ]
    limits = limits_of(errors)
    kinds = [(float(kind), title) for kind, title in enumerate(TITLES)]
    ticks = kinds, log_ticks(*limits, lambda value: short(value, 3))
    labels = caption, f"{MEASURES[measure]}\n{AXES[measure]}"
    name, span = MEASURES[measure].lower(), (-0.5, len(TITLES) - 0.5)
    return chart(layers, name, labels, span, limits, ticks=ticks, log="y")


def accuracy_boxes(study: Accuracy) -> Any:
    caption = f"{study.function.title} function, {study.n:,} runs"
    return panels([_errors(k, errors, caption) for k, errors in enumerate(study.table)], 2)
