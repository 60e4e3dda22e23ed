"""A tab's work on the worker. Each update says what it needs, and the rest is cancelled.

A job is found by what it was asked for, so a result can never be taken for another's.
"""

import logging
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

from designlab.errors import DesignError
from designlab.experiments.stages import Stage
from designlab.ui.server.worker import Task, Worker

log = logging.getLogger("designlab")

Work = Generator[Any, None, None]


def explained(error: BaseException) -> DesignError:
    """A refusal as it is, or an apology for a fault, which is also logged."""
    if isinstance(error, DesignError):
        return DesignError(str(error), error.field, error.fixes)  # without its frames' arrays
    log.error("Unexpected error", exc_info=error)
    name = type(error).__name__
    return DesignError(f"Something went wrong ({name}). The server's log has the details.")


def _sliced(work: Callable[[], Any]) -> Work:
    """Work that is no generator has a single slice."""
    result = work()
    yield from result if isinstance(result, Generator) else [result]


@dataclass(eq=False)
class Job:
    """`value` is the last thing that its work yielded. A `Stage` also gives the share done."""

    key: Any
    label: str
    lasting: bool  # once it has ended, it is kept while its view is closed
    task: Task = field(init=False)
    began: float = field(default_factory=monotonic)
    value: Any = None
    share: float = 0.0
    done: bool = False
    error: DesignError | None = None
    stopped: bool = False
    _news: dict[str, Any] = field(default_factory=dict)  # replaced whole by the worker

    @property
    def busy(self) -> bool:
        return not (self.done or self.error or self.stopped)

    @property
    def result(self) -> Any:
        """The value once it is complete, or else None. Raises what the work raised."""
        if self.error is not None:
            raise explained(self.error)
        return self.value if self.done else None


class Jobs:
    def __init__(
        self, worker: Worker, wake: Callable[[bool], None], present: Callable[[], bool]
    ) -> None:
        """The worker calls `wake` when there is news, with whether it is worth showing at once."""
        self.worker, self._wake, self._present = worker, wake, present
        self._jobs: dict[str, Job] = {}
        self.needed: dict[str, Job] = {}

    def begin(self) -> None:
        """Take in the news. Jobs then stand still until the next update."""
        self.needed = {}
        for job in self._jobs.values():
            if not job.stopped:
                vars(job).update(job._news)

    def end(self) -> None:
        for slot, job in list(self._jobs.items()):
            if slot not in self.needed and (job.busy or not job.lasting):
                self.forget(slot)

    def get(self, slot: str) -> Job | None:
        return self._jobs.get(slot)

    def need(
        self,
        slot: str,
        key: Any,
        work: Callable[[], Any],
        label: str = "",
        bytes: int = 0,
        lasting: bool = False,
    ) -> Job:
        """The job for `key`. It starts now unless the slot holds it already."""
        job = self._jobs.get(slot)
        if job is None or job.key != key or (job.busy and job.task.cancelled):
            self.forget(slot)
            job = Job(key, label, lasting)
            job.task = Task(_sliced(work), self._reporter(job), self, self._present, bytes)
            self._jobs[slot] = job
            self.worker.submit(job.task)
        elif job.task.paused:
            job.task.paused = False
            self.worker.wake()
        self.needed[slot] = job
        return job

    def _reporter(self, job: Job) -> Callable[[str, Any], None]:
        def report(kind: str, value: Any) -> None:
            if job.task.cancelled:
                return
            news: dict[str, Any] = {"value": value}
            if kind != "item":
                news = {"done": True} if kind == "done" else {"error": explained(value)}
            elif isinstance(value, Stage):
                news = {"share": value.share}
                news |= {} if value.result is None else {"value": value.result}
            first = "value" in news and "value" not in job._news
            job._news = job._news | news
            self._wake(first or kind != "item")

        return report

    def hold(self, slot: str) -> None:
        """Keep a job where it is, in case it is needed again."""
        job = self._jobs[slot]
        job.task.paused = True
        self.needed[slot] = job

    def stop(self, slot: str) -> None:
        """End a job, and keep what it has found."""
        if (job := self._jobs.get(slot)) and job.busy:
            job.stopped = job.task.cancelled = True
            self.worker.wake()

    def forget(self, slot: str) -> None:
        if job := self._jobs.pop(slot, None):
            self.needed.pop(slot, None)
            job.task.cancelled = True
            job.value, job.key, job._news = None, None, {}  # the job and its task are a cycle
            self.worker.wake()

    def close(self) -> None:
        for slot in list(self._jobs):
            self.forget(slot)
