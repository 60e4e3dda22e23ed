"""The page without a browser: its HTML is read and clicked, and the worker is moved by hand."""

import json
from base64 import b64decode, b64encode
from contextlib import contextmanager
from html.parser import HTMLParser
from urllib.parse import parse_qsl

import pandas as pd
from bokeh.util.serialization import make_id

from designlab.app.screens import SCREENS
from designlab.ui.making import RECENT
from designlab.ui.server.memory import Memory
from designlab.ui.server.worker import _run_slice
from designlab.ui.shell import Shell
from designlab.ui.tab import Tab


@contextmanager
def no_bokeh_models():
    """They belong to the server's thread. Each new one takes the next id."""
    before = int(make_id()[1:])
    yield
    assert int(make_id()[1:]) == before + 1, "The worker made a Bokeh model."


class HandWorker:
    def __init__(self):
        self.memory, self.tasks = Memory(), []

    def submit(self, task):
        self.tasks.append(task)

    def wake(self):
        pass

    def turn(self):
        """Give each task one slice. Returns whether there was any."""
        ready = [task for task in self.tasks if task.cancelled or not task.paused]
        with no_bokeh_models():
            for task in ready:
                if not _run_slice(task):
                    self.tasks.remove(task)
        return bool(ready)


class Reader(HTMLParser):
    """A page's text, and its controls as (label, attributes)."""

    def __init__(self, html):
        super().__init__()
        self.words, self.controls, self._open = [], [], None
        self.feed(html)

    def handle_starttag(self, name, attributes):
        given = dict(attributes)
        self.words.append(" " * (name in ("td", "th", "p", "div", "option", "button")))
        if name == "option":
            self.controls[-1][1].setdefault("options", []).append(given["value"])
            if "selected" in given:
                self.controls[-1][1]["value"] = given["value"]
        elif "data-do" in given:
            self.controls.append([given.get("aria-label", ""), given])
            self._open = None if "aria-label" in given else self.controls[-1]

    def handle_data(self, data):
        self.words.append(data)
        if self._open:
            self._open[0], self._open = data, None


class Page:
    """A tab. What it has stored outlasts `open`, as in a browser."""

    def __init__(self, query="", settled=True):
        self.stored, self.things, self.downloads, self.offers = {}, {}, [], {}
        self.open(query, settled)

    def open(self, query, settled=True, mark=None):
        """Load an address on a new server."""
        RECENT.clear()
        self.worker, self.regions, self._number = HandWorker(), {}, 0
        self.shell = Shell(Tab(lambda urgent: None, worker=self.worker), SCREENS)
        record = self.stored.get("record")
        tokens = [t for t in (record or {}).get("tokens", ()) if t in self.things]
        self.offers["kept"] = b"".join(self.things[token] for token in tokens)
        hello = {
            "url": "http://lab/",
            "keys": dict(parse_qsl(query)),
            "address": dict(parse_qsl(self.stored.get("address", ""))),
            "sizes": [[token, len(self.things[token])] for token in tokens],
            "record": record,
            "controls": self.stored.get("controls"),
            "mark": mark,
        }
        self._send({"hello": hello})
        while not self.shell.tab.restored:
            self.work()
        return self.settle() if settled else self

    def reload(self, settled=True):
        return self.open(self.stored["address"], settled, self.stored["mark"])

    def _send(self, message):
        self.shell.receive(json.loads(json.dumps(message)))
        self.shell.update()
        news = json.loads(json.dumps(self.shell.news()))
        self.regions |= news.pop("regions", {})
        piece, want = news.pop("piece", None), news.pop("want", None)
        self.stored |= news
        if piece:
            self._pieces = (b"" if piece["first"] else self._pieces) + b64decode(piece["data"])
            if piece["last"] and piece["purpose"] == "save":
                self.downloads.append((piece["name"], self._pieces))
            elif piece["last"]:
                self.things[piece["name"]] = self._pieces
            self._send({"taken": True})
        if want:
            data = self.offers[want["token"]][want["start"] : want["end"]]
            self._send({"piece": want | {"data": b64encode(data).decode()}})

    def work(self, turns=1):
        for _ in range(turns):
            busy = self.worker.turn()
            self._send({})
        return busy or any(not task.paused for task in self.worker.tasks)

    def settle(self):
        while self.work():
            while self.worker.turn() and not self.shell.tab.errand:
                pass
        assert "Something went wrong" not in self.text
        return self

    def act(self, *action):
        self._number += 1
        self._send({"number": self._number, "do": action})
        return self

    @property
    def state(self):
        return self.shell.tab.state

    @property
    def design(self):
        return self.state.final.design

    def read(self, *regions):
        return Reader("".join(self.regions.get(name, "") for name in regions or self.regions))

    @property
    def text(self):
        return self.text_of()

    def text_of(self, *regions):
        return " ".join("".join(self.read(*regions).words).split())

    def control(self, label):
        """The control with this label. The dialog's come first, and then the view's."""
        controls = self.read("dialog", "view", "status", "menu", "sidebar", "header").controls
        found = [given for own, given in controls if own == label]
        assert found, f"{label!r} is not among {[own for own, _ in controls]}"
        return found[0]

    def click(self, label):
        return self.act(*json.loads(self.control(label)["data-do"]))

    def set(self, label, value):
        return self.act(*json.loads(self.control(label)["data-do"]), str(value))

    def upload(self, name, data, *action):
        self.offers[name] = data
        return self.act(*action, name, name, len(data))

    def download(self, label="Download"):
        """The runs of the CSV that a click on this button in the dialog ends in."""
        before = len(self.downloads)
        self.click(label).settle()
        assert len(self.downloads) == before + 1
        return frame_of(self.downloads[-1][1])

    def model(self, name):
        (found,) = {m for figure in self.shell.figures for m in figure.select({"name": name})}
        return found


def frame_of(data):
    header, *rows = (line.split(",") for line in data.decode().splitlines())
    return (
        pd.DataFrame([list(map(float, row)) for row in rows], columns=header)
        .astype({"run": int})
        .set_index("run")
    )
