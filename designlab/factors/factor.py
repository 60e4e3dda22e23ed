"""One factor, and the map between its values and the unit interval."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from designlab.arrays import Bools, Floats
from designlab.errors import DesignError, shown
from designlab.factors import distributions, rows
from designlab.lazy import cached_property
from designlab.maths.cells import cells_of

_SLACK = 1e-9  # of the range: how far outside it a value may be through rounding


@dataclass(frozen=True)
class Factor:
    """A row of the factor table. Make one with `from_row`, which checks it.

    Values are floats throughout: a categorical factor's are the positions of its labels, from 0.
    """

    name: str
    type: str = "uniform"
    low: float | None = None
    high: float | None = None
    mean: float | None = None
    sd: float | None = None
    mu: float | None = None
    sigma: float | None = None
    mode: float | None = None
    levels: tuple[str, ...] = ()
    params: str = ""
    unit: str = ""
    decimals: int | None = None

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Factor":
        """From cells of text or numbers. A refusal's `field` is the column at fault."""
        name = rows.checked_name(row.get("name"))
        try:
            return cls.from_cells(name, row)
        except DesignError as error:
            raise DesignError(f"Factor {shown(name)}: {error}", error.field) from None

    @classmethod
    def from_cells(cls, name: str, row: Mapping[str, Any]) -> "Factor":
        """`from_row` for a checked name, with refusals that leave it out."""
        factor = cls(name, **rows.checked_cells(row))
        if not factor.count:
            factor._check_rounding()
        return factor

    def row(self) -> dict[str, Any]:
        """The cells that are set, as plain data for `from_row`."""
        cells = {f.name: getattr(self, f.name) for f in fields(self)}
        cells["levels"] = list(self.levels)
        return {column: cell for column, cell in cells.items() if cell not in (None, "", [])}

    def __reduce__(self) -> tuple[Any, ...]:
        return Factor.from_row, (self.row(),)

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def is_categorical(self) -> bool:
        return self.type == "categorical"

    @property
    def is_coarse(self) -> bool:
        """Whether its values are rounded or have levels."""
        return bool(self.count) or self.decimals is not None

    @property
    def count(self) -> int:
        """How many levels an integer or categorical factor has; 0 for a continuous one."""
        if self.type == "integer":
            assert self.low is not None and self.high is not None
            return int(self.high - self.low) + 1
        return len(self.levels)

    @cached_property
    def _distribution(self) -> distributions.Distribution:
        return distributions.of(self.row())

    @property
    def bounds(self) -> tuple[float, float]:
        if self.count:
            return self.low or 0.0, (self.low or 0.0) + self.count - 1
        return self._distribution.low, self._distribution.high

    @property
    def open_ends(self) -> tuple[bool, bool]:
        """Whether 0 and 1 have no value, as with a normal factor."""
        return (False, False) if self.count else self._distribution.open_ends

    @cached_property
    def _rounded_bounds(self) -> tuple[float, float]:
        assert self.decimals is not None
        step, (low, high) = 10.0**-self.decimals, self.bounds
        first, last = (_rounded(np.array(end), self.decimals) for end in (low, high))
        if first < low or (first == low and self.open_ends[0]):
            first = _rounded(first + step, self.decimals)
        if last > high:
            last = _rounded(last - step, self.decimals)
        return float(first), float(last)

    def _check_rounding(self) -> None:
        low, high = self.bounds
        if self.decimals is not None and self._rounded_bounds[0] >= self._rounded_bounds[1]:
            message = f"{self.decimals} decimals leave under two values from {low:g} to {high:g}."
            raise DesignError(message, "decimals")

    def to_values(self, unit: Floats) -> Floats:
        """The quantile function, and then any rounding. Finite and within bounds."""
        if self.count:
            return self.bounds[0] + cells_of(unit, self.count).astype(float)
        values = self._distribution.quantile(unit)
        if self.decimals is None:
            return values
        return np.clip(_rounded(values, self.decimals), *self._rounded_bounds)

    def to_unit(self, values: Floats) -> Floats:
        """The distribution function. A level goes to the middle of its share of the interval."""
        if self.count:
            return (values - self.bounds[0] + 0.5) / self.count
        return self._distribution.probability(values)

    def outside(self, values: Floats) -> Bools:
        """Which values this factor cannot take."""
        low, high = self.bounds
        if self.count:
            return ~((values >= low) & (values <= high) & (values == np.round(values)))
        slack = _SLACK * (high - low if np.isfinite(high - low) else 0.0)
        return ~(np.isfinite(values) & (values >= low - slack) & (values <= high + slack))

    def cells(self, values: Floats) -> list[Any]:
        """Values as people see them: labels, whole numbers or floats."""
        if self.is_categorical:
            return [self.levels[level] for level in values.astype(int).tolist()]
        rounded = self.decimals is not None and self.decimals <= 0
        whole = self.count or (rounded and ((values % 1 == 0) & (np.abs(values) < 1e15)).all())
        return list((values.astype(np.int64) if whole else values).tolist())


def _rounded(values: Floats, decimals: int) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        rounded = np.round(values, decimals)
    return np.where(np.isfinite(rounded), rounded, values) + 0.0  # adding 0 turns −0 into 0
