"""A factor's levels: their values, and the share of the unit interval that each has."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.maths.cells import EDGE, cells_of

_DIGITS = 15  # significant ones that a float is sure to hold


@dataclass(frozen=True, eq=False)
class Levels:
    """Levels are counted from 0. Without a `table` they are evenly spaced, and may be many."""

    count: int
    low: float
    high: float
    decimals: int = 0  # of evenly spaced values
    table: Floats | None = None
    weights: Floats | None = None  # adding up to 1; None for equal shares

    @classmethod
    def stepped(cls, low: float, high: float, step: float) -> "Levels":
        typed = max(-int(Decimal(repr(x)).normalize().as_tuple().exponent) for x in (low, step))
        room = _DIGITS - 1 - Decimal(max(abs(low), abs(high))).adjusted()
        return cls(round((high - low) / step) + 1, low, high, min(max(typed, 0), room))

    @classmethod
    def listed(cls, values: Iterable[float], weights: Sequence[float]) -> "Levels":
        table = np.fromiter(values, float)
        shares = np.divide(weights, sum(weights)) if len(set(weights)) > 1 else None
        return cls(len(table), float(table[0]), float(table[-1]), 0, table, shares)

    @property
    def shares(self) -> Floats:
        return np.full(self.count, 1 / self.count) if self.weights is None else self.weights

    @property
    def spacing(self) -> float:
        return (self.high - self.low) / max(self.count - 1, 1)

    @property
    def is_whole(self) -> bool:
        return self.decimals <= 0 if self.table is None else bool((self.table % 1 == 0).all())

    def values(self, levels: Ints) -> Floats:
        if self.table is not None:
            return self.table[levels]
        values = np.round(self.low + levels * self.spacing, self.decimals) + 0.0
        return np.clip(values, self.low, self.high)

    def nearest(self, values: Floats) -> Ints:
        if self.table is not None:
            return np.searchsorted((self.table[:-1] + self.table[1:]) / 2, values)
        steps = (np.clip(np.nan_to_num(values), self.low, self.high) - self.low) / self.spacing
        return np.rint(steps).astype(np.int64)

    def starts(self, levels: Ints) -> Floats:
        """Where each level's share of the unit interval begins."""
        if self.weights is None:
            return levels / self.count
        return np.append(0.0, np.cumsum(self.weights).clip(max=1))[levels]

    def middles(self, levels: Ints) -> Floats:
        if self.weights is None:
            return (levels + 0.5) / self.count
        return self.starts(levels) + self.weights[levels] / 2

    def at(self, unit: Floats) -> Ints:
        """The level in whose share each coordinate lies."""
        if self.weights is None:
            return cells_of(unit, self.count)
        return np.searchsorted(self.starts(np.arange(1, self.count)), unit + EDGE, side="right")
