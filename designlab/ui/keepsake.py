"""Bring a visitor's work back after a reload.

The tab keeps a random token in its session storage, and the server keeps the work under it, in
memory. The token is never in a link, so sharing a link shares nothing else.
"""

import re
from collections import OrderedDict
from dataclasses import dataclass
from time import monotonic

import panel as pn
from bokeh.models import CustomJS

from designlab import limits
from designlab.ui.script import Script
from designlab.ui.snapshot import Snapshot
from designlab.ui.workspace import Workspace

# A new token for each page, since a duplicated tab starts with a copy of the storage.
_EXCHANGE_TOKENS = """
const bytes = crypto.getRandomValues(new Uint8Array(16))
const fresh = Array.from(bytes, (b) => b.toString(16).padStart(2, "0")).join("")
try {
  const before = sessionStorage.getItem("designlab") ?? ""
  sessionStorage.setItem("designlab", fresh)
  reply(`${fresh} ${before} ${performance.getEntriesByType("navigation")[0]?.type}`)
} catch {}  // storage can be switched off
"""
# Bokeh's own reconnection fails on a page that holds arrays, or that is over five minutes old.
_RELOAD_WHEN_ANSWERED = """
const file = document.querySelector("script[src*='static/']").src
const look = () => fetch(file, {method: "HEAD", cache: "no-store"}).then(
  (answer) => answer.ok ? location.reload() : setTimeout(look, 3000), () => setTimeout(look, 3000))
setTimeout(look, 1000)
"""


@dataclass(frozen=True)
class _Kept:
    snapshot: Snapshot
    address: dict[str, str]
    when: float


class Store:
    """The most recent snapshots that fit the limits. Only the server's thread uses it."""

    def __init__(self) -> None:
        self._kept: OrderedDict[str, _Kept] = OrderedDict()

    def get(self, token: str) -> _Kept | None:
        kept = self._kept.get(token)
        return kept if kept and monotonic() - kept.when < limits.KEPT_SECONDS else None

    def put(self, token: str, snapshot: Snapshot, address: dict[str, str]) -> None:
        before = self._kept.pop(token, None)
        self._kept[token] = _Kept(snapshot, address, monotonic())
        if before is None or before.snapshot.sizes() != snapshot.sizes():
            self._trim()

    def _trim(self) -> None:
        sizes: dict[int, int] = {}  # by identity, since snapshots share their designs
        total = 0
        for count, token in enumerate(reversed(list(self._kept))):
            own = self._kept[token].snapshot.sizes()
            total += sum(size for key, size in own.items() if key not in sizes)
            sizes |= own
            full = count >= limits.KEPT_VISITORS or (count and own and total > limits.KEPT_BYTES)
            if full or self.get(token) is None:
                del self._kept[token]


STORE = Store()


class Keepsake:
    def __init__(self, workspace: Workspace, design_keys: dict[str, str]) -> None:
        """`design_keys` are those of the URL that opened this page."""
        self._workspace, self._opened_with, self._address = workspace, design_keys, design_keys
        self._token = ""
        script = Script(_EXCHANGE_TOKENS, self._greeted)
        self.layout = script.layout
        workspace.visitor.when_loaded(script)
        pn.state.curdoc.js_on_event("connection_lost", CustomJS(code=_RELOAD_WHEN_ANSWERED))
        for event in ("keys", "settled", "tray"):
            workspace.on(event, self._save)

    def _greeted(self, reply: str) -> None:
        if self._token or not re.fullmatch(r"[0-9a-f]{32} \w{0,32} \w+", reply):
            return
        fresh, before, how = reply.split(" ")
        if kept := STORE.get(before):
            # Another link in the same tab builds its own design, and keeps only the tray.
            self._workspace.restore(
                kept.snapshot, how == "reload" or kept.address == self._opened_with
            )
        self._token = fresh
        self._save()

    def note_address(self, design_keys: dict[str, str]) -> None:
        self._address = design_keys
        self._save()

    def _save(self) -> None:
        if self._token:
            STORE.put(self._token, self._workspace.snapshot(), self._address)
