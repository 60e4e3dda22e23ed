"""The still scatter matrix."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design
from designlab.errors import abridged
from designlab.plots import style
from designlab.plots.colouring import Colouring
from designlab.plots.scales import Axis, wrapped
from designlab.plots.shading import infeasible_areas
from designlab.plots.still import marks, ticks
from designlab.plots.still.frames import sheet
from designlab.plots.still.key import Entry, key, lines
from designlab.plots.tiling import DENSITY, Marks, Tiling

_INK = style.INK["light"]
_SHADE = 0.22  # the opacity over what is infeasible
_LONGEST_NAME, _LONGEST_LABEL = 18, 32
_NAME_PIXELS, _GAP_PIXELS, _NOTCH_PIXELS = 12, 6, 3
_LEADING = 1.33  # a line's height, in sizes of its type
_MOST_IN_A_STRIP = 20_000  # runs of a single factor, which are drawn above its histogram


def _side(count: int) -> int:
    """A column of a paper for two factors, and the page's width for four to ten."""
    return max(min(200 + 110 * count, 660), 52 * count)


def _marker(colouring: Colouring, group: int) -> str:
    """Groups differ in shape too, for print in grey. The bands of a response are all round."""
    return "circle" if colouring.title else style.MARKERS[group % len(colouring.palette)]


def _runs(tiling: Tiling, design: Design, positions: Floats, colouring: Colouring) -> Iterator[Any]:
    size, tiles = max(0.8 * tiling.marker_size(design.n), 1.4), max(len(tiling.tiles), 1)
    for group, colour in enumerate(colouring.palette):
        rows = np.flatnonzero(colouring.groups % len(colouring.palette) == group)
        if not len(rows):
            continue
        strip = np.column_stack([positions[rows, 0], np.full(len(rows), 0.88)])
        marker = _marker(colouring, group)
        yield marks.dots(
            tiling.placed(positions[rows]) if tiling.tiles else strip,
            colour,
            size * (1 if marker in ("circle", "square") else 1.2),
            marker=marker,
            tooltip=[("run", "@run{0}")],
            run=np.tile(design.runs[rows], tiles),
        )


def _pixels(tiling: Tiling, positions: Floats, colouring: Colouring) -> Any:
    """Too many runs for markers. A pixel has the colour of its last run."""
    pixels = int(1.5 * tiling.side)
    colours = np.zeros(pixels**2, np.int8)
    for cells in tiling.covered(positions, pixels):
        colours[cells] = colouring.colours
    palette = np.array([marks.rgba(colour) for colour in style.COLOURS], np.uint8)
    image = palette[colours].reshape(pixels, pixels, 4)
    image[..., 3] = np.take(DENSITY, tiling.density(positions, pixels))
    return marks.picture(image, (0, 0, tiling.extent, tiling.extent))


def _shading(tiling: Tiling, design: Design) -> Iterator[Any]:
    pixels = int(2 * tiling.tile_pixels)
    areas = infeasible_areas(design.factors, design.constraints, tiling.axes, pixels)
    for tile in tiling.tiles:
        if tile in areas and areas[tile].any():
            left, bottom = tiling.corner(*tile)
            shades = [marks.rgba(style.VERMILION, alpha) for alpha in (0, _SHADE)]
            image = np.take(shades, areas[tile].astype(int), axis=0)
            yield marks.picture(image, (left, bottom, left + 1, bottom + 1))


def _names(tiling: Tiling, below: bool) -> Marks:
    """Paper has room for a few lines, where the live matrix cuts a name short."""
    found = tiling.names(below, _LONGEST_NAME)
    if found.turned == below:
        return found
    titles = (axis.name + ", log" * axis.is_logarithmic for axis in tiling.axes)
    whole = [wrapped(title, tiling.letters) for title in titles]
    return Marks([(at, text) for (at, _), text in zip(found.words, whole, strict=True)], not below)


def _margin(tiling: Tiling, below: bool, scale: float) -> tuple[list[Any], float]:
    """One side's values and names, and how far out they reach."""
    starts, notch, layers = tiling.starts(below), _NOTCH_PIXELS / scale, []
    values, notches = [], []
    for start, axis in zip(starts, tiling.axes, strict=True):
        own = ticks.values(axis, scale, below)
        values += [(start + at, text, own.turned) for at, text in own.words]
        notches += [start + at for at in ticks.notches(axis, scale, own)]
    if notches:
        ends = [(at, 0, at, -notch) if below else (0, at, -notch, at) for at in notches]
        layers.append(marks.segments(ends, style.GREY, 0.8))
    names, out = _names(tiling, below), _GAP_PIXELS / scale
    titles = [(at, text, names.turned) for at, text in names.words]
    anchor: dict[str, Any] = {"up": "top"} if below else {"across": "right"}
    for words, size in ((values, ticks.SIZE), (titles, _NAME_PIXELS)):
        for turned in sorted({turned for *_, turned in words}):
            own_words = ((at, text) for at, text, is_turned in words if is_turned == turned)
            rows = [(at, -out, text) if below else (-out, at, text) for at, text in own_words]
            layers.append(marks.words(rows, _INK, size, turned=turned, **anchor))
        depth = max(
            ticks.width(text, size) if turned == below else _LEADING * size * (text.count("\n") + 1)
            for _, text, turned in words
        )
        out += (depth + _GAP_PIXELS) / scale
    return layers, out


def _entries(colouring: Colouring) -> Iterator[Entry]:
    if colouring.title:
        yield Entry(f"{abridged(colouring.title, _LONGEST_LABEL)}:")
    palette = colouring.palette
    for group, (label, colour) in enumerate(zip(colouring.labels, palette, strict=False)):
        yield Entry(abridged(label, _LONGEST_LABEL), colour, _marker(colouring, group))
    if len(colouring.labels) > len(palette):
        yield Entry(f"Colours repeat after {len(palette)} of the {len(colouring.labels):,}.")


def scatter_matrix(
    design: Design, shown: Sequence[int], physical: bool, colouring: Colouring, caption: str = ""
) -> Any:
    tiling = Tiling([Axis.of(design, k, physical) for k in shown], _side(len(shown)))
    positions, scale = tiling.positions(design), tiling.tile_pixels
    shading = list(_shading(tiling, design))
    layers = [marks.boxes(tiling.panels(), style.GREY, 0.05, 0.6), *shading]
    layers.append(marks.boxes(tiling.bars(positions), style.BLUE, 0.3))
    if not physical and (cells := design.structure.get("cells")):
        layers.append(marks.segments(tiling.rules([cells[k] for k in shown]), style.GREY, 0.8, 0.7))
    if not tiling.has_markers(design.n):
        layers.append(_pixels(tiling, positions, colouring))
    elif tiling.tiles or design.n <= _MOST_IN_A_STRIP:
        layers += _runs(tiling, design, positions, colouring)
    names, depth = _margin(tiling, True, scale)
    others, width = _margin(tiling, False, scale) if tiling.tiles else ([], 0.05)
    entries = list(_entries(colouring))
    entries += [Entry("ruled out by a constraint", style.VERMILION, "square", _SHADE)] * bool(
        shading
    )
    room = tiling.extent * scale
    keys, bottom = key([*entries, *lines(caption, room)], 0, -depth, room, scale, _INK)
    edge = tiling.extent + 8 / scale
    bounds = (-width, bottom - 2 / scale, edge, edge)
    return sheet([*layers, *names, *others, *keys], "matrix", bounds, scale, zoom=True)
