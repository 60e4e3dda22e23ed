"""One queue of sliced work for all visitors.

Slices run one at a time, in turn: more threads would only fight the server for the cores. A slice
that overstays, such as a compile or a huge score, runs on while the queue moves. At its checkpoints
it ends if it was cancelled, and rejoins the queue if it is unwanted or another also overstays.
"""

import threading
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import partial
from time import monotonic
from typing import Any

from designlab.checkpoints import checking
from designlab.ui.server.memory import LIGHT_BYTES, Memory, give_back

PATIENCE = 0.06  # seconds before a slice counts as overstaying
THREADS = 8  # beside those that hold a slice that has rejoined the queue
SLICES_PER_OWNER = 2
_LOOK_AGAIN = 0.25  # seconds, for a task that is unwanted or waits for memory


@dataclass(frozen=True)
class Pause:
    """Yielded by work that wants to rest before its next slice."""

    seconds: float


class Cancelled(BaseException):
    """Raised at a checkpoint of work that nobody awaits any more."""


@dataclass(eq=False)
class Task:
    """A generator whose every `next` is a slice. `report` gets "item", "done" or "error"."""

    work: Generator[Any, None, None]
    report: Callable[[str, Any], None]
    owner: object = None
    wanted: Callable[[], bool] = lambda: True  # while false, the task waits
    bytes: int = 0  # about what it needs
    paused: bool = False
    cancelled: bool = False
    finished: bool = False
    due: float = 0.0
    resumed: threading.Event | None = None  # while a slice waits in the queue, half done


@dataclass
class Worker:
    memory: Memory = field(default_factory=Memory)
    _queue: deque[Task] = field(default_factory=deque)
    _running: dict[Task, float] = field(default_factory=dict)
    _changed: threading.Condition = field(default_factory=threading.Condition)
    _threads: int = 0

    def submit(self, task: Task) -> None:
        """A new task goes first, since someone is waiting to see that it began."""
        with self._changed:
            self._queue.appendleft(task)
            self.memory.enter(task)
            self._staff()

    def _staff(self) -> None:
        while self._threads < THREADS + sum(task.resumed is not None for task in self._queue):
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
                if task.due <= now and not (task.wanted() and self.memory.admits(task)):
                    task.due = now + _LOOK_AGAIN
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
                if task.resumed is not None:
                    task.resumed.set()
                    task.resumed = None
                    continue
                self._changed.notify()  # another thread now watches for this slice to overstay
            with checking(partial(self._check, task)):
                again = _run_slice(task)
            if not again and task.bytes > 4 * LIGHT_BYTES and self.memory.ahead_of(task) is None:
                give_back()
            with self._changed:
                del self._running[task]
                if again:
                    self._queue.append(task)
                else:
                    self.memory.leave(task)
            del task

    def _check(self, task: Task) -> None:
        """What a slice does at a checkpoint."""
        began = self._running[task]
        if not task.cancelled and (due := monotonic() - PATIENCE) > began:
            resumed = None
            with self._changed:
                outstayed = any(began < other < due for other in self._running.values())
                if outstayed or task.paused or not task.wanted():
                    resumed = task.resumed = threading.Event()
                    del self._running[task]
                    self._queue.append(task)
                    self._staff()
            if resumed is not None:
                resumed.wait()
        if task.cancelled:
            raise Cancelled


def _run_slice(task: Task) -> bool:
    if task.cancelled:
        task.work.close()
        return False
    try:
        item = next(task.work)
    except Cancelled:
        return False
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
