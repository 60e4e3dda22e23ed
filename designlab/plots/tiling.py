"""The layout of a scatter matrix, which the live figure and the still one share.

Each panel is a unit square in one plane, with the bottom left one at the origin.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.design import Design
from designlab.maths.cells import cells_of
from designlab.plots import style
from designlab.plots.scales import Axis

PITCH = 1.09  # a tile and the gap after it
MAX_CELL_LINES = 128
USUAL_FACTORS = 10
DENSITY = (0, 150, 205, 235, 255)  # the opacity of a pixel, by the runs that cover it
LETTER_PIXELS = 6.5
_MIRRORED_UP_TO = 6  # factors; more than this get only the lower triangle
_MOST_MARKERS = 100_000  # a browser takes a second for these; more are drawn as pixels
_LEAST_TILE = 45  # pixels that a panel needs for the values at its ends


def histogram_bins(n: int, is_flat: bool = True) -> int:
    """About √n bins, and a divisor of n if one is near, so that a Latin hypercube looks flat."""
    if n <= 24:
        return n if is_flat else min(n, 7)
    aim = min(max(n**0.5, 6), 20)
    divisors = [bins for bins in range(4, 33) if n % bins == 0]
    return min(divisors, key=lambda bins: abs(bins - aim)) if divisors else round(aim)


@dataclass(frozen=True)
class Marks:
    """Words along one side of the matrix."""

    words: list[tuple[float, str]]  # each with its position
    turned: bool  # to read upwards
    visible: bool = True


class Tiling:
    def __init__(self, axes: Sequence[Axis], side: int) -> None:
        """`side` is about how many pixels wide the figure will be."""
        self.axes, self.side = tuple(axes), side
        count = len(self.axes)
        self.tiles = [
            (row, column)
            for row in range(count)
            for column in range(count)
            if row > column or (row < column and count <= _MIRRORED_UP_TO)
        ]
        self.extent = (count - 1) * PITCH + 1
        self.tile_pixels = 0.88 * side / count
        self.letters = int(self.tile_pixels / LETTER_PIXELS)  # that fit along a panel

    def corner(self, row: int, column: int) -> tuple[float, float]:
        return column * PITCH, (len(self.axes) - 1 - row) * PITCH

    def starts(self, below: bool) -> list[float]:
        """Where each factor's panels begin, along the bottom or else up the left."""
        return [self.corner(i, i)[0 if below else 1] for i in range(len(self.axes))]

    def panels(self) -> Floats:
        """The left, bottom, right and top of every panel, the diagonal's included."""
        diagonal = ((i, i) for i in range(len(self.axes)))
        corners = np.array([self.corner(*tile) for tile in (*self.tiles, *diagonal)])
        return np.hstack([corners, corners + 1])

    def marker_size(self, n: int) -> float:
        return style.marker_size(n, len(self.axes) * 600 / self.side)

    def has_markers(self, n: int) -> bool:
        """Whether runs are drawn as markers, which can be selected and hovered over."""
        return n * len(self.tiles) <= _MOST_MARKERS

    def positions(self, design: Design) -> Floats:
        """Each run's place along each axis, from 0 to 1."""
        return np.column_stack([axis.positions(design) for axis in self.axes])

    def placed(self, positions: Floats) -> Floats:
        """The x and y of these runs, in one tile after another."""
        tiles = [self.corner(*tile) + positions[:, tile[::-1]] for tile in self.tiles]
        return np.reshape(tiles, (-1, 2))

    def covered(self, positions: Floats, pixels: int) -> Iterator[Ints]:
        """For each tile, the runs' pixels in a square image of the matrix, from the bottom left."""
        scale = (pixels - 1) / self.extent
        across, up = (
            ((positions + self.starts(below)) * scale).astype(np.int32).T for below in (True, False)
        )
        return (up[row] * pixels + across[column] for row, column in self.tiles)

    def density(self, positions: Floats, pixels: int) -> Ints:
        """Each pixel's place in `DENSITY`."""
        counts = np.zeros(pixels**2, int)
        for cells in self.covered(positions, pixels):
            np.add.at(counts, cells, 1)
        return np.minimum(counts, len(DENSITY) - 1).reshape(pixels, pixels)

    def bars(self, positions: Floats) -> Floats:
        """The left, bottom, right and top of the bars of the diagonal's histograms."""
        parts = []
        for i, axis in enumerate(self.axes):
            is_flat = axis.ends is None or axis.factor.type in ("uniform", "loguniform")
            bins = axis.slots if 0 < axis.slots <= 32 else histogram_bins(len(positions), is_flat)
            count = np.bincount(cells_of(positions[:, i], bins), minlength=bins)
            tallest = max(count.max() / 0.8, 2 * len(positions) / bins)
            left, bottom = self.corner(i, i)
            edges, tops = left + np.arange(bins) / bins, bottom + count / tallest
            parts.append([edges + 0.06 / bins, np.full(bins, bottom), edges + 0.94 / bins, tops])
        return np.hstack(parts).T

    def rules(self, cells: Sequence[int]) -> Floats:
        """The x and y of both ends of the lines that cut each axis into its number of `cells`."""
        lines = []
        for row, column in self.tiles:
            (left, bottom), across, up = self.corner(row, column), cells[column], cells[row]
            if max(across, up) <= MAX_CELL_LINES:
                lines += [(x, bottom, x, bottom + 1) for x in left + np.arange(1, across) / across]
                lines += [(left, y, left + 1, y) for y in bottom + np.arange(1, up) / up]
        return np.reshape(lines, (-1, 4))

    def values(self, below: bool, ticks: Sequence[list[tuple[float, str]]]) -> Marks:
        """Each axis's `ticks`, moved in from the panels' ends so that neighbours do not meet."""
        crowded = any(sum(len(text) + 1 for _, text in own) > self.letters for own in ticks)

        def inside(at: float, text: str) -> float:
            reach = max(len(text) * 0.6, 1) if below and not crowded else 1
            inset = 6 * reach / self.tile_pixels
            return min(max(at, inset), 1 - inset)

        placed = zip(self.starts(below), ticks, strict=True)
        words = [(start + inside(at, text), text) for start, own in placed for at, text in own]
        return Marks(words, below and crowded, not crowded or self.tile_pixels >= _LEAST_TILE)

    def names(self, below: bool, longest: int = 7) -> Marks:
        """Names lie along their panels if they fit, or else stand across them, cut to `longest`."""
        along = all(len(a.name) <= self.letters for a in self.axes) or self.letters >= 9
        placed = zip(self.starts(below), self.axes, strict=True)
        room = self.letters if along else longest
        return Marks([(start + 0.5, a.name_within(room)) for start, a in placed], along != below)
