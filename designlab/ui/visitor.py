"""One browser tab's link to the worker: results come back on the server's own thread."""

import logging
import threading
from collections.abc import Callable, Generator
from functools import partial
from typing import Any

import panel as pn
from panel.io.state import set_curdoc
from tornado.ioloop import IOLoop

from designlab.errors import DesignError
from designlab.ui.crowd import CROWD
from designlab.ui.housekeeping import HOUSEKEEPER
from designlab.ui.worker import WORKER, Task

log = logging.getLogger("designlab")

Handler = Callable[[Any], None]


def explain(error: BaseException) -> str:
    """A refusal's own words, or an apology for a fault, which is also logged."""
    if isinstance(error, DesignError):
        return str(error)
    log.error("Unexpected error", exc_info=error)
    return f"Something went wrong ({type(error).__name__}). The server's log has the details."


class Visitor:
    def __init__(self) -> None:
        CROWD.note_arrival()
        self._document = pn.state.curdoc
        self._context = self._document.session_context
        self._loop = IOLoop.current()
        self._tasks: dict[object, Task] = {}
        self._mail: dict[Task, dict[str, tuple[Handler, Any]]] = {}
        self._lock = threading.Lock()
        self._closed = self._loaded = False
        self._most_values = 0
        # A change that reaches the browser while it is still loading the page can be lost.
        pn.state.onload(self._load)
        self._document.on_session_destroyed(lambda _: self._close())

    def _load(self) -> None:
        CROWD.note_arrival()
        if session := getattr(self._context, "session", None):
            HOUSEKEEPER.watch(session)
        with self._lock:
            self._loaded = True
        self._deliver()

    def note_size(self, values: int) -> None:
        self._most_values = max(self._most_values, values)

    def when_loaded(self, action: Callable[[], None]) -> None:
        pn.state.onload(action)

    def _connected(self) -> bool:
        # Panel reports a closed tab some 20 s late, so work looks at the socket itself.
        session = getattr(self._context, "session", None)
        return session is None or session.connection_count > 0

    def start(
        self,
        slot: object,
        work: Generator[Any, None, None],
        on_item: Handler,
        on_error: Callable[[BaseException], None],
        on_done: Callable[[], None] | None = None,
    ) -> Task:
        """Run `work` in slices, in place of whatever held `slot`. Late items are dropped."""

        def handle(kind: str, value: Any) -> None:
            try:
                if kind == "item":
                    on_item(value)
                elif kind == "done" and on_done is not None:
                    on_done()
            except Exception as error:  # the rest of the mail must still be delivered
                kind, value, task.cancelled = "error", error, True
            if kind == "error":
                on_error(value)

        def report(kind: str, value: Any) -> None:
            with self._lock:
                if self._closed or task.cancelled:
                    return
                first = not self._mail
                self._mail.setdefault(task, {})[kind] = partial(handle, kind), value
                if first and self._loaded:
                    self._loop.add_callback(self._ask_for_delivery)

        self.cancel(slot)
        task = self._tasks[slot] = Task(work, report, self, self._connected)
        WORKER.submit(task)
        return task

    def compute(
        self,
        slot: object,
        function: Callable[[], Any],
        on_result: Handler,
        on_error: Callable[[BaseException], None],
    ) -> None:
        """`start` for work that has a single slice."""
        self.start(slot, (function() for _ in range(1)), on_result, on_error)

    def cancel(self, slot: object) -> None:
        if task := self._tasks.pop(slot, None):
            task.cancelled = True
            WORKER.wake()

    def later(self, seconds: float, action: Callable[[], None]) -> None:
        def act() -> None:
            if not self._loaded:
                self.later(seconds, action)
                return
            with set_curdoc(self._document):
                action()

        self._document.add_timeout_callback(act, seconds * 1000)

    def _ask_for_delivery(self) -> None:
        """On the server's thread: a document that holds its events can lose another's callback."""
        if not self._closed:
            self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        with self._lock:
            mail, self._mail = self._mail, {}
        with set_curdoc(self._document), pn.io.hold(self._document):
            for task, letters in mail.items():
                for handler, value in letters.values():
                    if not task.cancelled:
                        handler(value)

    def _close(self) -> None:
        with self._lock:
            self._closed = True
            self._mail.clear()
        for slot in list(self._tasks):
            self.cancel(slot)
        HOUSEKEEPER.note_destroyed(self._most_values)
