"""One queue of sliced work for all visitors.

Slices run one at a time, in turn: more threads would only fight the server for the cores. A slice
that overstays, such as a compile or a huge score, is left to finish while the queue moves on.
"""

import threading
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

PATIENCE = 0.06  # seconds before a slice counts as overstaying
THREADS = 8
SLICES_PER_OWNER = 2


@dataclass(frozen=True)
class Pause:
    """Yielded by work that wants to rest before its next slice."""

    seconds: float


@dataclass(eq=False)
class Task:
    """A generator whose every `next` is a slice. `report` gets "item", "done" or "error"."""

    work: Generator[Any, None, None]
    report: Callable[[str, Any], None]
    owner: object = None
    wanted: Callable[[], bool] = lambda: True  # while false, the task waits
    paused: bool = False
    cancelled: bool = False
    finished: bool = False
    due: float = 0.0


@dataclass
class Worker:
    _queue: deque[Task] = field(default_factory=deque)
    _running: dict[Task, float] = field(default_factory=dict)
    _changed: threading.Condition = field(default_factory=threading.Condition)
    _threads: int = 0

    def submit(self, task: Task) -> None:
        """A new task goes first, since someone is waiting to see that it began."""
        with self._changed:
            self._queue.appendleft(task)
            while self._threads < THREADS:
                threading.Thread(target=self._serve, daemon=True, name="designlab-worker").start()
                self._threads += 1
            self._changed.notify()

    def wake(self) -> None:
        with self._changed:
            self._changed.notify()

    def _take(self) -> tuple[Task | None, float | None]:
        """The next task to run, or else how long to wait before looking again."""
        now = monotonic()
        youngest = max(self._running.values(), default=0.0)
        if self._queue and now < youngest + PATIENCE:
            return None, youngest + PATIENCE - now
        busy, wait = [task.owner for task in self._running], None
        for task in self._queue:
            if not task.cancelled:
                if task.paused or busy.count(task.owner) >= SLICES_PER_OWNER:
                    continue
                if task.due <= now and not task.wanted():
                    task.due = now + 0.5
                if task.due > now:
                    wait = min(wait or 1.0, task.due - now)
                    continue
            self._queue.remove(task)
            return task, None
        return None, wait

    def _serve(self) -> None:
        while True:
            with self._changed:
                task, wait = self._take()
                if task is None:
                    self._changed.wait(wait)
                    continue
                self._running[task] = monotonic()
                self._changed.notify()  # another thread now watches for this slice to overstay
            again = _run_slice(task)
            with self._changed:
                del self._running[task]
                if again:
                    self._queue.append(task)
            del task


def _run_slice(task: Task) -> bool:
    if task.cancelled:
        task.work.close()
        return False
    try:
        item = next(task.work)
    except StopIteration:
        task.finished = True
        task.report("done", None)
    except Exception as error:
        task.finished = True
        task.report("error", error)
    else:
        if isinstance(item, Pause):
            task.due = monotonic() + item.seconds
        elif item is not None:
            task.report("item", item)
    return not task.finished


WORKER = Worker()
