"""What a simulator returned for each run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.errors import DesignError, counted, first_few, listed, shown, unknown

DONE, PENDING, FAILED = "done", "pending", "failed"
TRAINING, VALIDATION = "training", "validation"  # a run's roles
FRAME_MARK = "designlab_failed"  # in a DataFrame's attrs: which of its NaNs are failed runs
_MOST_NAMED = 10


@dataclass(frozen=True, eq=False)
class Results:
    """A row for each run and a column for each response. A value is NaN until it is done."""

    names: tuple[str, ...]
    values: Floats
    failed: Bools

    def __post_init__(self) -> None:
        self.values.flags.writeable = self.failed.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (self.names, self.values, self.failed)

    @classmethod
    def awaited(cls, n: int) -> "Results":
        return cls((), np.empty((n, 0)), np.empty((n, 0), bool))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> "Results":
        return Results(self.names, self.values[rows], self.failed[rows])

    def under(self, names: Sequence[str]) -> "Results":
        """With these responses, of which any new ones are pending."""
        values, failed = np.full(shape := (len(self), len(names)), np.nan), np.zeros(shape, bool)
        own = {name: k for k, name in enumerate(self.names)}
        for k, name in enumerate(names):
            if name in own:
                values[:, k], failed[:, k] = self.values[:, own[name]], self.failed[:, own[name]]
        return Results(tuple(names), values, failed)

    def followed_by(self, more: "Results") -> "Results":
        more = more.under(self.names)
        return Results(
            self.names, np.vstack([self.values, more.values]), np.vstack([self.failed, more.failed])
        )

    @property
    def known(self) -> Bools:
        return self.failed | ~np.isnan(self.values)

    @property
    def status(self) -> np.ndarray:
        """A run has failed if any response has, and is done when all are."""
        done = self.known.all(axis=1) & bool(self.names)
        return np.select([self.failed.any(axis=1), done], [FAILED, DONE], PENDING)

    @property
    def pending(self) -> Bools:
        """Which runs have that status."""
        return np.asarray(self.status == PENDING)

    @property
    def summary(self) -> str:
        status = self.status
        counts = {word: int((status == word).sum()) for word in (DONE, PENDING, FAILED)}
        return listed((f"{count:,} {word}" for word, count in counts.items() if count), "and")

    def cells(self, k: int) -> list[float | str]:
        """A response as files hold it: a number, nothing, or the word for a failure."""
        pairs = zip(self.values[:, k].tolist(), self.failed[:, k].tolist(), strict=True)
        return [FAILED if failed else x if x == x else "" for x, failed in pairs]

    def place_of(self, response: Any, field: str = "response") -> int:
        """None stands for the only response."""
        if not self.names:
            raise DesignError("The design has no results yet. Attach them first.", field)
        if response is None and len(self.names) > 1:
            raise DesignError(f"Name the response: {listed(map(shown, self.names[:30]))}.", field)
        if response is not None and not (isinstance(response, str) and response in self.names):
            raise unknown("response", response, self.names, field)
        return 0 if response is None else self.names.index(response)


def runs_in_words(runs: Iterable[int | str]) -> str:
    """Such as 'runs 3, 7 and 12'. A long list is cut short."""
    numbers = list(runs)
    return f"run{'s' * (len(numbers) > 1)} {first_few(numbers, _MOST_NAMED)}"


def _changes(old: Results, new: Results, changed: Bools, runs: Ints) -> str:
    def word(results: Results, row: int, k: int) -> str:
        return FAILED if results.failed[row, k] else f"{results.values[row, k]:.12g}"

    places = np.argwhere(changed)
    words = [
        f"{shown(old.names[k])} of run {runs[row]} from {word(old, row, k)} to {word(new, row, k)}"
        for row, k in places[:3]
    ]
    rest = np.unique(runs[places[3:, 0]]).tolist()
    return listed(words + [f"more in {runs_in_words(rest)}"] * bool(rest), "and")


def merged(stored: Results, new: Results, runs: Ints, replace: bool) -> tuple[Results, list[str]]:
    """Both together, and what to say of any that gave way. A pending cell erases nothing."""
    names = list(dict.fromkeys((*stored.names, *new.names)))
    old, new = stored.under(names), new.under(names)
    same = np.isclose(old.values, new.values, 1e-14, 0)  # a spreadsheet keeps 15 digits
    changed = ~np.isnan(old.values) & new.known & ~same
    notes = []
    if changed.any():
        count, words = (
            counted(int(changed.sum()), "stored result"),
            _changes(old, new, changed, runs),
        )
        if not replace:
            message = f"That would replace {count}: {words}. To allow it, set replace."
            raise DesignError(message, "replace", [{"replace": True}])
        notes.append(f"Replaced {count}: {words}.")
    if mended := runs[(old.failed & ~np.isnan(new.values)).any(axis=1)].tolist():
        notes.append(f"A result has replaced the failure of {runs_in_words(mended)}.")
    taken = new.known & ~same
    values, failed = (
        np.where(taken, new.values, old.values),
        np.where(taken, new.failed, old.failed),
    )
    return Results(tuple(names), values, failed), notes
