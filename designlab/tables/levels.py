"""Columns of levels, counted from 0 or 1 or centred on 0, as the centres of equal cells."""

from collections.abc import Sequence

import numpy as np

from designlab.arrays import Floats
from designlab.factors.space import Space
from designlab.tables.table import Column, Table

_MOST_LEVELS = 2**50


def _codings(levels: Floats) -> set[str]:
    steps = np.diff(levels)
    if not len(steps) or (steps != steps[0]).any() or steps[0] not in (1, 2):
        return set()
    if levels[0] == -levels[-1]:
        return {"centred on 0"}
    return {f"counted from {levels[0] + 0:.0f}"} if steps[0] == 1 and levels[0] in (0, 1) else set()


def coding_of(values: Floats) -> str | None:
    """How the levels are numbered, if every column has all of its levels, numbered alike."""
    if (
        max(values.max(), -values.min()) > _MOST_LEVELS
        or (2 * values[0] != np.round(2 * values[0])).any()
    ):
        return None
    return next(iter(set.intersection(*(_codings(np.unique(x)) for x in values.T))), None)


def read(table: Table, columns: Sequence[Column], values: Floats) -> Floats:
    """The centres for values that are said to be levels, though some levels may be missing."""
    bounded = np.clip(values, -_MOST_LEVELS, _MOST_LEVELS)
    steps = bounded - bounded.min(axis=0)
    for index, k in np.argwhere((steps != np.round(steps)) | (bounded != values))[:1]:
        raise table.refusal(columns[k], index, "is not a whole number of levels above the lowest")
    return centres(values)


def read_marked(table: Table, columns: Sequence[Column], space: Space) -> Floats:
    """The points for levels as designlab writes them: from 1, and 0 where none applies."""
    levels = table.numbers(columns)
    points = np.empty(levels.shape)
    is_latin = [not f.grid and len({*x}) == len(x) for f, x in zip(space, levels.T, strict=True)]
    for k, (factor, x) in enumerate(zip(space, levels.T, strict=True)):
        # A hypercube's factors have equally many levels, though one may have lost its highest.
        count = factor.count or max(levels[:, is_latin].max() if is_latin[k] else x.max(), 1)
        wrong = (x % 1 != 0) | (x < (not factor.when)) | (x > min(count, _MOST_LEVELS))
        for index in np.flatnonzero(wrong)[:1]:
            most = f" to {factor.count:,}" * bool(factor.count)
            raise table.refusal(columns[k], index, f"is not a level's number, from 1{most}")
        places = np.maximum(x - 1, 0).astype(np.int64)
        points[:, k] = factor.grid.middles(places) if factor.grid else (places + 0.5) / count
    return points


def note(coding: str) -> str:
    return f"The values were read as levels {coding}, and placed at the centres of equal cells."


def centres(values: Floats) -> Floats:
    """Level k of q, from 0, goes to (k + ½) / q. Levels such as −1 and 1 are one step apart."""
    low = values.min(axis=0)
    steps = values - low
    doubled = (low == -values.max(axis=0)) & (steps % 2 == 0).all(axis=0)
    steps = steps / np.where(doubled, 2, 1)
    return (steps + 0.5) / (steps.max(axis=0) + 1)
