"""The factors of a study, in order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Bools, Floats
from designlab.errors import DesignError, shown
from designlab.factors.conditions import Condition, conditions_of
from designlab.factors.factor import Factor
from designlab.factors.shorthand import cells_for
from designlab.lazy import cached_property


@dataclass(frozen=True, repr=False)
class Space:
    """A sequence of factors, each with the columns of the factor table as attributes."""

    _factors: tuple[Factor, ...]
    # Constants that were set aside, with their places. Expressions can still name them.
    aside: tuple[tuple[int, Factor], ...] = ()

    def __post_init__(self) -> None:
        if not self._factors:
            raise DesignError("The factor table has no factors.", "factors")
        limits.LIBRARY.check_size(1, len(self))
        name, count = Counter(self.names).most_common(1)[0]
        if count > 1:
            raise DesignError(f"Two factors are named {shown(name)}.", "name")
        _ = self.conditions  # which refuses any that are wrong

    def __len__(self) -> int:
        return len(self._factors)

    def __iter__(self) -> Iterator[Factor]:
        return iter(self._factors)

    def __getitem__(self, index: int) -> Factor:
        return self._factors[index]

    def __repr__(self) -> str:
        return f"<Space: {', '.join(f'{f.name} ({f.type})' for f in self)}>"

    @property
    def names(self) -> list[str]:
        return [factor.name for factor in self]

    @cached_property
    def is_default(self) -> bool:
        return self == unit_space(len(self))

    @property
    def known(self) -> tuple[Factor, ...]:
        """The factors that an expression may name."""
        return (*self._factors, *(factor for _, factor in self.aside))

    @cached_property
    def conditions(self) -> dict[int, Condition]:
        return conditions_of(self.known)

    @property
    def controllers(self) -> set[int]:
        """The columns that decide to which runs other factors apply."""
        return {k for condition in self.conditions.values() for k in condition.controllers}

    def with_controllers(self, columns: Iterable[int]) -> set[int]:
        found = set(columns)
        for k, condition in reversed(self.conditions.items()):
            found |= condition.controllers if k in found else set()
        return found

    def part(self, columns: Iterable[int]) -> "Space":
        """These columns, among which are their controllers."""
        constants = ((k, factor) for k, factor in enumerate(self) if factor.is_constant)
        return Space(tuple(self[k] for k in columns), (*self.aside, *constants))

    @cached_property
    def varying(self) -> "Space":
        """Without its constants. Methods, scores and plots see only this."""
        columns = [k for k, factor in enumerate(self) if not factor.is_constant]
        if not columns:
            raise DesignError("Every factor is a constant. Let at least one vary.", "factors")
        return self if len(columns) == len(self) else self.part(columns)

    @property
    def whole(self) -> "Space":
        """The space of which this is what varies."""
        factors = list(self)
        for place, constant in self.aside:
            factors.insert(place, constant)
        return Space(tuple(factors)) if self.aside else self


@lru_cache(maxsize=16)
def unit_space(p: int) -> Space:
    """The factors of a design that was given none: x1 … xp, uniform on [0, 1]."""
    return Space(tuple(Factor(f"x{k + 1}", low=0.0, high=1.0) for k in range(p)))


def as_space(given: Any) -> Space:
    """A Space from rows of the factor table, or from names with a range, labels or a row each."""
    if isinstance(given, Space):
        return given
    if hasattr(given, "to_dict") and hasattr(given, "columns"):
        given = given.to_dict("records")
    if isinstance(given, Mapping):
        given = [{"name": name, **cells_for(name, spec)} for name, spec in given.items()]
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        table = [row.row() if isinstance(row, Factor) else row for row in given]
        limits.LIBRARY.check_size(1, len(table))
        if all(isinstance(row, Mapping) for row in table):
            return Space(tuple(map(Factor.from_row, table)))
    raise DesignError(
        "factors must be a dict such as {'x': (0, 5)}, a factor table, or a list of rows such as "
        f"{{'name': 'x', 'low': 0, 'high': 5}}, not {shown(given)}.",
        "factors",
    )


def off_open_ends(factor: Factor, unit: Floats) -> Floats:
    """A column moved by half a cell if it touches an end that has no value; else the same array."""
    low, high = unit.min(), unit.max()
    if not (factor.open_ends[0] and low == 0) and not (factor.open_ends[1] and high == 1):
        return unit
    if low == 0 and high == 1:
        return (unit * (len(unit) - 1) + 0.5) / len(unit)
    return unit + (1 - high - low) / 2


def applying(space: Space, values: Floats) -> Bools:
    """For each run and factor, whether the factor applies."""
    applies = np.ones(values.shape, bool)
    for k, condition in space.conditions.items():
        applies[:, k] = condition.holds(values)
    return applies


def quantiles(space: Space, points: Floats) -> Floats:
    """Physical values, each run's from its own coordinates alone."""
    values = np.column_stack([f.to_values(unit) for f, unit in zip(space, points.T, strict=True)])
    for k, condition in space.conditions.items():
        values[~condition.holds(values), k] = space[k].idle_value
    return values


def values_of(space: Space, points: Floats) -> Floats:
    """The physical values of a design's points."""
    if space.is_default:
        return points
    return quantiles(space, np.column_stack(list(map(off_open_ends, space, points.T))))


def outside(space: Space, values: Floats) -> Bools:
    """Which values their factors cannot take in these runs."""
    wrong = np.column_stack([f.outside(x) for f, x in zip(space, values.T, strict=True)])
    known = values.copy() if space.conditions else values
    for k, factor in enumerate(space if space.conditions else ()):
        if factor.labels:  # a program looks labels up, so it must meet no others
            known[~np.isin(known[:, k], np.arange(len(factor.labels))), k] = 0
    for k, condition in space.conditions.items():
        idle = ~condition.holds(known)
        wrong[idle, k] = values[idle, k] != space[k].idle_value
    return wrong


def points_of(space: Space, values: Floats) -> Floats:
    """Where physical values lie in the unit cube."""
    return np.column_stack([f.to_unit(x) for f, x in zip(space, values.T, strict=True)])


def as_run(space: Space, points: Floats, values: Floats) -> Floats:
    """Points moved to where these, their values, lie."""
    if not any(factor.is_coarse for factor in space):
        return points
    columns = zip(space, points.T, values.T, strict=True)
    return np.column_stack([f.to_unit(x) if f.is_coarse else unit for f, unit, x in columns])


def at_levels(space: Space, points: Floats) -> Floats:
    """Points moved to where they are run: rounded, and at their levels."""
    coarse = any(factor.is_coarse for factor in space)
    return as_run(space, points, quantiles(space, points)) if coarse else points
