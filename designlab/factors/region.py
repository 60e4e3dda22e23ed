"""The feasible region, and samples from it.

Constraints that share no factor are independent, so each such group is handled alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designlab.arrays import Bools, Floats
from designlab.errors import DesignError, listed, shown
from designlab.factors import machine
from designlab.factors.constraints import Constraint
from designlab.factors.factor import Factor
from designlab.factors.space import Space, quantiles
from designlab.lazy import cached_property

POOL = 4096  # points that stand for a group's region
_REJECTION_VALUES = 2_000_000  # coordinates drawn at random before the region is hunted instead
_KEPT = 0.2  # of the points, at each level of the hunt
_MOST_LEVELS = 45
_MOVES = 30


@dataclass(frozen=True)
class Sample:
    points: Floats  # about uniform on the region, in the group's own columns
    share: float  # of the whole box, estimated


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
        if (found := _explore(self)) is not None:
            return found
        needed = list(self.constraints)
        alone = next((c for c in needed if _explore(Group(self.space, (c,)), 16) is None), None)
        texts = listed((shown(c.text, 70) for c in ([alone] if alone else needed)), "and")
        raise DesignError(
            f"No run within the factors' ranges satisfies {texts}{'' if alone else ' together'}. "
            "Loosen the constraint or widen the ranges.",
            "constraints",
        )

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Feasible points, about uniform on the region."""
        pool = self.sample().points
        chosen = np.resize(rng.permutation(len(pool)), count)
        return _wander(self, pool[chosen], pool, 0.0, _MOVES, rng)[0]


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


def _wander(
    group: Group, points: Floats, guides: Floats, bound: float, moves: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Random steps that keep the violation within `bound`.

    A step follows the difference of two `guides`, so it fits a thin or slanted region.
    """
    points, violations = points.copy(), group.violations(points)
    count, width = points.shape
    for move in range(moves):
        size = 10 ** rng.uniform(-1.2, 0.0, (count, 1))
        step = size * np.subtract(*guides[rng.integers(len(guides), size=(2, count))])
        if move % 2:  # along one axis, which also frees points whose guides coincide
            step, axis = np.zeros_like(points), rng.integers(width, size=count)
            spread = guides.std(axis=0)[axis] if move % 6 != 5 else 10 ** rng.uniform(-3, 0, count)
            step[np.arange(count), axis] = 1.5 * spread * rng.normal(size=count)
        trial = points + step
        inside = np.flatnonzero(((trial > 0) & (trial < 1)).all(axis=1))
        found = group.violations(trial[inside])
        taken = inside[found <= bound]
        points[taken], violations[taken] = trial[taken], found[found <= bound]
    return points, violations


@lru_cache(maxsize=32)
def _explore(group: Group, thrift: int = 1) -> Sample | None:
    """Sample by rejection, and if that finds little, by subset simulation (Au and Beck, 2001)."""
    rng, width = np.random.default_rng(0), len(group.columns)
    kept: list[Floats] = []
    drawn = 0
    while drawn * width < _REJECTION_VALUES // thrift and sum(map(len, kept)) < 4 * POOL:
        points = rng.random((4 * POOL, width))
        violations = group.violations(points)
        kept.append(points[violations == 0])
        drawn += len(points)
    found = np.vstack(kept)
    if len(found) >= 100:
        return Sample(found[:POOL], len(found) / drawn)
    size, share, bound = max(min(POOL, 40_000 // width) // thrift, 256), 1.0, np.inf
    for _ in range(_MOST_LEVELS):
        lower = violations[violations < bound]
        if not len(lower):
            break
        bound = float(min(np.quantile(violations, _KEPT, method="lower"), lower.max()))
        survivors = points[violations <= bound]
        share *= len(survivors) / len(points)
        start = survivors[rng.integers(len(survivors), size=size)]
        points, violations = _wander(group, start, survivors, bound, _MOVES, rng)
        if bound == 0:
            return Sample(points, share)
    return Sample(found, len(found) / drawn) if len(found) else None
