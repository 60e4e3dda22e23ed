"""A scripted visitor, which speaks Bokeh's websocket protocol as a browser would."""

import asyncio
import json
import re
from collections.abc import Iterator
from itertools import count
from time import perf_counter
from typing import Any
from urllib.parse import parse_qsl

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE = 300
_SHOWN = ("data-figure", "Smallest distances")  # a search's first frame; a design with its scores
_DRAWN = r"<h1>[^<]*: {}[\d,]* runs of"  # only a design's heading has its size


def _models(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict):
        if node.get("type") == "object" and "id" in node:
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _models(child)


class Visitor:
    def __init__(self, url: str) -> None:
        self._url, self._numbers = url, count()
        self.runs, self.iteration, self._actions = 100, 0, 0
        self.was_queued = False
        self.dropped = self._left = False
        self._awaited: tuple[str, asyncio.Future[None]] | None = None

    async def arrive(self, query: str = "") -> None:
        """Load the page, and wait for the first design."""
        page = await AsyncHTTPClient().fetch(f"{self._url}?{query}", request_timeout=_PATIENCE)
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        request = HTTPRequest(
            self._url.replace("http", "ws") + "/ws",
            headers={"Origin": self._url},
            connect_timeout=_PATIENCE,
            request_timeout=_PATIENCE,
        )
        self._socket = await websocket_connect(
            request, subprotocols=["bokeh", token], max_message_size=2**28
        )
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while (message := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        models = _models(json.loads(message[1]))
        self._wire = next(m["id"] for m in models if m["name"].endswith("ReactiveESM"))
        self._listener = asyncio.create_task(self._listen())
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        self._patch({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready})
        self._post({"hello": {"url": self._url, "keys": dict(parse_qsl(query))}})
        await self.sees(_DRAWN.format("") if "view=" in query else _SHOWN[not query])

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _patch(self, event: dict[str, Any]) -> None:
        self._send("PATCH-DOC", {"events": [event]})

    def _post(self, message: dict[str, Any]) -> None:
        entries = [["model", {"id": self._wire}], ["data", json.dumps(message)]]
        event = {
            "type": "event",
            "name": "data_event",
            "values": {"type": "map", "entries": entries},
        }
        if not self.dropped and not self._left:
            self._patch({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event})

    def act(self, *action: object) -> None:
        self._actions += 1
        self._post({"number": self._actions, "do": action})

    async def _receive(self) -> tuple[str, str]:
        parts = [await self._socket.read_message() for _ in range(3)]
        if None in parts:
            raise ConnectionError
        header = json.loads(parts[0])
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._socket.read_message()
        return header["msgtype"], parts[2]

    async def _listen(self) -> None:
        while True:
            try:
                _, content = await self._receive()
            except ConnectionError:
                self.dropped = True
                return
            if found := re.findall(r"iteration ([\d,]+) of", content):
                self.iteration = int(found[-1].replace(",", ""))
            if "regions" in content:  # after a browser's paint
                asyncio.get_running_loop().call_later(0.05, self._post, {"painted": 1})
            self.was_queued |= ": queued " in content
            awaited = self._awaited
            if awaited and not awaited[1].done() and re.search(awaited[0], content):
                awaited[1].set_result(None)

    async def sees(self, words: str) -> None:
        self._awaited = words, asyncio.get_running_loop().create_future()
        await asyncio.wait_for(self._awaited[1], _PATIENCE)

    async def set_runs(self, n: int, answer: str = "") -> float:
        """Change n. Returns the seconds until that design, or `answer`, is shown."""
        began = perf_counter()
        self.act("set_keys", "n", n)
        await self.sees(answer or _DRAWN.format(f"{n:,}"))
        return perf_counter() - began

    def leave(self) -> None:
        self._left = True
        if hasattr(self, "_listener"):
            self._listener.cancel()
            self._socket.close()
