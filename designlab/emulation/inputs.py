"""Factors' values as an emulator's inputs.

These are physical values, scaled to span about 1. Unit coordinates would stretch a distribution's
tails, and so put a bend in the smoothest response.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Bools, Floats
from designlab.design import Design
from designlab.errors import DesignError, listed, shown, unknown
from designlab.factors.cells import is_blank, number, spelt
from designlab.factors.factor import Factor
from designlab.factors.space import Space, applying, outside

_SHARES = np.array([0.005, 0.25, 0.5, 0.75, 0.995])
_HEAVY = 8.0  # interquartile ranges between the outer quantiles; a normal factor has 3.8
_DECADE = 10.0  # levels that span more may stand at even ratios
_APART = 0.25  # how far beyond its range a conditional factor's idle value may stand


def _is_logarithmic(factor: Factor) -> bool:
    if factor.is_logarithmic:
        return True
    if factor.type != "discrete" or len(factor.levels) < 3:
        return False
    levels = np.sort(factor.levels)
    if not 0 < _DECADE * levels[0] < levels[-1]:
        return False
    gaps, ratios = np.diff(levels), np.diff(np.log(levels))
    return bool(ratios.std() / ratios.mean() < gaps.std() / gaps.mean())


@dataclass(frozen=True)
class _Scale:
    factor: Factor
    marks: Floats  # its quantiles at `_SHARES`, or for levels its ends

    def _straightened(self, values: Floats) -> Floats:
        low, lower, middle, upper, high = self.marks
        if _is_logarithmic(self.factor):
            return np.log(values.clip(low * 1e-12))
        if not self.factor.count and 0 < _HEAVY * (upper - lower) < high - low:
            return np.arcsinh((values - middle) / (upper - lower))
        return values

    def __call__(self, values: Floats) -> Floats:
        if self.factor.labels:
            return values
        low, high = self._straightened(self.marks[[0, -1]])
        scaled = (self._straightened(values) - low) / (high - low or 1.0)
        if self.factor.when:  # its `otherwise` may be a code such as −999
            scaled = np.where(
                values == self.factor.idle_value, scaled.clip(-_APART, 1 + _APART), scaled
            )
        return scaled


class Inputs:
    """For a space without constants."""

    def __init__(self, space: Space) -> None:
        self._scales = [
            _Scale(f, np.linspace(*f.bounds, len(_SHARES)) if f.count else f.to_values(_SHARES))
            for f in space
        ]
        self.unordered: Bools = np.array([bool(factor.labels) for factor in space])

    def __call__(self, values: Floats) -> Floats:
        return np.column_stack([scale(x) for scale, x in zip(self._scales, values.T, strict=True)])


def _frame_of(given: Any, space: Space) -> Any:
    import pandas as pd

    if isinstance(given, Design):
        return given.to_frame()
    if isinstance(given, pd.DataFrame):
        return given
    try:
        if isinstance(given, Mapping | pd.Series):
            is_one_run = all(np.ndim(cell) == 0 for cell in dict(given).values())
            return pd.DataFrame([dict(given)] if is_one_run else given)
        rows = np.array(given, object, ndmin=2)
        if isinstance(rows[0, 0], Mapping):
            return pd.DataFrame(list(given))
        whole = space.whole
        return pd.DataFrame(rows, columns=(whole if rows.shape[1] == len(whole) else space).names)
    except (IndexError, TypeError, ValueError):
        names = listed(space.names[:12], "and")
        message = f"predict takes a DataFrame with the columns {names}, not {shown(given)}."
        raise DesignError(message, "frame") from None


def _column(factor: Factor, cells: Any) -> Floats:
    """NaN for an empty cell."""
    if cells.ndim > 1:
        raise DesignError(f"Two columns are named {shown(factor.name)}.", "frame")
    if cells.dtype.kind in "iuf" and not factor.labels:
        return np.array(cells.to_numpy(float, na_value=np.nan))

    def value(cell: Any) -> float:
        if is_blank(cell):
            return np.nan
        if not factor.labels:
            return number(cell, factor.name)
        if spelt(cell) not in factor.labels:
            raise unknown(f"level of {factor.name},", cell, factor.labels, "frame")
        return factor.labels.index(spelt(cell))

    return np.array(
        [value(cell) for cell in cells.astype(object).where(cells.notna(), None)], float
    )


def values_in(given: Any, space: Space) -> tuple[Floats, Any, list[str]]:
    """The values in a frame, its index, and the factors with values that they do not take."""
    frame = _frame_of(given, space)
    if lacking := [name for name in space.names if name not in frame.columns]:
        raise DesignError(f"There is no column for {listed(lacking[:12], 'and')}.", "frame")
    values = np.column_stack([_column(factor, frame[factor.name]) for factor in space])
    for k in space.conditions:
        values[~applying(space, np.nan_to_num(values))[:, k], k] = space[k].idle_value
    for row, k in np.argwhere(~np.isfinite(values))[:1]:
        message = f"Row {shown(frame.index.tolist()[row])} has no finite value of {space[k].name}."
        raise DesignError(message, "frame")
    low, high = np.array([factor.bounds for factor in space]).T
    beyond = (outside(space, values) & ((values < low) | (values > high))).any(axis=0)
    return values, frame.index, [space[k].name for k in np.flatnonzero(beyond).tolist()]
