"""How a factor is laid along an axis that runs from 0 to 1."""

import math
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import CustomJSTickFormatter, FixedTicker, NoOverlap

from designlab.arrays import Floats
from designlab.design import Design, as_run
from designlab.errors import abridged, cut
from designlab.factors.cells import spelt
from designlab.factors.factor import Factor
from designlab.factors.levels import Levels
from designlab.lazy import cached_property
from designlab.maths.cells import cells_of, place

_MOST_LEVEL_TICKS = 5
_MOST_SLOTS = 1000
_NAME_LINES = 3


def short(value: float, digits: int) -> str:
    """Such as 63.1k or 0.05."""
    value = float(f"{value:.{digits}g}")
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if max(size, 1e4) <= abs(value) < 1e9:
            return f"{value / size:.{digits}g}{suffix}"
    plain = 1e-3 <= abs(value) < 1e4
    return f"{value:.15g}" if plain else f"{value:.{digits}g}"


def compact(count: float) -> str:
    """Such as 500, 2k or 1.5M."""
    return f"{count / 1e3:g}k" if 1e3 <= count < 1e4 else short(count, 3)


def wrapped(name: str, letters: int) -> str:
    """A name on a few lines. Its end stays, since that is where like names differ."""
    lines = textwrap.wrap(name, letters)
    if len(lines) > _NAME_LINES:
        lines[_NAME_LINES - 1 :] = ["…" + name[1 - letters :]]
    return "\n".join(lines)


def padded(values: Floats, share: float) -> tuple[float, float]:
    """The limits of an axis that has this share of the values' range free at each end."""
    low, high = float(values.min()), float(values.max())
    is_flat = math.isclose(low, high, rel_tol=1e-8)  # but for rounding
    room = share * ((abs(high) or 1) if is_flat else high - low)
    return low - room, high + room


def digits_for(low: float, high: float) -> int:
    """Enough to tell numbers apart between these two."""
    size = max(abs(low), abs(high)) / (high - low) / 3 if low < high else 1
    return 3 + max(int(math.log10(size) + 0.5), 0)


def _round_ends(low: float, high: float) -> tuple[float, float]:
    """Moved outwards a little, to numbers that are short to write. Neither reaches zero."""

    def outwards(end: float, move: Callable[[float], int]) -> float:
        if not 0 < (size := min(abs(end), high - low)) < math.inf:
            return float(end)
        step = 10.0 ** (math.floor(math.log10(size)) - 1)
        return move(end / step) * step

    return outwards(low, math.floor), outwards(high, math.ceil)


def label_ticks(axis: Any, marks: Iterable[tuple[float, str]]) -> None:
    """Give a Bokeh axis these positions and labels."""
    marks = sorted(marks)  # labels are checked for overlap in this order
    at, labels = [position for position, _ in marks], [label for _, label in marks]
    axis.ticker, axis.major_label_policy = FixedTicker(ticks=at), NoOverlap(min_distance=1)
    # A formatter keeps names as text, where label overrides would typeset $$…$$.
    code = "return labels[at.findIndex((a) => Math.abs(a - tick) < 1e-9)] ?? ''"
    axis.formatter = CustomJSTickFormatter(args={"at": at, "labels": labels}, code=code)


@dataclass(frozen=True)
class Axis:
    """Unit coordinates, or physical values from one of `ends` to the other."""

    index: int
    factor: Factor
    ends: tuple[float, float] | None = None

    @classmethod
    def of(cls, design: Design, index: int, physical: bool = False) -> "Axis":
        factor, values = design.factors[index], design.table.values[:, index]
        if not physical:
            return cls(index, factor)
        low, high = factor.bounds
        margin = min(0.25 / design.n, 0.01)
        inner = factor.to_values(np.array([margin, 1 - margin]))
        least, most = _round_ends(min(inner[0], values.min()), max(inner[1], values.max()))
        low = max(least, low) if factor.open_ends[0] else low
        high = min(most, high) if factor.open_ends[1] else high
        if factor.when:
            low, high = min(low, factor.idle_value), max(high, factor.idle_value)
        if not factor.count and not factor.is_continuous and high - low < _MOST_SLOTS:
            return cls(index, factor, (math.floor(low), max(math.ceil(high), math.floor(low) + 1)))
        return cls(index, factor, (low, high) if low < high else None)

    @property
    def name(self) -> str:
        return self.factor.title if self.ends else self.factor.name

    def name_within(self, letters: int) -> str:
        """The unit goes before the name is cut."""
        return self.name if len(self.name) <= letters else abridged(self.factor.name, letters)

    @property
    def column(self) -> str:
        """The data source's column of positions."""
        return f"{'at' if self.ends else 'x'}{self.index + 1}"

    @property
    def is_logarithmic(self) -> bool:
        return self.factor.is_logarithmic and self.ends is not None and self.ends[0] > 0

    @cached_property
    def _levels(self) -> Levels | None:
        """Those that stand side by side on a physical axis, whatever their weights."""
        factor, grid = self.factor, self.factor.grid
        if self.ends is None or factor.is_continuous:
            return None
        if grid is None:
            is_short = self.ends[1] - self.ends[0] <= _MOST_SLOTS + 1
            return Levels.stepped(*self.ends, 1.0) if is_short else None
        if not factor.when:
            return grid
        if grid.count > _MOST_SLOTS:
            return None
        return Levels.listed(np.union1d(grid.values(np.arange(grid.count)), factor.idle_value), ())

    @property
    def slots(self) -> int:
        return self._levels.count if self._levels else 0

    def positions(self, design: Design) -> Floats:
        if self.ends is None:
            return (as_run(design) if self.factor.when else design.points)[:, self.index]
        return self.positions_of(design.table.values[:, self.index])

    def positions_of(self, values: Floats) -> Floats:
        if self.ends is None:
            return self.factor.to_unit(values)
        if self._levels:
            return place(self._levels.nearest(values), self.slots)
        scale = np.log if self.is_logarithmic else np.asarray
        low, high = scale(self.ends)
        return np.clip((scale(values.clip(*self.ends)) - low) / (high - low), 0, 1)

    def values_at(self, positions: Floats) -> Floats:
        if self.ends is None:
            return self.factor.to_values(positions)
        if self._levels:
            return self._levels.values(cells_of(positions, self.slots))
        low, high = self.ends
        if self.is_logarithmic:
            return np.exp(math.log(low) + positions * (math.log(high) - math.log(low)))
        return low + positions * (high - low)

    def level_ticks(self, most: int) -> list[tuple[float, str]]:
        """Each level with its whole label, or the first and last if there are more than `most`."""
        assert self._levels is not None
        levels = np.arange(self.slots) if self.slots <= most else np.array([0, self.slots - 1])
        labels = map(spelt, self.factor.cells(self._levels.values(levels)))
        return list(zip(((levels + 0.5) / self.slots).tolist(), labels, strict=True))

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """Positions and their labels."""
        if self.ends is None:
            return [(0.0, "0"), (1.0, "1")]
        if self._levels:
            ticks = self.level_ticks(_MOST_LEVEL_TICKS)
            room = max(18 // len(ticks), 4)
            return [(at, cut(t, room)) for at, t in ticks] if self.factor.is_categorical else ticks
        return [(0.0, self.word(self.ends[0])), (1.0, self.word(self.ends[1]))]

    @property
    def fine_ticks(self) -> list[tuple[float, str]]:
        """For an axis that has a figure's side to itself."""
        if self.ends is None or self._levels:
            return self.ticks
        positions = np.linspace(0, 1, 5)
        return [*zip(positions.tolist(), map(self.word, self.values_at(positions)), strict=True)]

    def word(self, value: float) -> str:
        return short(value, digits_for(*self.ends or (0, 1)))
