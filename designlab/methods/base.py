"""What a method is, what it is given and what it gives back."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion
from designlab.lazy import cached_property
from designlab.methods.pace import Pace
from designlab.methods.setting import Setting
from designlab.options import Option

FAMILIES = (
    "Recommended",
    "Plain",
    "Searches",
    "Distance constructions",
    "Array-based",
    "Orthogonal",
    "Sequences",
    "Uniform",
)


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
    setting: Setting | None = None  # if it has old runs, n includes them

    @cached_property
    def rng(self) -> np.random.Generator:
        entropy, *branch = self.seed
        return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=branch))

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


@dataclass(frozen=True)
class Search:
    """How a method uses a criterion. An iteration is one candidate design tried.

    `criterion` is the default; with None, the method only searches when it is given one.
    """

    criterion: str | None
    default_iterations: Callable[[int, int, Criterion], int]
    only: tuple[str, ...] = ()  # the criteria that it can serve, if not all
    iterations_for: Callable[[Job, float], int] | None = None  # replaces timing a trial run


def _any_size(n: int, p: int, options: Mapping[str, Any]) -> None:
    return None


@dataclass(frozen=True, eq=False, repr=False)
class Method:
    """A way to make designs.

    `check` refuses a size or options at once, before any work. `random` says whether the seed
    matters. `latin` promises a Latin hypercube at the default options.
    """

    key: str
    title: str
    summary: str
    family: str
    reference: str
    build: Callable[[Job], Progress | Iterable[Progress]]
    options: tuple[Option, ...] = ()
    search: Search | None = None
    check: Callable[[int, int, Mapping[str, Any]], None] = _any_size
    random: Callable[[Mapping[str, Any]], bool] = lambda options: True
    latin: bool = False
    example: tuple[int, int] = (16, 3)  # a size (n, p) that exists
    note: str = ""  # for the manual: limits, and what was reconstructed without the paper

    def __repr__(self) -> str:
        return f"<Method {self.key}: {self.summary}>"

    def steps(self, job: Job) -> Iterable[Progress]:
        result = self.build(job)
        return [result] if isinstance(result, Progress) else result
