"""Several designs side by side: one projection of each, and curves of their spacing."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from designlab.analysis.radii import Radii
from designlab.analysis.spacing import Spacing
from designlab.arrays import Floats
from designlab.plots import style
from designlab.plots.scales import wrapped
from designlab.plots.still import marks
from designlab.plots.still.frames import chart, sheet
from designlab.plots.still.key import key, lines

PITCH = 1.08
_DASHES = ("solid", "dashed", "dotted")
MOST_DESIGNS = len(style.SERIES) * len(_DASHES)  # that colours and dashes tell apart
_LINE_PIXELS, _LETTER_PIXELS = 14, 7.2
_MOST_DRAWN = 4096  # runs of each design
_SHARE = "Share of runs within it"

Line = tuple[Floats, Floats]


def _colour(index: int) -> str:
    return style.SERIES[index % len(style.SERIES)]


def _curves(names: Iterable[str], found: Iterable[Line]) -> list[Any]:
    """A line for each design, which looks the same in every plot."""
    named = enumerate(zip(names, found, strict=True))
    rows, lap = [(x, y, _colour(k), name) for k, (name, (x, y)) in named], len(style.SERIES)
    return [
        marks.curves(rows[first : first + lap], _DASHES[first // lap % len(_DASHES)])
        for first in range(0, len(rows), lap)
    ]


def projections(planes: Mapping[str, Floats], columns: int, side: int, caption: str = "") -> Any:
    """Rows of square panels, `side` pixels wide, each with a design's two columns and its name.

    The runs of a single column lie on a line across the middle.
    """
    names = [wrapped(name, int(side / _LETTER_PIXELS)) for name in planes]
    down = 1.14 + _LINE_PIXELS * max(name.count("\n") + 1 for name in names) / side
    rows, places = np.divmod(np.arange(len(planes)), columns)
    corners = np.column_stack([places * PITCH, -rows * down])
    layers = [marks.boxes(np.hstack([corners, corners + 1]), style.GREY, 0.06, 0.45)]
    samples = [(np.array([x, x + 1]), np.full(2, y + 1.05)) for x, y in corners]
    layers += _curves(planes, samples)
    drawn = []
    for points, (x, y) in zip(planes.values(), corners, strict=True):
        runs = points[:_MOST_DRAWN]
        if runs.shape[1] == 1:
            runs = np.column_stack([runs, np.full(len(runs), 0.5)])
            layers.append(marks.segments([x, y + 0.5, x + 1, y + 0.5], style.GREY, 1, 0.45))
        drawn.append(runs + np.array([x, y]))
    layers.append(
        marks.series(drawn, [style.marker_size(len(x), max(600 / side, 4)) for x in drawn])
    )
    titles = [(x + 0.5, y + 1.07, name) for (x, y), name in zip(corners, names, strict=True)]
    layers.append(
        marks.words(titles, list(map(_colour, range(len(names)))), up="bottom", bold=True)
    )
    room, floor = (columns * PITCH - 0.08) * side, corners[-1, 1] - 0.03
    words, bottom = key(lines(caption, room), 0, floor, room, side, style.GREY)
    bounds = (-0.04, bottom, columns * PITCH - 0.04, down - 0.03)
    return sheet([*layers, *words], "projections", bounds, side)


def _steps(values: Floats) -> Line:
    """The distribution function of sorted values."""
    x = np.repeat(values, 2)
    return x, (np.arange(len(x)) + 1) // 2 / len(values)


def _neighbours(names: Sequence[str], spacings: Sequence[Spacing]) -> Any:
    found = [_steps(spacing.neighbours) for spacing in spacings]
    reach = 1.04 * max(x[-1] for x, _ in found) or 1.0
    labels = "Distance to the nearest run", _SHARE
    return chart(_curves(names, found), "neighbours", labels, (0, reach), (0, 1.02))


def _separations(names: Sequence[str], spacings: Sequence[Spacing]) -> Any:
    """The worst separation in k factors, over n^(−1/k), which is a full grid's spacing there."""
    found = []
    for spacing in spacings:
        sizes, least = np.array(list(spacing.separations.items())).T
        found.append((sizes, least * spacing.runs ** (1 / sizes)))
    dots = marks.series([np.column_stack(line) for line in found], [8] * len(found), shaped=True)
    layers = [*_curves(names, found), dots]
    most, top = int(max(x[-1] for x, _ in found)), 1.06 * max(y.max() for _, y in found) or 1.0
    labels = "Factors in the projection", "Worst separation ÷ a grid's spacing"
    whole = [(float(k), str(k)) for k in range(1, most + 1)]
    limits = (0.8, most + 0.2), (0, top)
    return chart(layers, "separations", labels, *limits, ticks=(whole, None))


def _radii(names: Sequence[str], radii: Sequence[Radii]) -> Any:
    """The runs' distances from the centre against uniform points', whose line is the diagonal."""
    steps = (_steps(one.shares_within) for one in radii)
    found = [(np.r_[0, x, 1], np.r_[0, y, 1]) for x, y in steps]
    layers = [marks.curve([0, 1], [0, 1], style.GREY, 1, "dashed"), *_curves(names, found)]
    labels = "Share of the region, from its centre out", _SHARE
    return chart(layers, "radii", labels, (0, 1), (0, 1.02))


def spacing_curves(measured: Mapping[str, tuple[Spacing, Radii]]) -> list[Any]:
    """Charts of nearest neighbours, separations in projections, and distances from the centre."""
    names, (spacings, radii) = list(measured), zip(*measured.values(), strict=True)
    return [
        _neighbours(names, spacings),
        _separations(names, spacings),
        _radii(names, radii),
    ]
