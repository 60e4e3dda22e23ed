"""Three of a mixture's ingredients, each as its share of their sum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from designlab.analysis.region import constraints_of
from designlab.arrays import Floats
from designlab.design import Design
from designlab.factors.region import even_sample, groups_of
from designlab.factors.space import quantiles

_SAMPLE = 20_000
_MOST_LINES = 6  # across the triangle


@dataclass(frozen=True)
class Blends:
    """The triangle holds the shares from `least`, in `steps` of `spacing`."""

    names: list[str]
    values: Floats
    runs: Floats  # shares
    outline: Floats  # of the feasible ones; empty unless they make a polygon
    least: Floats
    spacing: float
    steps: int


def _shares(values: Floats) -> Floats:
    totals = values.sum(axis=1, keepdims=True)
    return np.divide(values, totals, out=np.full(values.shape, np.nan), where=totals > 0)


def _hull(shares: Floats) -> Floats:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return shares[ConvexHull(shares[:, :2]).vertices]
    except QhullError:  # they lie along a line
        return shares[:0]


def blends_of(design: Design, columns: Sequence[int]) -> Blends:
    """An ingredient that can be negative counts from its low."""
    space, constraints, three = design.factors, constraints_of(design), list(columns)
    floor = np.minimum([space[k].bounds[0] for k in three], 0.0)
    values = design.table.values[:, three]
    sample = _shares(quantiles(space, even_sample(space, constraints, _SAMPLE))[:, three] - floor)
    runs = _shares(values - floor)
    every = np.vstack([sample, runs])
    every = every[np.isfinite(every).all(axis=1)]
    lowest = every.min(axis=0)
    power = 10.0 ** math.floor(math.log10(max(1 - lowest.sum(), 1e-9) / _MOST_LINES))
    for spacing in (power * neat for neat in (1, 2, 5, 10, 20)):
        least = np.floor(lowest / spacing + 1e-9) * spacing
        if (steps := max(round((1 - least.sum()) / spacing), 1)) <= _MOST_LINES + 2:
            break
    groups = [group for group in groups_of(space, constraints) if {*three} & {*group.columns}]
    outline = _hull(every) if all(group.is_polytope for group in groups) else every[:0]
    return Blends([space[k].name for k in three], values, runs, outline, least, spacing, steps)
