"""How much of the server a live search may take, given who else needs it."""

import math
from collections import deque
from time import monotonic

_DRAWING_SHARE = 0.3  # of the server's thread, for the frames of all other visitors
_LONGEST_GAP, _FORGOTTEN = 4.0, 15.0  # seconds since a watcher's last frame
_RUSH_SLOWING = 3  # newcomers' pages matter more than frames
_RUSH_ARRIVALS, _RUSH_SECONDS = 4, 3.0  # a page counts when it is asked for, and when it has loaded


class Crowd:
    def __init__(self) -> None:
        self._watching: dict[int, tuple[float, float]] = {}  # each one's last frame: when, how long
        self._arrivals = deque([-math.inf] * _RUSH_ARRIVALS, maxlen=_RUSH_ARRIVALS)

    def note_arrival(self) -> None:
        self._arrivals.append(monotonic())

    def note_first_drawing(self) -> None:
        """A rush lasts until its last visitor has been served."""
        if self.rest:
            self._arrivals.extend([monotonic()] * _RUSH_ARRIVALS)

    @property
    def rest(self) -> float:
        """The seconds that a search under way should leave to people who are still arriving."""
        return _LONGEST_GAP if monotonic() - self._arrivals[0] < _RUSH_SECONDS else 0.0

    def gap(self, watcher: object, seconds: float) -> float:
        """How long a watcher must wait after a frame that took so many seconds."""
        now = monotonic()
        recent = self._watching.items()
        others = {k: v for k, v in recent if k != id(watcher) and now - v[0] < _FORGOTTEN}
        self._watching = others | {id(watcher): (now, seconds)}
        if not others:
            return 0.0
        usual = sorted(took for _, took in others.values())[len(others) // 2]
        gap = min(len(others) * usual / _DRAWING_SHARE, _LONGEST_GAP)
        return gap * (_RUSH_SLOWING if self.rest else 1)


CROWD = Crowd()
