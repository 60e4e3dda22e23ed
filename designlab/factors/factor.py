"""One factor, and the map between its values and the unit interval."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.errors import DesignError, shown
from designlab.factors import distributions, rows
from designlab.factors.levels import Levels
from designlab.lazy import cached_property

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
    levels: tuple[Any, ...] = ()  # labels, or a discrete factor's numbers
    params: str = ""
    unit: str = ""
    decimals: int | None = None
    step: float | None = None
    value: float | str | None = None
    weights: tuple[float, ...] = ()
    data: tuple[float, ...] = ()
    when: str = ""
    otherwise: float | str | None = None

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
        filled = ((column, cell) for column, cell in cells.items() if cell not in (None, "", ()))
        return {column: list(cell) if isinstance(cell, tuple) else cell for column, cell in filled}

    def __reduce__(self) -> tuple[Any, ...]:
        return Factor.from_row, (self.row(),)

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def is_categorical(self) -> bool:
        return self.type == "categorical"

    @property
    def is_constant(self) -> bool:
        return self.type == "constant"

    @property
    def is_logarithmic(self) -> bool:
        return self.type in ("loguniform", "lognormal")

    @property
    def is_continuous(self) -> bool:
        return not self.count and not self._distribution.is_discrete

    @property
    def is_coarse(self) -> bool:
        """Whether it is run elsewhere than at its coordinate: rounded, at a level or not at all."""
        return not self.is_continuous or self.decimals is not None or bool(self.when)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What its values stand for, if they are text: its levels, and then any `otherwise`."""
        texts = (x for x in (*self.levels, self.value, self.otherwise) if isinstance(x, str))
        return tuple(dict.fromkeys(texts))

    @cached_property
    def grid(self) -> Levels | None:
        """Its levels, unless it has a distribution."""
        if self.type == "integer" or self.step is not None:
            assert self.low is not None and self.high is not None
            return Levels.stepped(self.low, self.high, self.step or 1.0)
        listed: tuple[Any, ...] = (self.value,) if self.is_constant else self.levels
        if not listed:
            return None
        return Levels.listed(range(len(listed)) if self.labels else listed, self.weights)

    @property
    def count(self) -> int:
        """How many levels it has; 0 if it has a distribution."""
        return self.grid.count if self.grid else 0

    @property
    def idle_value(self) -> float:
        """`otherwise`, as one of its values."""
        assert self.otherwise is not None
        is_label = isinstance(self.otherwise, str)
        return float(self.labels.index(self.otherwise) if is_label else self.otherwise)

    @cached_property
    def _distribution(self) -> distributions.Distribution:
        return distributions.of(self.row())

    @property
    def bounds(self) -> tuple[float, float]:
        shape = self.grid or self._distribution
        return shape.low, shape.high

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
        if self.grid:
            return self.grid.values(self.grid.at(unit))
        values = self._distribution.quantile(unit)
        if self.decimals is None:
            return values
        return np.clip(_rounded(values, self.decimals), *self._rounded_bounds)

    def to_unit(self, values: Floats) -> Floats:
        """The distribution function. A level goes to the middle of its share of the interval."""
        if not self.grid:
            return self._distribution.probability(values)
        unit = self.grid.middles(self.grid.nearest(values))
        if self.when:  # an `otherwise` beyond the levels goes to the edge, apart from them all
            low, high = self.bounds
            return np.where(values < low, 0.0, np.where(values > high, 1.0, unit))
        return unit

    def level_at(self, unit: Floats) -> Ints:
        assert self.grid
        return self.grid.at(unit)

    def outside(self, values: Floats) -> Bools:
        """Which values this factor cannot take, in a run to which it applies."""
        if self.grid:
            return np.asarray(self.grid.values(self.grid.nearest(values)) != values)
        low, high = self.bounds
        slack = _SLACK * (high - low if np.isfinite(high - low) else 0.0)
        inside = np.isfinite(values) & (values >= low - slack) & (values <= high + slack)
        return ~inside if self.is_continuous else ~(inside & (values == np.round(values)))

    def cells(self, values: Floats) -> list[Any]:
        """Values as people see them: labels, whole numbers or floats."""
        if labels := self.labels:
            return [labels[level] for level in values.astype(int).tolist()]
        rounded = self.decimals is not None and self.decimals <= 0
        whole = self.grid.is_whole if self.grid else rounded or not self.is_continuous
        whole = whole and bool(((values % 1 == 0) & (np.abs(values) < 1e15)).all())
        return list((values.astype(np.int64) if whole else values).tolist())


def _rounded(values: Floats, decimals: int) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        rounded = np.round(values, decimals)
    return np.where(np.isfinite(rounded), rounded, values) + 0.0  # adding 0 turns −0 into 0
