"""Elementary-interval grids (Lin & Tang, Figures 19.5 and 19.6), tiled into one plot."""

import math
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np

from designlab.analysis.nets import box_counts
from designlab.arrays import Floats, Ints
from designlab.plots import style

_ACROSS, _DOWN = 1.14, 1.3  # from one grid to the next
_LEAST_SIDE = 180  # pixels
_SMALLEST_TYPE, _LARGEST_TYPE = 11, 20  # of the counts, in pixels
_OPAQUE_RUNS = 1500  # more would hide the boxes and their counts


def arrangement(grids: int, width: float, height: float) -> tuple[int, int]:
    """The columns, and each grid's side in pixels, that make the most of a space.

    Rather than shrink past legibility, the rows run on below it.
    """

    def side(columns: int) -> float:
        down = height / (math.ceil(grids / columns) * _DOWN)
        return min(width / (columns * _ACROSS), max(down, _LEAST_SIDE))

    wide_enough = [c for c in range(1, grids + 1) if side(c) >= _LEAST_SIDE]
    if not wide_enough or width < 2 * _ACROSS * _LEAST_SIDE:
        return 1, int(width / _ACROSS)
    columns = max(wide_enough, key=lambda c: (side(c), -math.ceil(grids / c), -c))
    return columns, int(side(columns))


def interval_grids(
    points: Floats,
    runs: Ints,
    base: int,
    depth: int,
    names: tuple[str, str],
    columns: int,
    side: int,
    ink: str = style.INK["light"],
) -> Any:
    """One grid for each shape of box with volume base^−depth, over two-column `points`.

    Boxes with the wrong count are shaded, and the `base` successive blocks of runs differ in look.
    """
    n, shapes = len(points), depth + 1
    rows, expected = math.ceil(shapes / columns), n / base**depth
    boxes, counts_shown, titles, sides, placed = [], [], [], [], []
    for index in range(shapes):
        corner = np.array([index % columns * _ACROSS, -(index // columns) * _DOWN])
        counts = box_counts(points, base, (index, depth - index))
        (across, up), digits = counts.shape, len(str(counts.max()))
        size = min(1.5 * side / (across * digits), side / up, side / 10, _LARGEST_TYPE)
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
            if size >= _SMALLEST_TYPE:
                # In a tall box the count stands at the top, and in a wide one at the left.
                inset = np.minimum(
                    (high - low) / 2, np.array([0.3 + 0.3 * digits, 0.7]) * size / side
                )
                counts_shown.append(
                    (low[0] + inset[0], high[1] - inset[1], str(count), f"{size:.0f}px")
                )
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
        *_blocks(np.array(placed), runs, base, min(style.marker_size(n) * side / 400, 9)),
        hv.Labels(counts_shown, vdims=["text", "type"]).opts(
            text_color=ink, text_font_size="type", text_font_style="bold"
        ),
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
    width, height = columns * _ACROSS, rows * _DOWN
    return hv.Overlay(layers).opts(
        xaxis=None,
        yaxis=None,
        xlim=(-0.11, width - 0.11),
        ylim=(1.17 - height, 1.17),
        width=round(width * side),
        height=round(height * side) + 28 * math.ceil(_blocks_of(n, base) / (2 * columns)),
        border=0,
        show_frame=False,
        toolbar=None,
        active_tools=[],
        legend_position="top",
        legend_opts={"margin": 0, "padding": 0, "location": "center", "ncols": 2 * columns},
        hooks=[style.named("grids")],
    )


def _blocks_of(n: int, base: int) -> int:
    return base if base <= len(style.SERIES) and n > base else 1


def _blocks(placed: Floats, runs: Ints, base: int, size: float) -> list[Any]:
    n = placed.shape[1]
    blocks = _blocks_of(n, base)
    length = n // blocks
    return [
        hv.Points(
            placed[:, b * length : (b + 1) * length].reshape(-1, 2),
            label=f"runs {runs[b * length]}–{runs[(b + 1) * length - 1]}",
        ).opts(
            color=style.SERIES[b],
            marker=style.MARKERS[b],
            size=size * (1.25 if b else 1),
            alpha=min(_OPAQUE_RUNS / n, 1.0),
        )
        for b in range(blocks)
    ]
