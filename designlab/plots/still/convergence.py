"""A finished search's progress: its criterion, acceptance rate and temperature."""

from typing import Any

import numpy as np

from designlab.analysis.published import rival_of
from designlab.design import Design
from designlab.plots import style
from designlab.plots.convergence import heat_limits, value_limits, value_title
from designlab.plots.scales import short
from designlab.plots.still import marks
from designlab.plots.still.frames import chart, even_ticks, log_ticks, panels
from designlab.run.extension import criterion_of

_TALL, _LOW = (600, 290), (600, 150)  # pixels


def convergence(design: Design) -> Any:
    history, goal = design.history, criterion_of(design)
    steps = history["iteration"].astype(float)
    span = (0, max(steps[-1], 1))
    ticks = even_ticks(span[1])
    rival = rival_of(design, goal) if goal else None
    values = [
        marks.curve(steps, history[name], colour, width, label=name)
        for name, colour, width in (("current", style.ORANGE, 1.2), ("best", style.BLUE, 2.5))
    ]
    if rival:
        level = [rival.value] * 2
        values.append(marks.curve(span, level, style.GREEN, 1.5, "dashed", label="best published"))
    limits = value_limits(history, rival.value if rival else None) or (0, 1)
    title = value_title(design, goal) + (f"\n({goal.direction})" if goal else "")
    parts: list[tuple[Any, ...]] = [(values, "values", title, limits, None)]
    if np.isfinite(history["acceptance"]).any():
        rate = marks.curve(steps, history["acceptance"], style.GREEN, 1.5)
        shares = [(share, f"{share:.0%}") for share in (0, 0.5, 1)]
        parts.append(([rate], "acceptance", "Accepted", (-0.03, 1.03), shares))
    if heats := heat_limits(history):
        warm = history["temperature"] > 0
        heat = marks.curve(steps[warm], history["temperature"][warm], style.VERMILION)
        ends = heats[0] / 1.3, heats[1] * 1.3
        marked = log_ticks(*ends, lambda value: short(value, 2), most=4)
        parts.append(([heat], "temperature", "Temperature", ends, marked))
    charts = [
        chart(
            layers,
            name,
            ("Iteration" * (name == parts[-1][1]), label),
            span,
            limits,
            size=_TALL if name == "values" else _LOW,
            ticks=(ticks, own),
            log="y" * (name == "temperature"),
        )
        for layers, name, label, limits, own in parts
    ]
    return panels(charts, 1)
