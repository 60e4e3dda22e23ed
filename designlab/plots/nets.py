"""Elementary-interval grids (Lin & Tang, Figures 19.5 and 19.6), tiled into one plot."""

import math
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np

from designlab.analysis.nets import box_counts
from designlab.arrays import Floats
from designlab.plots import style

_ACROSS, _DOWN = 1.2, 1.32  # from one grid to the next
_OPAQUE_RUNS = 1500  # more would hide the boxes and their counts


def interval_grids(
    points: Floats,
    base: int,
    depth: int,
    names: tuple[str, str] = ("x1", "x2"),
    first_run: int = 1,
    name: str = "grids",
) -> Any:
    """One grid for each shape of box with volume base^−depth, over two-column `points`.

    Boxes with the wrong count are shaded, and the `base` successive blocks of runs differ in look.
    """
    n, shapes = len(points), depth + 1
    columns = shapes if shapes <= 3 else math.ceil(shapes / 2)
    rows, expected = math.ceil(shapes / columns), n / base**depth
    boxes, counts_shown, titles, sides, placed = [], [], [], [], []
    for index in range(shapes):
        corner = np.array([index % columns * _ACROSS, -(index // columns) * _DOWN])
        counts = box_counts(points, base, (index, depth - index))
        (across, up), digits = counts.shape, len(str(counts.max()))
        for (i, j), count in np.ndenumerate(counts):
            low, high = corner + np.array([[i, j], [i + 1, j + 1]]) / counts.shape
            colour = (
                "rgba(0,0,0,0)"
                if count == expected
                else "rgba(213,94,0,0.38)"
                if count > expected
                else "rgba(128,134,143,0.3)"
            )
            boxes.append((*low, *high, colour, count))
            if max(across * digits, up) <= 72 // max(columns, 3):
                # In a tall box the count stands at the top, and in a wide one at the left.
                inset = np.minimum((high - low) / 2, [0.015 + 0.02 * digits, 0.035])
                counts_shown.append((low[0] + inset[0], high[1] - inset[1], str(count)))
        wrong = int((counts != expected).sum())
        verdict = f"✗ {wrong} wrong" if wrong else "✓"
        titles.append(
            (
                corner[0] + 0.5,
                corner[1] + 1.07,
                f"{across} × {up}   {verdict}",
                style.VERMILION if wrong else style.GREEN,
            )
        )
        sides.append(corner)
        placed.append(points + corner)
    layers = [
        hv.Rectangles(boxes, vdims=["shade", "runs"]).opts(
            fill_color="shade",
            line_color=style.GREY,
            line_alpha=0.7,
            line_width=0.7,
            hover_tooltips=[("runs in this box", "@runs")],
            tools=["hover"],
        ),
        *_blocks(np.array(placed), base, first_run, style.marker_size(n, columns + 1)),
        hv.Labels(counts_shown, vdims="text").opts(text_color=style.GREY, text_font_size="10px"),
        hv.Labels(titles, vdims=["text", "ink"]).opts(
            text_color="ink", text_font_size="14px", text_font_style="bold"
        ),
        hv.Labels([(x + 0.5, y - 0.06, names[0]) for x, y in sides]).opts(
            text_color=style.GREY, text_font_size="12px"
        ),
        hv.Labels([(x - 0.06, y + 0.5, names[1]) for x, y in sides]).opts(
            text_color=style.GREY, text_font_size="12px", angle=90
        ),
    ]
    width, height = columns * _ACROSS - 0.04, rows * _DOWN
    return hv.Overlay(layers).opts(
        xaxis=None,
        yaxis=None,
        xlim=(-0.13, width - 0.13),
        ylim=(1.17 - height, 1.17),
        frame_height=int(min(500, 960 * height / width)),
        frame_width=int(min(960, 500 * width / height)),
        show_frame=False,
        toolbar=None,
        active_tools=[],
        legend_position="top",
        legend_opts={"margin": 0, "padding": 0, "location": "center"},
        hooks=[style.named(name)],
    )


def _blocks(placed: Floats, base: int, first_run: int, size: float) -> list[Any]:
    n = placed.shape[1]
    blocks = base if base <= len(style.SERIES) and n > base else 1
    length = n // blocks
    return [
        hv.Points(
            placed[:, b * length : (b + 1) * length].reshape(-1, 2),
            label=f"runs {first_run + b * length}–{first_run + (b + 1) * length - 1}",
        ).opts(
            color=style.SERIES[b],
            marker=style.MARKERS[b],
            size=size * (1.25 if b else 1),
            alpha=min(_OPAQUE_RUNS / n, 1.0),
        )
        for b in range(blocks)
    ]
