"""The feasible region, and samples from it.

Constraints that share no factor are independent, so each such group is handled alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.errors import DesignError, listed, shown
from designlab.factors import machine
from designlab.factors.constraints import Constraint
from designlab.factors.exploration import THRIFT, Sample, even_points, explore
from designlab.factors.factor import Factor
from designlab.factors.space import Space, quantiles
from designlab.lazy import cached_property
from designlab.maths.cells import cells_of

_MOST_HUNTED = 4096  # combinations of levels, up to which those that a sample lacks are sought
_MOST_HUNTS = 8


@dataclass(frozen=True)
class Combinations:
    """The combinations of some factors' levels that a group's constraints allow."""

    places: tuple[int, ...]  # of those factors, among the group's columns
    levels: Ints  # a row for each, counted from 0
    shares: Floats  # of the region
    points: Floats  # feasible ones, in the group's own columns
    which: Ints  # each point's combination


@dataclass(frozen=True)
class Group:
    """Constraints that are linked through their factors."""

    space: Space
    constraints: tuple[Constraint, ...]

    @cached_property
    def columns(self) -> list[int]:
        return sorted({k for constraint in self.constraints for k in constraint.columns})

    @cached_property
    def factors(self) -> list[Factor]:
        return [self.space[k] for k in self.columns]

    @cached_property
    def program(self) -> Floats:
        """For rows that hold the group's own columns alone."""
        program = joined(self.constraints)
        loads = program[:, 0] == machine.LOAD
        program[loads, 1] = np.searchsorted(self.columns, program[loads, 1])
        return program

    def values(self, points: Floats) -> Floats:
        return quantiles(self.factors, points)

    def violations(self, points: Floats) -> Floats:
        return machine.violations(self.program, self.values(points))

    def sample(self) -> Sample:
        """The same sample every time, or a refusal if the region is empty."""
        if (found := _sample(self)) is not None:
            return found
        needed = list(self.constraints)
        singles = (Group(self.space, (constraint,)) for constraint in needed)
        empty = (g for g in singles if explore(g.violations, g.columns, THRIFT) is None)
        alone = next((group.constraints[0] for group in empty), None)
        texts = listed((shown(c.text, 70) for c in ([alone] if alone else needed)), "and")
        raise DesignError(
            f"No run within the factors' ranges satisfies {texts}{'' if alone else ' together'}. "
            "Loosen the constraint or widen the ranges.",
            "constraints",
        )

    def combinations(self, columns: Sequence[int]) -> Combinations:
        """Of the levels of those of these columns that are the group's."""
        if places := tuple(i for i, k in enumerate(self.columns) if k in columns):
            return _combinations(self, places)
        points = self.sample().points
        return Combinations(
            (), np.empty((1, 0), int), np.ones(1), points, np.zeros(len(points), int)
        )

    @cached_property
    def _marginals(self) -> tuple[Floats, Floats]:
        """Probabilities, and each factor's quantiles at them."""
        ordered = np.sort(self.sample().points, axis=0)
        return np.linspace(0, 1, len(ordered)), np.ascontiguousarray(ordered.T)

    def quantiles(self, shares: Floats) -> Floats:
        """The coordinates below which these shares of the region lie, factor by factor."""
        grid, table = self._marginals
        return np.column_stack(
            [np.interp(u, grid, x) for u, x in zip(shares.T, table, strict=True)]
        )

    def shares_below(self, points: Floats) -> Floats:
        grid, table = self._marginals
        return np.column_stack(
            [np.interp(u, x, grid) for u, x in zip(points.T, table, strict=True)]
        )


def joined(constraints: Sequence[Constraint]) -> Floats:
    """One program that sums the constraints' violations."""
    steps = [step for c in constraints for step in (*c.program, (machine.ADD, 0))]
    return np.array([(machine.PUSH, 0), *steps], float)


def feasible(constraints: Sequence[Constraint], values: Floats) -> Bools:
    return machine.violations(joined(constraints), values) == 0


def groups_of(space: Space, constraints: Sequence[Constraint]) -> list[Group]:
    groups: list[Group] = []
    for constraint in constraints:
        linked = [g for g in groups if constraint.columns & set(g.columns)]
        merged = (*(c for group in linked for c in group.constraints), constraint)
        groups = [*(g for g in groups if g not in linked), Group(space, merged)]
    return groups


def feasible_share(space: Space, constraints: Sequence[Constraint]) -> float:
    """An estimate of the share of the unit cube that is feasible."""
    return float(np.prod([group.sample().share for group in groups_of(space, constraints)]))


def even_sample(space: Space, constraints: Sequence[Constraint], count: int) -> Floats:
    """The same `count` points every time, spread evenly over the whole feasible region."""
    points = even_points(range(len(space)), 0, count)
    for group in groups_of(space, constraints):
        pool = group.sample().points
        points[:, group.columns] = pool[np.arange(count) % len(pool)]
    return points


@lru_cache(maxsize=32)
def _sample(group: Group) -> Sample | None:
    return explore(group.violations, group.columns)


@lru_cache(maxsize=32)
def _combinations(group: Group, places: tuple[int, ...]) -> Combinations:
    """Those in the group's sample, and then any rarer ones that a hunt for the rest can find."""

    def levels(points: Floats) -> Ints:
        columns = [cells_of(points[:, k], group.factors[k].count) for k in places]
        return np.column_stack(columns)

    def among_the_missing(points: Floats) -> Floats:
        is_known = known[np.ravel_multi_index(tuple(levels(points).T), counts)]
        return np.where(is_known, machine.UNDEFINED, group.violations(points))

    whole, counts = group.sample(), tuple(group.factors[k].count for k in places)
    points, weights = whole.points, np.full(len(whole.points), 1 / len(whole.points))
    for _ in range(_MOST_HUNTS if math.prod(counts) <= _MOST_HUNTED else 0):
        known = np.zeros(math.prod(counts), bool)
        known[np.ravel_multi_index(tuple(levels(points).T), counts)] = True
        rare = None if known.all() else explore(among_the_missing, group.columns, THRIFT)
        if rare is None:
            break
        each = rare.share / whole.share / len(rare.points)
        points = np.vstack([points, rare.points])
        weights = np.append(weights, np.full(len(rare.points), each))
    found, which = np.unique(levels(points), axis=0, return_inverse=True)
    which = which.ravel()
    return Combinations(places, found, np.bincount(which, weights) / weights.sum(), points, which)
