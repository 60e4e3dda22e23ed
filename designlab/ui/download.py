"""Send a file to the browser in pieces. Whole, a large one would hold up every other visitor."""

from base64 import b64encode
from collections.abc import Callable

from designlab.ui.script import Script

PIECE_BYTES = 2**20

SAVE_BLOB = """
const save = (blob, name) => {
  const link = document.createElement("a")
  link.href = URL.createObjectURL(blob)
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}
"""
_RECEIVE = """
const [name, start, piece] = values
if (start == "0") cb_obj.pieces = []
const text = atob(piece), bytes = new Uint8Array(text.length)
for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
cb_obj.pieces.push(bytes)
if (piece) reply(String(cb_obj.tags[0]))
else save(new Blob(cb_obj.pieces.splice(0)), name)
"""


class Download:
    """Each piece waits until the browser has the last. An empty piece ends the file."""

    def __init__(self, progress: Callable[[float], None]) -> None:
        self._progress = progress
        self._script = Script(SAVE_BLOB + _RECEIVE, lambda _: self._send_piece())
        self._name, self._data, self._sent = "", b"", 0
        self.layout = self._script.layout

    def send(self, name: str, data: bytes) -> None:
        """One file at a time: wait for a progress of 1 before sending another."""
        self._name, self._data, self._sent = name, data, 0
        self._send_piece()

    def _send_piece(self) -> None:
        start, piece = self._sent, self._data[self._sent : self._sent + PIECE_BYTES]
        self._sent += len(piece)
        self._script(self._name, str(start), b64encode(piece).decode())
        self._progress(start / len(self._data) if piece else 1.0)
        if not piece:
            self._data = b""
