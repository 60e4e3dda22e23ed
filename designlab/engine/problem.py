"""What a job must respect beyond its size: factors, constraints and runs already made."""

from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design
from designlab.factors.constraints import Constraint
from designlab.factors.region import Group, groups_of
from designlab.factors.space import Space, quantiles
from designlab.lazy import cached_property


@dataclass(frozen=True)
class Problem:
    space: Space
    constraints: tuple[Constraint, ...] = ()
    base: Design | None = None  # the design that is being extended

    @property
    def kept(self) -> int:
        return 0 if self.base is None else self.base.n

    @property
    def old_points(self) -> Floats:
        return np.empty((0, len(self.space))) if self.base is None else self.base.points

    @property
    def old_values(self) -> Floats:
        return self.old_points if self.base is None else self.base.table.values

    @property
    def last_run(self) -> int:
        """The highest run number ever used, so that a dropped run's number is not used again."""
        if self.base is None:
            return 0
        changes = self.base.recipe.get("changes", ())
        return max([int(self.base.runs.max()), *(r for c in changes for r in c.get("drop", ()))])

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.space, self.constraints)

    @property
    def constrained(self) -> set[int]:
        return {k for constraint in self.constraints for k in constraint.columns}

    @property
    def categorical(self) -> list[int]:
        return [k for k, factor in enumerate(self.space) if factor.is_categorical]

    @property
    def restricts_search(self) -> bool:
        """Whether a search cannot just make a Latin hypercube and leave the mapping till later."""
        return bool(self.constraints or self.kept or any(factor.count for factor in self.space))

    def values(self, points: Floats) -> Floats:
        return quantiles(self.space, points)
