"""A scripted visitor, which speaks Bokeh's websocket protocol as a browser would."""

import asyncio
import json
import re
from collections.abc import Iterator
from itertools import count
from time import perf_counter
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE = 120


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
        self.frames = 0  # of the scatter matrix
        self.runs, self.iteration = 100, 0
        self.dropped = False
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
        models = [(m["id"], m.get("attributes", {})) for m in _models(json.loads(message[1]))]
        self._widgets = {a["label"]: key for key, a in models if isinstance(a.get("label"), str)}
        self._painted = next((key for key, a in models if a.get("name") == "frames"), None)
        self._scripts = [key for key, a in models if a.get("render_as_text")]
        self.loaded_at = perf_counter()
        self._listener = asyncio.create_task(self._listen())
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        self._patch({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready})
        await self.sees(" runs of ")

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _patch(self, event: dict[str, Any]) -> None:
        self._send("PATCH-DOC", {"events": [event]})

    def _set(self, model: str, attribute: str, value: Any) -> None:
        self._patch(
            {"kind": "ModelChanged", "model": {"id": model}, "attr": attribute, "new": value}
        )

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
            if '"alpha"' in content and self._painted:
                self.frames += 1
                asyncio.get_running_loop().call_later(0.1, self._acknowledge)  # a browser's paint
            if self._awaited and self._awaited[0] in content and not self._awaited[1].done():
                self._awaited[1].set_result(None)

    def _acknowledge(self) -> None:
        if self._painted and not self.dropped and not self._listener.done():
            self._set(self._painted, "text", str(self.frames))

    async def sees(self, words: str) -> None:
        self._awaited = words, asyncio.get_running_loop().create_future()
        await asyncio.wait_for(self._awaited[1], _PATIENCE)

    async def set_runs(self, n: int, answer: str = "") -> float:
        """Change the widget for n. Returns the seconds until that design, or `answer`, is shown."""
        began = perf_counter()
        self._set(self._widgets["Runs (n)"], "value", n)
        await self.sees(answer or f": {n:,} runs of ")
        return perf_counter() - began

    def keep_work(self, token: str) -> None:
        """Answer as a browser does, so that the server keeps this visitor's work for a reload."""
        for script in self._scripts:
            self._set(script, "text", f"{token}  navigate")

    def leave(self) -> None:
        self._listener.cancel()
        self._socket.close()
