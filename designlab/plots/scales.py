"""How a factor is laid along an axis that runs from 0 to 1."""

import math
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design
from designlab.factors.factor import Factor

_LOGARITHMIC = ("loguniform", "lognormal")
_MOST_LEVEL_TICKS = 5


def _short(value: float, digits: int) -> str:
    """Such as 63.1k or 0.05."""
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if max(size, 1e4) <= abs(value) < 1e9:
            return f"{value / size:.{digits}g}{suffix}"
    plain = 1e-3 <= abs(value) < 1e4
    return f"{float(f'{value:.{digits}g}'):.15g}" if plain else f"{value:.{digits}g}"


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
        low = float(min(inner[0], values.min())) if factor.open_ends[0] else low
        high = float(max(inner[1], values.max())) if factor.open_ends[1] else high
        return cls(index, factor, (low, high) if low < high else None)

    @property
    def name(self) -> str:
        return self.factor.title if self.ends else self.factor.name

    @property
    def column(self) -> str:
        """The data source's column of positions."""
        return f"{'at' if self.ends else 'x'}{self.index + 1}"

    @property
    def _is_logarithmic(self) -> bool:
        return self.factor.type in _LOGARITHMIC and self.ends is not None and self.ends[0] > 0

    def positions(self, design: Design) -> Floats:
        values = design.table.values[:, self.index]
        if self.ends is None:
            return design.points[:, self.index]
        if self.factor.count:
            return self.factor.to_unit(values)
        scale = np.log if self._is_logarithmic else np.asarray
        low, high = scale(self.ends)
        return np.clip((scale(values.clip(*self.ends)) - low) / (high - low), 0, 1)

    def values_at(self, positions: Floats) -> Floats:
        if self.ends is None or self.factor.count:
            return self.factor.to_values(positions)
        low, high = self.ends
        if self._is_logarithmic:
            return np.exp(math.log(low) + positions * (math.log(high) - math.log(low)))
        return low + positions * (high - low)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """Positions and their labels."""
        if self.ends is None:
            return [(0.0, "0"), (1.0, "1")]
        factor, count = self.factor, self.factor.count
        if count:
            levels = np.arange(count) if count <= _MOST_LEVEL_TICKS else np.array([0, count - 1])
            room = max(18 // len(levels), 4)
            labels = [str(cell) for cell in factor.cells(levels.astype(float) + factor.bounds[0])]
            if factor.is_categorical:
                labels = [text if len(text) <= room else text[: room - 1] + "…" for text in labels]
            return list(zip(((levels + 0.5) / count).tolist(), labels, strict=True))
        low, high = self.ends
        digits = 3 + max(int(math.log10(max(abs(low), abs(high)) / (high - low) / 3) + 0.5), 0)
        return [(0.0, _short(low, digits)), (1.0, _short(high, digits))]
