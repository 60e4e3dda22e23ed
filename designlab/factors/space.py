"""The factors of a study, in order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.errors import DesignError, shown
from designlab.factors.factor import Factor
from designlab.lazy import cached_property


@dataclass(frozen=True, repr=False)
class Space:
    """A sequence of factors, each with the columns of the factor table as attributes."""

    _factors: tuple[Factor, ...]

    def __post_init__(self) -> None:
        if not self._factors:
            raise DesignError("The factor table has no factors.", "factors")
        limits.LIBRARY.check_size(1, len(self))
        name, count = Counter(self.names).most_common(1)[0]
        if count > 1:
            raise DesignError(f"Two factors are named {shown(name)}.", "name")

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
        given = [{"name": name, **_as_cells(name, spec)} for name, spec in given.items()]
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        table = [row.row() if isinstance(row, Factor) else row for row in given]
        limits.LIBRARY.check_size(1, len(table))
        if all(isinstance(row, Mapping) for row in table):
            return Space(tuple(map(Factor.from_row, table)))
    raise DesignError(
        "factors must come from read_factors, or be a list of rows such as "
        f"{{'name': 'x', 'low': 0, 'high': 5}}, not {shown(given)}.",
        "factors",
    )


def _as_cells(name: Any, spec: Any) -> Mapping[str, Any]:
    if isinstance(spec, Mapping):
        return spec
    if isinstance(spec, list | tuple):
        if all(isinstance(item, str) for item in spec):
            return {"levels": spec}
        if len(spec) == 2:
            return {"low": spec[0], "high": spec[1]}
    message = f"Factor {shown(name)} needs (low, high), a list of labels, or a dict of its columns."
    raise DesignError(message, "factors")


def off_open_ends(factor: Factor, unit: Floats) -> Floats:
    """A column moved by half a cell if it touches an end that has no value; else the same array."""
    low, high = unit.min(), unit.max()
    if not (factor.open_ends[0] and low == 0) and not (factor.open_ends[1] and high == 1):
        return unit
    if low == 0 and high == 1:
        return (unit * (len(unit) - 1) + 0.5) / len(unit)
    return unit + (1 - high - low) / 2


def quantiles(factors: Iterable[Factor], points: Floats) -> Floats:
    """Physical values, each of which depends on its own coordinate alone."""
    return np.column_stack([f.to_values(unit) for f, unit in zip(factors, points.T, strict=True)])


def values_of(space: Space, points: Floats) -> Floats:
    """The physical values of a design's points."""
    if space.is_default:
        return points
    columns = zip(space, points.T, strict=True)
    return np.column_stack([f.to_values(off_open_ends(f, unit)) for f, unit in columns])


def points_of(space: Space, values: Floats) -> Floats:
    """Where physical values lie in the unit cube."""
    return np.column_stack([f.to_unit(x) for f, x in zip(space, values.T, strict=True)])


def at_levels(factors: Iterable[Factor], points: Floats) -> Floats:
    """Points moved to where they are run: rounded, and at their levels."""
    columns = zip(factors, points.T, strict=True)
    return np.column_stack([f.to_unit(f.to_values(x)) if f.is_coarse else x for f, x in columns])
