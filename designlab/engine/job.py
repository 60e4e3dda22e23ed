"""What a method is given, and what it gives back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion
from designlab.engine.pace import Pace
from designlab.engine.problem import Problem
from designlab.lazy import cached_property


@dataclass(frozen=True)
class Job:
    """One checked piece of work for a method."""

    n: int
    p: int
    options: Mapping[str, Any]
    seed: tuple[int, ...] = (0,)
    criterion: Criterion | None = None
    iterations: int = 0
    pace: Pace = field(default_factory=Pace)
    problem: Problem | None = None  # if it has old runs, n includes them

    @cached_property
    def rng(self) -> np.random.Generator:
        entropy, *branch = self.seed
        return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=branch))

    @property
    def restricted(self) -> Problem | None:
        """The problem, if it asks for more than a Latin hypercube."""
        return self.problem if self.problem and self.problem.restricts_search else None

    @property
    def goal(self) -> Criterion:
        """The criterion of a search, which always has one."""
        assert self.criterion is not None
        return self.criterion


@dataclass(frozen=True)
class Progress:
    """The best design so far. A construction gives one; a search gives one after each slice."""

    points: Floats
    description: str = ""
    warnings: tuple[str, ...] = ()
    structure: Mapping[str, Any] = field(default_factory=dict)
    iteration: int = 0
    value: float = math.nan  # of the design that the search is at
    best: float = math.nan  # of `points`
    history: Floats | None = None  # rows of design.HISTORY_FIELDS
    finished: bool = False  # the search ended by itself, with budget to spare
