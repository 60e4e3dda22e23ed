"""A design's table of runs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.errors import DesignError
from designlab.results import Results


@dataclass(frozen=True, eq=False)
class RunTable:
    """A row for each run. The columns are read-only."""

    points: Floats  # in the unit cube
    values: Floats  # physical; kept, since a value need not survive a trip to the cube and back
    runs: Ints
    batches: Ints
    slices: Ints
    validation: Bools  # which runs are kept out of an emulator's fit
    results: Results

    def __post_init__(self) -> None:
        for column in self._arrays:
            column.flags.writeable = False

    @property
    def _arrays(self) -> list[Any]:
        return [column for column in vars(self).values() if column is not self.results]

    def __reduce__(self) -> tuple[Any, ...]:
        return RunTable, tuple(vars(self).values())  # a copy of an array is writable

    def rows(self, chosen: Any) -> "RunTable":
        return RunTable(*(column[chosen] for column in vars(self).values()))

    def followed_by(self, more: "RunTable") -> "RunTable":
        columns: list[Any] = [*map(np.concatenate, zip(self._arrays, more._arrays, strict=True))]
        columns.append(self.results.followed_by(more.results))
        return RunTable(*columns)

    @property
    def record(self) -> dict[str, Any]:
        """The columns that hold whatever the factors are."""
        return {k: column for k, column in vars(self).items() if k not in ("points", "values")}

    @property
    def is_sliced(self) -> bool:
        return bool((self.slices != 1).any())


def run_table(
    points: Floats,
    values: Floats,
    runs: Any = None,
    batches: Any = None,
    slices: Any = None,
    validation: Bools | None = None,
    results: Results | None = None,
) -> RunTable:
    """A checked table. By default its runs are pending, and count from 1 in one batch."""
    n = len(points)
    if values.shape != points.shape:
        raise DesignError("The design's values and points differ in shape.")
    numbers = np.arange(1, n + 1) if runs is None else _numbers(runs, n, "runs")
    if (np.diff(numbers) <= 0).any() and len(np.unique(numbers)) < n:
        raise DesignError("Two runs have the same number.", "runs")
    batches, slices = (
        np.ones(n, np.int64) if given is None else _numbers(given, n, name)
        for name, given in (("batches", batches), ("slices", slices))
    )
    held_out = np.zeros(n, bool) if validation is None else np.array(validation, bool)
    results = Results.awaited(n) if results is None else results
    if held_out.shape != (n,) or len(results) != n:
        raise DesignError("The design needs a role and a row of results for each run.")
    return RunTable(points, values, numbers, batches, slices, held_out, results)


def _numbers(given: Any, n: int, name: str) -> Ints:
    numbers = np.array(given)
    if numbers.shape != (n,) or numbers.dtype.kind not in "iu" or numbers.min() < 0:
        raise DesignError(f"{name} needs a whole number, 0 or more, for each run.", name)
    return numbers.astype(np.int64)
