"""Give a closed tab's memory back soon."""

import ctypes
import gc
from contextlib import suppress
from typing import Any
from weakref import WeakSet

from tornado.ioloop import PeriodicCallback

_LOOK_MILLISECONDS = 2000
_SESSIONS_PER_COLLECTION = 8
_LARGE_DESIGN_VALUES = 2**19  # a search and its frames hold a dozen copies: 50 MB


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
        self._urgent = False

    def note_destroyed(self, largest_design_values: int) -> None:
        """A session that held a large design does not wait for others to end."""
        self._urgent |= largest_design_values >= _LARGE_DESIGN_VALUES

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
        enough = self._ended >= _SESSIONS_PER_COLLECTION * (1 + waiting)
        if self._urgent or enough or (self._ended and not self._sessions):
            self._ended, self._urgent = 0, False
            gc.collect()  # Panel waits for a quiet moment, which a class never gives it
            _return_free_memory()


HOUSEKEEPER = Housekeeper()
