"""An emulator over a plane of two factors, with the others held."""

from collections.abc import Mapping

import numpy as np

from designlab.analysis.region import constraints_of
from designlab.arrays import Bools, Floats
from designlab.emulation.emulator import Emulator
from designlab.factors.constraints import Constraint
from designlab.factors.region import feasible
from designlab.factors.space import Space


def _on_totals(
    values: Floats, space: Space, constraints: tuple[Constraint, ...], varied: set[int]
) -> Bools:
    """Move a mixture's other ingredients, as little as keeps its totals. Says where that works."""
    totals = [total for constraint in constraints for total in constraint.totals]
    if not totals:
        return np.ones(len(values), bool)
    matrix = np.zeros((len(totals), len(space)))
    for row, relation in zip(matrix, totals, strict=True):
        row[list(relation.columns)] = relation.coefficients
    bounds = np.array([relation.bound for relation in totals])
    free = [k for k in np.flatnonzero(matrix.any(axis=0)).tolist() if k not in varied]
    low, high = np.array([space[k].bounds for k in free]).reshape(-1, 2).T
    shares = np.linalg.pinv(matrix[:, free] * (high - low)).T * (high - low)
    values[:, free] += (bounds - values @ matrix.T) @ shares
    met = np.isclose(values @ matrix.T, bounds, 1e-9, 1e-9).all(axis=1)
    return np.asarray(met & ((values[:, free] >= low) & (values[:, free] <= high)).all(axis=1))


def section(fit: Emulator, held: Floats, grids: Mapping[int, Floats]) -> tuple[Floats, Floats]:
    """The mean and sd over grids of some factors' values. NaN is where no run may be."""
    space, constraints = fit.design.factors, constraints_of(fit.design)
    shape = next(iter(grids.values())).shape
    values = np.tile(held, (int(np.prod(shape)), 1))
    for k, grid in grids.items():
        values[:, k] = grid.ravel()
    allowed = _on_totals(values, space, constraints, set(grids))
    for k, condition in space.conditions.items():
        applies = condition.holds(values)
        allowed &= ~(applies & space[k].outside(values[:, k]))
        values[~applies, k] = space[k].idle_value
    if others := [constraint for constraint in constraints if not constraint.ingredients]:
        allowed &= feasible(others, values)
    found = np.full((2, len(values)), np.nan)
    if allowed.any():
        found[:, allowed] = fit.at(values[allowed])
    return found[0].reshape(shape), found[1].reshape(shape)
