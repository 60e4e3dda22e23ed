"""Bytes to and from the browser, a piece at a time: whole, a large file would stall the server."""

from base64 import b64decode, b64encode
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

from designlab.errors import DesignError
from designlab.experiments.stages import Stage
from designlab.ui.server.worker import Pause

PIECE_BYTES = 2**20


class Transfers:
    """Each piece waits for the browser's answer to the last."""

    def __init__(self, wake: Callable[[bool], None]) -> None:
        self._wake = wake
        self._outgoing: deque[tuple[str, int, Iterator[dict[str, Any]]]] = deque()
        self._awaited = False
        self._wanted: dict[str, Any] | None = None
        self._arrived: dict[tuple[str, int], str] = {}
        self.sent = 0.0  # the share of the first outgoing file

    def send(self, purpose: str, name: str, parts: Sequence[memoryview]) -> None:
        """`purpose` is "save" for a download, or "keep" for the browser's own storage."""
        size = sum(map(len, parts))

        def pieces() -> Iterator[dict[str, Any]]:
            done = 0
            for part in parts:
                for start in range(0, max(len(part), 1), PIECE_BYTES):
                    piece = part[start : start + PIECE_BYTES]
                    done += len(piece)
                    self.sent = done / max(size, 1)
                    data = b64encode(piece).decode()
                    ends = {"first": done == len(piece), "last": done == size}
                    yield {"purpose": purpose, "name": name, "data": data, **ends}

        self._outgoing.append((purpose, size, pieces()))

    def bytes_for(self, purpose: str) -> int:
        return sum(size for own, size, _ in self._outgoing if own == purpose)

    def cancel(self, purpose: str) -> None:
        self._outgoing = deque(one for one in self._outgoing if one[0] != purpose)

    def fetch(self, token: str, size: int) -> Generator[Any, None, bytes]:
        """For the worker, with ``yield from``: the bytes that the browser offered by this token."""
        pieces = []
        for start in range(0, size, PIECE_BYTES):
            end = min(start + PIECE_BYTES, size)
            self._arrived, self._wanted = {}, {"token": token, "start": start, "end": end}
            self._wake(True)
            while (token, start) not in self._arrived:
                yield Pause(0.01)
            pieces.append(b64decode(self._arrived.pop((token, start))))
            if len(pieces[-1]) != end - start:
                raise DesignError("The browser could not read the file. Choose it again.")
            yield Stage(end / size / 2)
        return b"".join(pieces)

    def receive(self, message: dict[str, Any]) -> None:
        if "taken" in message:
            self._awaited = False
        if piece := message.get("piece"):
            self._arrived = {(piece["token"], piece["start"]): piece["data"]}

    def next_message(self) -> dict[str, Any]:
        message: dict[str, Any] = {}
        if self._wanted is not None:
            message["want"], self._wanted = self._wanted, None
        while self._outgoing and not self._awaited:
            if piece := next(self._outgoing[0][2], None):
                message["piece"], self._awaited = piece, True
            else:
                self._outgoing.popleft()
        return message
