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
_ACROSS = 1.14  # from one grid to the next
_ABOVE, _BELOW = 23, 20  # pixels for a grid's title, and for its factor's name
LEAST_SIDE = 180  # pixels
_SMALLEST_TYPE, _LARGEST_TYPE = 10, 12  # of the counts, in pixels
_DIGIT = 0.58  # its width, as a share of the type's size
_FEW_RUNS = 16  # in a box, whose count then keeps clear of them
_OPAQUE_RUNS = 600  # more would hide the boxes and their counts
_MOST_DRAWN = 2**14  # runs; all are counted
_LETTER_PIXELS = 7
# Orange and grey are left to the boxes. Blocks differ in shape too, so colours may repeat.
_BLOCKS = (style.BLUE, style.GREEN, style.PURPLE, style.SKY, "#8d6fd1")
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
        down = height / math.ceil(grids / columns) - _ABOVE - _BELOW
        return min(width / (columns * _ACROSS), max(down, LEAST_SIDE))

    wide_enough = [c for c in range(1, grids + 1) if side(c) >= LEAST_SIDE]
    if not wide_enough or width < 2 * _ACROSS * LEAST_SIDE:
        return 1, int(width / _ACROSS)
    columns = max(wide_enough, key=lambda c: (side(c), -math.ceil(grids / c), -c))
    return columns, int(side(columns))


def _dot_size(n: int, side: int) -> float:
    return min(max(style.marker_size(n) * side / 300, 1.6), 9)


def _counts(
    sides: Floats, counts: Ints, runs: Floats, side: int
) -> tuple[int, list[tuple[float, float, str]]]:
    """The size of type that fits one grid's boxes, and their counts in place, if that is legible.

    A count takes the first corner of its box that no run touches, or else the clearest.
    """
    (across, up), digits = counts.shape, len(str(counts.max()))
    gap = 5 if digits == 1 else 9  # pixels that keep neighbours from reading as one number
    size = int(min((side / across - gap) / (_DIGIT * digits), side / up - 1, _LARGEST_TYPE))
    if size < _SMALLEST_TYPE:
        return size, []
    half = np.array([_DIGIT * digits, 0.75]) * size / 2 / side
    inset = np.minimum([0.5 / across, 0.5 / up], half + 3 / side)
    places = (sides + np.r_[inset, -inset])[:, [[0, 3], [2, 3], [0, 1], [2, 1]]]
    chosen = np.zeros(len(sides), int)
    if len(runs) <= _FEW_RUNS * len(sides):
        enough = 0.7 * _dot_size(len(runs), side) / side
        for box, corners in enumerate(places):
            clear = (np.abs(corners[:, None] - runs) - half).max(axis=2).min(axis=1)
            chosen[box] = np.minimum(clear, enough).argmax()
    found = zip(places[np.arange(len(sides)), chosen], counts.flat, strict=True)
    return size, [(x, y, str(count)) for (x, y), count in found]


def _title(counts: Ints, expected: float) -> tuple[str, str]:
    wrong = int((counts != expected).sum())
    verdict, colour = (f"✗ {wrong} wrong", style.VERMILION) if wrong else ("✓", style.GREEN)
    return f"{counts.shape[0]} × {counts.shape[1]}   {verdict}", colour


def _blocks(
    points: Floats, runs: Ints, corners: Floats, base: int, side: int
) -> Iterator[tuple[Any, Entry]]:
    n = min(len(points), _MOST_DRAWN)
    blocks = base if base <= len(style.MARKERS) and base < len(points) == n else 1
    size, alpha = _dot_size(n, side), min((_OPAQUE_RUNS / n) ** 0.75, 1.0)
    for block, rows in enumerate(np.split(np.arange(n), blocks)):
        colour, marker = _BLOCKS[block % len(_BLOCKS)], style.MARKERS[block]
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
    above, below, expected = _ABOVE / side, _BELOW / side, len(points) / base**depth
    corners = np.column_stack([places * _ACROSS, -rows * (above + 1 + below)])
    grids = [box_counts(points, base, (k, depth - k)) for k in range(depth + 1)]
    boxes, numbers = [], defaultdict[int, list[Any]](list)
    for corner, counts in zip(corners, grids, strict=True):
        cells = np.array(list(np.ndindex(counts.shape)))
        boxes.append(np.hstack([corner + (cells + end) / counts.shape for end in (0, 1)]))
        size, texts = _counts(boxes[-1], counts, corner + points, side)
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
    headings = [
        (x + 0.5, y + 1 + above / 2, title) for (x, y), title in zip(corners, titles, strict=True)
    ]
    across, up = (abridged(name, side // _LETTER_PIXELS) for name in names)
    quiet = f"{ink}a0" if expected <= _FEW_RUNS else ink  # among many runs, faint would be lost
    layers += [
        *(marks.words(texts, quiet, size) for size, texts in numbers.items() if texts),
        *dots,
        marks.words(headings, inks, 14, bold=True),
        marks.words([(x + 0.5, y - below / 2, across) for x, y in corners], style.GREY),
        marks.words([(x - 0.06, y + 0.5, up) for x, y in corners], style.GREY, turned=True),
    ]
    room = (columns * _ACROSS - 0.14) * side
    entries = [*blocks, *shades, *lines(caption, room)]
    keys, bottom = key(entries, 0, corners[-1, 1] - below, room, side, ink)
    bounds = (-0.11, bottom, columns * _ACROSS - 0.11, 1 + above)
    return sheet([*layers, *keys], "grids", bounds, side)
