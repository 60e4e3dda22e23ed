"""Conditional factors: stratified over the runs to which they apply, which no swap changes."""

import numpy as np

from designlab.arrays import Floats
from designlab.engine.problem import Problem
from designlab.engine.slicing import sliced_order
from designlab.engine.strata import balanced, spare_strata
from designlab.factors import machine
from designlab.factors.space import applying
from designlab.maths.cells import place, ranks


def _marginal(problem: Problem, k: int) -> Floats:
    """The factor's sorted coordinates in the part of the region where it applies."""
    for group in problem.groups:
        if k in group.columns:
            own, points = group.columns.index(k), group.sample().points
            if (applies := applying(group.factors, group.values(points))[:, own]).any():
                return np.sort(points[applies, own])
    return np.array([0.0, 1.0])


def stratified(problem: Problem, new: Floats, centered: bool, rng: np.random.Generator) -> Floats:
    """The new runs, with each such factor moved by rank to its empty strata where feasible."""
    for k, condition in problem.space.conditions.items():
        factor, runs = problem.space[k], np.flatnonzero(condition.holds(problem.values(new)))
        if not len(runs) or (factor.count and k in problem.constrained):
            continue
        before, marginal = condition.holds(problem.old_values), _marginal(problem, k)
        grid = np.linspace(0, 1, len(marginal))
        old = np.interp(problem.old_points[before, k], marginal, grid)
        cells = spare_strata(old, len(runs), rng)[ranks(new[runs, k])]
        shares = place(cells, len(old) + len(runs), None if centered or problem.slices > 1 else rng)
        if problem.slices > 1:
            slices = problem.new_slices(new)[runs]
            shares = shares[sliced_order(shares, slices, old, problem.old_slices[before], rng)]
        trial, unit = new.copy(), np.interp(shares, grid, marginal)
        trial[runs, k] = balanced(factor, problem.old_values[before, k], unit)
        new = np.where(problem.allows(trial)[:, None], trial, new)
    return new


def with_conditions_kept(problem: Problem, program: Floats, runs: Floats) -> tuple[Floats, Floats]:
    """The rules' program and rows of values, with each run held to its side of every condition."""
    for condition in problem.space.conditions.values():
        if condition.controllers - set(problem.held):
            # An excess of 0 holds, so the sides part just above it.
            steps = (machine.PUSH, 1e-300), (machine.SUBTRACT, 0), (machine.LOAD, runs.shape[1])
            ending = (machine.MULTIPLY, 0), (machine.AND, 0)
            program = np.vstack([program, condition.program, steps, ending])
            runs = np.column_stack([runs, np.where(condition.holds(runs), 1.0, -1.0)])
    return program, runs
