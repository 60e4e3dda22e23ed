"""How often live frames may be drawn, given who else needs the server's thread."""

from time import monotonic

_FRAMES_PER_SECOND = 30  # for all visitors together
_LONGEST_GAP = 4.0
_ARRIVAL_SECONDS = 1.5  # after a page is asked for or loaded, during which frames give way


class Crowd:
    def __init__(self) -> None:
        self._watching: dict[int, float] = {}
        self._arrival = -_ARRIVAL_SECONDS

    def note_arrival(self) -> None:
        self._arrival = monotonic()

    def gap(self, watcher: object) -> float:
        """The seconds that this watcher of a search must leave between frames."""
        now = monotonic()
        self._watching = {k: at for k, at in self._watching.items() if now - at < _LONGEST_GAP}
        self._watching[id(watcher)] = now
        gap = (len(self._watching) - 1) / _FRAMES_PER_SECOND
        return min(gap * (20 if now - self._arrival < _ARRIVAL_SECONDS else 1), _LONGEST_GAP)


CROWD = Crowd()
