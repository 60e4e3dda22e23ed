"""How much of the server a live search may take, given who else needs it."""

import math
from collections import deque
from time import monotonic

_FRAMES_PER_SECOND = 30  # for all visitors together
_LONGEST_GAP = 4.0
_RUSH_ARRIVALS, _RUSH_SECONDS = 4, 3.0  # a page counts when it is asked for, and when it has loaded


class Crowd:
    def __init__(self) -> None:
        self._watching: dict[int, float] = {}
        self._arrivals = deque([-math.inf] * _RUSH_ARRIVALS, maxlen=_RUSH_ARRIVALS)

    def note_arrival(self) -> None:
        self._arrivals.append(monotonic())

    @property
    def rest(self) -> float:
        """The seconds that a search under way should leave to people who are still arriving."""
        return _LONGEST_GAP if monotonic() - self._arrivals[0] < _RUSH_SECONDS else 0.0

    def gap(self, watcher: object) -> float:
        """The seconds that this watcher of a search must leave between frames."""
        now = monotonic()
        self._watching = {k: at for k, at in self._watching.items() if now - at < _LONGEST_GAP}
        self._watching[id(watcher)] = now
        return min((len(self._watching) - 1) / _FRAMES_PER_SECOND, _LONGEST_GAP)


CROWD = Crowd()
