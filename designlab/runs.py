"""A design's table of runs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.errors import DesignError


@dataclass(frozen=True, eq=False)
class RunTable:
    """A row for each run. The columns are read-only."""

    points: Floats  # in the unit cube
    values: Floats  # physical; kept, since a value need not survive a trip to the cube and back
    runs: Ints
    batches: Ints
    slices: Ints

    def __post_init__(self) -> None:
        for column in vars(self).values():
            column.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return RunTable, tuple(vars(self).values())  # a copy of an array is writable

    def rows(self, chosen: Any) -> "RunTable":
        return RunTable(*(column[chosen] for column in vars(self).values()))

    def followed_by(self, more: "RunTable") -> "RunTable":
        return RunTable(
            *map(np.concatenate, zip(*(vars(t).values() for t in (self, more)), strict=True))
        )

    @property
    def numbering(self) -> dict[str, Ints]:
        """The columns that hold whatever the factors are."""
        return {"runs": self.runs, "batches": self.batches, "slices": self.slices}

    @property
    def is_sliced(self) -> bool:
        return bool((self.slices != 1).any())


def run_table(
    points: Floats, values: Floats, runs: Any = None, batches: Any = None, slices: Any = None
) -> RunTable:
    """A checked table. By default its runs count from 1, in one batch and one slice."""
    n = len(points)
    if values.shape != points.shape:
        raise DesignError("The design's values and points differ in shape.")
    numbers = np.arange(1, n + 1) if runs is None else _numbers(runs, n, "runs")
    if (np.diff(numbers) <= 0).any() and len(np.unique(numbers)) < n:
        raise DesignError("Two runs have the same number.", "runs")
    groups = (
        np.ones(n, np.int64) if given is None else _numbers(given, n, name)
        for name, given in (("batches", batches), ("slices", slices))
    )
    return RunTable(points, values, numbers, *groups)


def _numbers(given: Any, n: int, name: str) -> Ints:
    numbers = np.array(given)
    if numbers.shape != (n,) or numbers.dtype.kind not in "iu" or numbers.min() < 0:
        raise DesignError(f"{name} needs a whole number, 0 or more, for each run.", name)
    return numbers.astype(np.int64)
