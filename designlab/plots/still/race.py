"""A finished race's curves, by evaluations and by time."""

from typing import Any

from designlab.experiments.race import Race, duration
from designlab.plots.race import LABELS, limits_of, look_of, readings, short_title, value_label
from designlab.plots.scales import compact
from designlab.plots.still import marks
from designlab.plots.still.frames import chart, log_ticks, panels


def race_curves(race: Race) -> Any:
    limits, charts = limits_of(race), []
    for across, word in (("evaluations", compact), ("seconds", duration)):
        layers = []
        for curve in race.curves:
            (colour, dash), label = look_of(curve.method.key), short_title(curve)
            x = readings(curve)[across]
            layers.append(marks.curve(x, curve.best, colour, 2.2, dash, label=label))
        labels = LABELS[across], value_label(race)
        ticks = log_ticks(*limits[across], word), None
        spans = limits[across], limits["best"]
        charts.append(chart(layers, f"race_{across}", labels, *spans, ticks=ticks, log="x"))
    return panels(charts, 2)
