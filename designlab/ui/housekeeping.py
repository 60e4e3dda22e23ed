"""Give a closed tab's memory back soon."""

import ctypes
import gc
from contextlib import suppress
from typing import Any
from weakref import WeakSet

from tornado.ioloop import PeriodicCallback

_LOOK_MILLISECONDS = 2000
_SESSIONS_PER_COLLECTION = 8


def _return_free_memory() -> None:
    with suppress(OSError, AttributeError, TypeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


class Housekeeper:
    """Bokeh keeps a session for a browser that may yet connect. Once one has left, none will:
    a page that loses its connection reloads."""

    def __init__(self) -> None:
        self._sessions: WeakSet[Any] = WeakSet()
        self._timer: PeriodicCallback | None = None
        self._ended = 0

    def watch(self, session: Any) -> None:
        """Call this on the server's thread, once the session's page has loaded."""
        self._sessions.add(session)
        if self._timer is None:
            self._timer = PeriodicCallback(self._look, _LOOK_MILLISECONDS)
            self._timer.start()

    def _look(self) -> None:
        for session in list(self._sessions):
            if session.destroyed:
                self._sessions.discard(session)
            elif not session.connection_count and not session.expiration_requested:
                session.request_expiration()
                self._ended += 1
        waiting = any(session.expiration_requested for session in self._sessions)
        if self._ended >= _SESSIONS_PER_COLLECTION * (1 + waiting) or (
            self._ended and not self._sessions
        ):
            self._ended = 0
            gc.collect()  # Panel waits for a quiet moment, which a class never gives it
            _return_free_memory()


HOUSEKEEPER = Housekeeper()
