"""A tab's whole page: it applies the browser's actions in order, and says what has changed."""

from collections import deque
from collections.abc import Callable
from time import monotonic
from typing import Any
from urllib.parse import urlencode

from designlab.ui.server.jobs import explained
from designlab.ui.state import links, record
from designlab.ui.state.actions import ACTIONS
from designlab.ui.state.model import LESSONS, TOOLS, dismiss, said
from designlab.ui.tab import Tab, Window
from designlab.ui.views import chrome
from designlab.ui.views.export import Export
from designlab.ui.views.importer import Importer
from designlab.ui.views.sidebar import Sidebar
from designlab.ui.views.view import Screens, View
from designlab.ui.widgets import controls
from designlab.ui.widgets.html import Html, join, notice, tag

_AT_ONCE = ("stop_job", "go", "visit")  # these do not wait for an errand
_QUICK = 0.1  # seconds for which a new job may yet end unnoticed


def _guarded(render: Callable[[], Any]) -> Html:
    """One part's refusal or fault leaves the rest of the page working."""
    try:
        return join(render())
    except Exception as error:
        return notice(str(explained(error)), "error")


class Shell:
    def __init__(self, tab: Tab, screens: Screens) -> None:
        self.tab, self._screens = tab, screens
        self._actions: deque[tuple[int, list[str]]] = deque()
        self._received = 0
        self._view: View | None = None
        self._sidebar, self._export, self._importer = Sidebar(tab), Export(tab), Importer(tab)
        self.regions: dict[str, Html] = {}
        self._sent: dict[str, Any] = {}
        self._recorded: tuple[Any, ...] = ()

    def receive(self, message: dict[str, Any]) -> None:
        tab = self.tab
        tab.transfers.receive(message)
        if "window" in message:
            width, height, touch = message["window"]
            tab.window = Window(min(max(int(width), 280), 4000), int(height), bool(touch))
        if "hello" in message:
            tab.greet(message["hello"])
        if "do" in message:
            self._received, tab.state = int(message["number"]), dismiss(tab.state)
            action = [str(word) for word in message["do"]]
            if action[0] in _AT_ONCE and tab.errand is not None and tab.restored:
                self._act(*action)
            else:
                self._actions.append((self._received, action))

    def _act(self, name: str, *arguments: str) -> None:
        tab, before = self.tab, self.tab.state.plan
        view = self._view or self._open_view()  # an action can come before the first screen
        parts = self, view, self._sidebar, self._export, self._importer
        handlers = (getattr(part, f"on_{name}", None) for part in parts)
        try:
            if handler := next(filter(None, handlers), None):
                tab.state = handler(*arguments) or tab.state
            elif name in ACTIONS:  # else it was meant for a view that has since closed
                tab.state = ACTIONS[name](tab.state, *arguments)
        except Exception as error:
            tab.state = said(tab.state, "error", str(explained(error)))
        if tab.state.plan != before:
            self._export.plan_changed()

    def on_stop_job(self, slot: str) -> None:
        self.tab.jobs.stop(slot)

    def on_run_job(self, slot: str) -> None:
        self.tab.jobs.forget(slot)

    def on_visit(self, *names_and_values: str) -> Any:
        """The browser went back or forward."""
        keys = dict(zip(names_and_values[::2], names_and_values[1::2], strict=True))
        return links.visit(self.tab.state, keys)

    def update(self) -> None:
        tab = self.tab
        tab.jobs.begin()
        tab.follow()
        while self._actions and tab.errand is None:
            self._act(*self._actions.popleft()[1])
            if tab.errand is not None or not self._actions:
                tab.follow()
        if tab.restored:
            self._render()
        else:
            self.regions = {"status": chrome.status(tab, tag("h1", "One moment…"))}
        tab.jobs.end()

    def _open_view(self) -> View:
        scope = self.tab.state.scope
        if self._view is None or self._view.scope != scope:
            self._view = self._screens[scope](self.tab)
        return self._view

    def _render(self) -> None:
        tab = self.tab
        view, place = self._open_view(), tab.state.place
        view.placed, view.is_playing = [], False
        body = _guarded(view.render)
        menu = None
        if place["view"] == "compare":
            menu = controls.links("tool", TOOLS, place["tool"], "view=compare&")
        elif place["view"] == "lessons":
            numbered = {key: f"{k}. {title}" for k, (key, title) in enumerate(LESSONS.items(), 1)}
            menu = controls.links("lesson", numbered, place["lesson"], "view=lessons&")
        dialog = _guarded(lambda: self._export.render(view))
        self.regions = {
            "header": chrome.header(tab.state),
            "sidebar": _guarded(self._sidebar.render) if view.uses_sidebar else Html(),
            "menu": join(menu),
            "status": chrome.status(tab, view.heading(), view.uses_sidebar),
            "view": body,
            "dialog": dialog,
        }

    @property
    def figures(self) -> list[Any]:
        return list(self._view.figures.values()) if self._view else []

    @property
    def frame_seconds(self) -> float:
        return (self._view or View).frame_seconds

    @property
    def is_playing(self) -> bool:
        return self._view is not None and self._view.is_playing

    @property
    def is_busy(self) -> bool:
        jobs = self.tab.jobs.needed.values()
        return self.is_playing or any(job.busy and not job.task.paused for job in jobs)

    @property
    def is_waiting(self) -> bool:
        """Whether new work has yet to give anything."""
        jobs, now = self.tab.jobs.needed.values(), monotonic()
        return any(job.busy and job.value is None and now < job.began + _QUICK for job in jobs)

    @property
    def can_rest(self) -> bool:
        """Whether the browser has all of the work, and awaits nothing."""
        transfers = self.tab.transfers
        return not (self.is_busy or transfers.bytes_for("keep") or transfers.bytes_for("save"))

    def _unsent(self, values: dict[str, Any]) -> dict[str, Any]:
        fresh = {key: value for key, value in values.items() if self._sent.get(key) != value}
        self._sent |= fresh
        return fresh

    @property
    def _answered(self) -> int:
        """The number of the last action that has been applied."""
        return self._actions[0][0] - 1 if self._actions else self._received

    def _to_keep(self) -> dict[str, Any]:
        """The record follows the designs and files that it names.

        `kept` is the last action whose outcome it holds: the browser keeps later ones itself.
        """
        tab, state = self.tab, self.tab.state
        parts = state.work, state.past, state.future, state.reading, state.factor_reading
        if parts != self._recorded:
            for thing in record.belongings(state):
                if (token := record.token_of(thing)) not in tab.stored:
                    tab.stored.add(token)
                    tab.transfers.send("keep", token, record.packed(thing))
        message = tab.transfers.next_message()
        unsaved = bool(tab.transfers.bytes_for("keep"))
        if parts != self._recorded and not unsaved:
            self._recorded = parts
            message |= {"record": record.written(state), "mark": record.mark_of(state.plan)}
        if not unsaved and tab.errand is None:
            message |= self._unsent({"kept": self._answered})
        lasting = {k: v for k, v in state.controls.items() if not k.startswith("export:")}
        return message | self._unsent({"controls": lasting, "unsaved": unsaved})

    def news(self, screen_too: bool = True) -> dict[str, Any]:
        """What the browser has not been told yet."""
        tab = self.tab
        message = self._to_keep() if tab.restored else tab.transfers.next_message()
        if screen_too and (regions := self._unsent(self.regions)):
            message["regions"] = regions
        if screen_too and tab.restored:
            place, address = links.place_keys(tab.state), links.address(tab.state)
            where = {"place": urlencode(place), "address": urlencode(address, safe=",")}
            message |= self._unsent({"done": self._answered, **where})
        return message
