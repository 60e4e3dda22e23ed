"""Elementary-interval grids (Lin & Tang, Figures 19.5 and 19.6), tiled into one plot."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from designlab.analysis.nets import box_counts
from designlab.arrays import Floats, Ints
from designlab.errors import abridged
from designlab.plots import style
from designlab.plots.still import marks
from designlab.plots.still.frames import sheet
from designlab.plots.still.key import Entry, key, lines

MOST_BOXES = 256  # in one grid
_ACROSS, _DOWN = 1.14, 1.3  # from one grid to the next
_LEAST_SIDE = 180  # pixels
_SMALLEST_TYPE, _LARGEST_TYPE = 11, 18  # of the counts, in pixels
_OPAQUE_RUNS = 1500  # more would hide the boxes and their counts
_MOST_DRAWN = 2**14  # runs; all are counted
_LETTER_PIXELS = 7
# By the sign of a box's surplus of runs: its colour and opacity, and its words in the key.
_SHADES = {
    0: (style.GREY, 0.0, ""),
    1: (style.VERMILION, 0.38, "too many"),
    -1: (style.GREY, 0.3, "too few"),
}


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


def _counts(sides: Floats, counts: Ints, side: int) -> tuple[int, list[tuple[float, float, str]]]:
    """The size of type that fits one grid's boxes, and their counts in place."""
    (across, up), digits = counts.shape, len(str(counts.max()))
    size = int(min(1.2 * side / (across * digits), side / up, side / 14, _LARGEST_TYPE))
    # In a tall box the count stands at the top, and in a wide one at the left.
    inset = np.minimum([0.5 / across, 0.5 / up], np.array([0.3 + 0.3 * digits, 0.7]) * size / side)
    places = zip(sides[:, 0] + inset[0], sides[:, 3] - inset[1], counts.flat, strict=True)
    return size, [(x, y, str(count)) for x, y, count in places]


def _title(counts: Ints, expected: float) -> tuple[str, str]:
    wrong = int((counts != expected).sum())
    verdict, colour = (f"✗ {wrong} wrong", style.VERMILION) if wrong else ("✓", style.GREEN)
    return f"{counts.shape[0]} × {counts.shape[1]}   {verdict}", colour


def _blocks(
    points: Floats, runs: Ints, corners: Floats, base: int, side: int
) -> Iterator[tuple[Any, Entry]]:
    n = min(len(points), _MOST_DRAWN)
    blocks = base if base <= len(style.SERIES) and base < len(points) == n else 1
    size, alpha = min(max(style.marker_size(n) * side / 300, 1.6), 9), min(_OPAQUE_RUNS / n, 1.0)
    for block, rows in enumerate(np.split(np.arange(n), blocks)):
        colour, marker = style.SERIES[block], style.MARKERS[block]
        places = (corners[:, None] + points[rows]).reshape(-1, 2)
        dots = marks.dots(places, colour, size * (1.25 if block else 1), marker=marker, alpha=alpha)
        yield dots, Entry(f"runs {runs[rows[0]]}–{runs[rows[-1]]}", colour, marker)


def interval_grids(
    points: Floats,
    runs: Ints,
    base: int,
    depth: int,
    names: Sequence[str],
    columns: int,
    side: int,
    ink: str = style.INK["light"],
    caption: str = "",
) -> Any:
    """One grid for each shape of box with volume base^−depth, over two-column `points`.

    Boxes with the wrong count are shaded, and the `base` successive blocks of runs differ in look.
    """
    rows, places = np.divmod(np.arange(depth + 1), columns)
    corners, expected = (
        np.column_stack([places * _ACROSS, -rows * _DOWN]),
        len(points) / base**depth,
    )
    grids = [box_counts(points, base, (k, depth - k)) for k in range(depth + 1)]
    boxes, numbers = [], defaultdict[int, list[Any]](list)
    for corner, counts in zip(corners, grids, strict=True):
        cells = np.array(list(np.ndindex(counts.shape)))
        boxes.append(np.hstack([corner + (cells + end) / counts.shape for end in (0, 1)]))
        size, texts = _counts(boxes[-1], counts, side)
        numbers[size] += texts
    sides, held = np.vstack(boxes), np.concatenate([counts.ravel() for counts in grids])
    layers, shades, edge = [], [], 0.7 if base**depth <= side / 8 else 0.35
    for sign, (colour, alpha, meaning) in _SHADES.items():
        if (own := np.sign(held - expected) == sign).any():
            tip = [("runs in this box", "@runs")]
            layers.append(marks.boxes(sides[own], colour, alpha, edge, tooltip=tip, runs=held[own]))
            shades += [Entry(meaning, colour, "square", alpha)] * bool(meaning)
    dots, blocks = zip(*_blocks(points, runs, corners, base, side), strict=True)
    titles, inks = zip(*(_title(counts, expected) for counts in grids), strict=True)
    headings = [(x + 0.5, y + 1.07, title) for (x, y), title in zip(corners, titles, strict=True)]
    across, up = (abridged(name, side // _LETTER_PIXELS) for name in names)
    layers += [
        *dots,
        *(marks.words(numbers[s], ink, s, bold=True) for s in numbers if s >= _SMALLEST_TYPE),
        marks.words(headings, inks, 14, bold=True),
        marks.words([(x + 0.5, y - 0.06, across) for x, y in corners], style.GREY),
        marks.words([(x - 0.06, y + 0.5, up) for x, y in corners], style.GREY, turned=True),
    ]
    room = (columns * _ACROSS - 0.14) * side
    entries = [*blocks, *shades, *lines(caption, room)]
    keys, bottom = key(entries, 0, corners[-1, 1] - 0.13, room, side, ink)
    return sheet([*layers, *keys], "grids", (-0.11, bottom, columns * _ACROSS - 0.11, 1.17), side)
