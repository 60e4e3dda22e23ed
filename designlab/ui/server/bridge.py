"""The wire between a page and its browser: actions come in, and what changed goes out."""

import json
import threading
from collections import deque
from pathlib import Path
from time import monotonic
from typing import Any, ClassVar

from bokeh.document import Document
from bokeh.models import CustomJS
from panel.custom import JSComponent
from panel.io.state import set_curdoc
from tornado.ioloop import IOLoop, PeriodicCallback

from designlab.plots import style
from designlab.ui.server.crowd import CROWD
from designlab.ui.server.door import turn
from designlab.ui.server.memory import LIGHT_BYTES, give_back
from designlab.ui.server.worker import WORKER
from designlab.ui.shell import Shell
from designlab.ui.tab import Tab
from designlab.ui.views.view import Screens

STATIC = Path(__file__).parents[1] / "static"
_SCRIPTS = ("morph.js", "storage.js", "figures.js", "frames.js", "controls.js", "page.js")
_PATIENCE = 0.1  # seconds to wait for quick work, rather than flash an empty view
_PULSE = 0.5  # seconds between updates while work is silent
_FRAMES_AHEAD = 3  # of the browser's painting; with fewer, they would wait for a round trip
_LOST_FRAME = 5.0  # seconds; a hidden tab paints nothing
IDLE_SECONDS = 20.0  # before a tab's designs may have to make room


class Wire(JSComponent):
    """It draws nothing itself. Its script keeps the page's own elements up to date."""

    _esm: ClassVar = "\n".join((STATIC / name).read_text("utf-8") for name in _SCRIPTS)


class Bridge:
    """Only the server's thread touches the page and its document."""

    def __init__(self, document: Document, screens: Screens) -> None:
        self._screens = screens
        self.wire = Wire(width=0, height=0, margin=0)
        self.wire.on_msg(lambda event: self._receive(json.loads(event.data)))
        self._document, self._loop = document, IOLoop.current()
        self._lock, self._inbox = threading.Lock(), list[dict[str, Any]]()
        self._shell: Shell | None = None
        self._roots: list[Any] = []
        self._is_new = True  # until it has figures, or its visitor acts
        self._timer: object = None
        self._due: float | None = None  # when the next update is
        self._urgent, self._woken, self._unpainted = False, False, 0
        self._sent_at = self._gap = 0.0
        self.active_at = monotonic()
        lost = "dispatchEvent(new Event('designlab-lost'))"
        document.js_on_event("connection_lost", CustomJS(code=lost))
        CROWD.note_arrival()

    @property
    def _session(self) -> Any:
        return getattr(self._document.session_context, "session", None)

    def _connected(self) -> bool:
        # Panel reports a closed tab some 20 s late, so work looks at the socket itself.
        session = self._session
        return session is not None and session.connection_count > 0

    def _receive(self, message: dict[str, Any]) -> None:
        if "painted" in message:
            self._unpainted = max(self._unpainted - message["painted"], 0)
            self._loop.add_callback(self._plan, None)
        else:
            with self._lock:
                self._inbox.append(message)
            self._is_new &= "do" not in message
            self.wake(True)

    def wake(self, urgent: bool) -> None:
        """From any thread: there is news. Unless it is urgent, it waits for the next frame."""
        if urgent or not self._woken:
            self._woken = True
            self._loop.add_callback(self._plan, monotonic(), urgent)

    def _plan(self, due: float | None, urgent: bool = False) -> None:
        """Update when it is due, but no sooner than the browser and the other visitors allow."""
        self._urgent |= urgent
        dues = [time for time in (due, self._due) if time is not None]
        if not dues:
            return
        self._due = min(dues)
        allowed = self._sent_at + (self._gap if self._unpainted < _FRAMES_AHEAD else _LOST_FRAME)
        wait = 0 if self._urgent else max(self._due, allowed) - monotonic()
        if self._timer is not None:
            self._loop.remove_timeout(self._timer)
        self._timer = self._loop.call_later(max(wait, 0), self._ask_for_update)

    def _ask_for_update(self) -> None:
        if self._is_new:
            self._loop.add_callback(self._update_in_turn)
        elif self._connected():
            self._document.add_next_tick_callback(self._update)

    async def _update_in_turn(self) -> None:
        await turn()
        if self._due is not None and self._connected():
            self._document.add_next_tick_callback(self._update)

    def _update(self) -> None:
        if self._due is None:
            return
        self._due, self._urgent, self._woken = None, False, False
        began, patient = monotonic(), False
        with self._lock:
            messages, self._inbox = self._inbox, []
        with set_curdoc(self._document):
            # Held events reach the browser together and in order, by Bokeh's own route.
            self._document.hold("combine")
            try:
                for message in messages:
                    self._take(message)
                if (shell := self._shell) is not None:
                    patient = self._show(shell)
            finally:
                self._document.unhold()
        if shell is None:
            return
        self._sent_at, self._gap = began, 0 if patient else shell.frame_seconds
        if patient:
            self._plan(self.active_at + _PATIENCE)
        elif shell.is_busy:
            self._gap = max(self._gap, CROWD.gap(self, monotonic() - began))
            self._plan(began if shell.is_playing else began + _PULSE)

    def _take(self, message: dict[str, Any]) -> None:
        if "hello" in message and self._shell is None:
            self._shell = Shell(Tab(self.wake, self._connected), self._screens)
            CROWD.note_arrival()
            _watch(self)
        if self._shell is not None:
            self.active_at = (
                monotonic() if "hello" in message or "do" in message else self.active_at
            )
            self._shell.receive(message)

    def _show(self, shell: Shell) -> bool:
        """Returns whether the screen was held back, for work that may end in a moment."""
        shell.update()
        WORKER.memory.held[self] = shell.tab.held_bytes()
        patient = monotonic() < self.active_at + _PATIENCE and shell.is_waiting
        if message := shell.news(screen_too=not patient):
            self._document.theme = style.theme(shell.tab.state.theme)
            self._mount(shell.figures)
            self.wire._send_msg(json.dumps(message, ensure_ascii=False))
            self._unpainted += "regions" in message
        return patient

    def _mount(self, figures: list[Any]) -> None:
        """Each figure of the open view is a root, which the page's script moves to its place."""
        if figures != self._roots:
            if self._is_new:
                CROWD.note_first_drawing()
            with self._document.models.freeze():
                for figure in self._roots:
                    if figure not in figures:
                        self._document.remove_root(figure)
                for figure in figures:
                    self._document.add_root(figure)
            self._roots, self._is_new = figures, False

    def close(self) -> None:
        """Let go of everything. The browser has the tab's work, and a reload brings it back."""
        _OPEN.discard(self)
        WORKER.memory.held.pop(self, None)
        if self._shell is not None:
            self._shell.tab.jobs.close()
        self._shell = None
        if self._connected():
            self._document.add_next_tick_callback(self._say_resting)
        elif (session := self._session) is not None:
            _LEFT.append(session)

    def _say_resting(self) -> None:
        self._document.hold("combine")
        self.wire._send_msg(json.dumps({"resting": True}))
        self._document.unhold()


_OPEN: set[Bridge] = set()
_LEFT: deque[Any] = deque()  # sessions that nobody will return to, since a page reloads
_timers: list[PeriodicCallback] = []


def _watch(bridge: Bridge) -> None:
    _OPEN.add(bridge)
    if not _timers:
        _timers.append(PeriodicCallback(_tidy, 1000))
        _timers[0].start()


def _tidy() -> None:
    """Free closed tabs, and put an idle one to rest if its designs keep others waiting."""
    memory = WORKER.memory
    leaving = [bridge for bridge in _OPEN if not bridge._connected()]
    if not leaving and (task := memory.blocked()):
        idle = [
            bridge
            for bridge in _OPEN
            if bridge.active_at < monotonic() - IDLE_SECONDS
            and memory.held.get(bridge, 0) > LIGHT_BYTES / 4
            and bridge._shell is not None
            and bridge._shell.can_rest
            and bridge._shell.tab.jobs is not task.owner
        ]
        leaving = sorted(idle, key=lambda bridge: bridge.active_at)[:1]
    large = sum(memory.held.get(bridge, 0) for bridge in leaving) > LIGHT_BYTES
    for bridge in leaving:
        bridge.close()
    # Bokeh collects all garbage for each session that it ends, so they end a few at a time.
    for _ in range(min(len(_LEFT), 3)):
        _LEFT.popleft().request_expiration()
    if large or (leaving and not _OPEN):
        give_back()
