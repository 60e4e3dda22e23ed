"""One budget for what all visitors hold and what their work needs. Large work queues for it."""

import ctypes
import gc
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

from designlab import limits

LIGHT_BYTES = 16 * 2**20  # work that needs less never waits
_BYTES_FOR_A_VALUE = 112  # measured: a search and its frames hold about fourteen copies
_PAIR_TABLES, _MOST_TABLED_RUNS = 3, 3000
_BETWEEN_COLLECTIONS = 3.0  # seconds; each holds up every visitor
_collected_at = 0.0


def bytes_for(n: int, p: int, pairs: bool = True) -> int:
    """About what work on a design of this size needs, with or without tables of its pairs."""
    return _BYTES_FOR_A_VALUE * n * p + pairs * 8 * _PAIR_TABLES * min(n, _MOST_TABLED_RUNS) ** 2


def bytes_to_emulate(n: int, adding: bool = False) -> int:
    """An emulator holds some n × n tables, and the choice of runs some of places by places."""
    runs = min(n, limits.MAX_EMULATED_RUNS)
    return 8 * (6 * runs**2 + 20 * min(runs, 600) ** 2) + adding * 120 * 2**20


def give_back() -> None:
    """Return freed memory to the system."""
    global _collected_at
    if monotonic() > _collected_at + _BETWEEN_COLLECTIONS:
        gc.collect()
        _collected_at = monotonic()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


@dataclass
class Memory:
    """Tasks are let in in the order of their coming. The worker's lock guards the two lists."""

    budget: int = limits.SERVER_BYTES
    held: dict[object, int] = field(default_factory=dict)  # by tab
    _working: list[Any] = field(default_factory=list)
    _waiting: list[Any] = field(default_factory=list)

    def enter(self, task: Any) -> None:
        if task.bytes > LIGHT_BYTES:
            self._waiting.append(task)

    def leave(self, task: Any) -> None:
        for tasks in (self._working, self._waiting):
            if task in tasks:
                tasks.remove(task)

    def _spare(self, task: Any) -> int:
        """What would be left beside the task, were no other at work."""
        return int(self.budget - sum(list(self.held.values())) - task.bytes)

    def admits(self, task: Any) -> bool:
        if task not in self._waiting:
            return True
        if task is not self._first():
            return False
        if self._spare(task) >= sum(other.bytes for other in self._working):
            self._waiting.remove(task)
            self._working.append(task)
            return True
        for other in self._working:  # a stopped search can be run again
            other.cancelled |= other.paused
        return False

    def _first(self) -> Any:
        present = (t for t in list(self._waiting) if not (t.paused or t.cancelled) and t.wanted())
        return next(present, None)

    def ahead_of(self, task: Any) -> int | None:
        """How many large tasks come before this one, if it has to wait."""
        waiting = list(self._waiting)
        return len(self._working) + waiting.index(task) if task in waiting else None

    def blocked(self) -> Any:
        """The next task, if only a tab that lets go of its designs can make room for it."""
        task = self._first()
        return task if task is not None and self._spare(task) < 0 else None
