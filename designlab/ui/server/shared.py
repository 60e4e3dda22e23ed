"""A class asks the same questions at the same moment, so each study is run once for everyone."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Generator, Hashable
from time import monotonic
from typing import Any

from designlab.checkpoints import checking
from designlab.studies.stages import Stage, Study
from designlab.ui.server.worker import Pause

KEPT = 100
_SLICE = 0.02  # seconds


class SharedStudy:
    """Whoever is waiting takes the study a slice further. With nobody waiting, it rests."""

    def __init__(self, begin: Callable[[], Study[Any]]) -> None:
        self._begin, self._stages = begin, begin()
        self._lock = threading.Lock()
        self.stage: Stage[Any] = Stage(0)
        self.done = False

    def _advance(self) -> None:
        until = monotonic() + _SLICE
        try:
            while not self.done and monotonic() < until:
                if (stage := next(self._stages, None)) is None:
                    self.done = True
                else:
                    result = self.stage.result if stage.result is None else stage.result
                    self.stage = Stage(stage.share, result)
        except Exception:
            self._stages, self.stage = self._begin(), Stage(0)  # the next to ask starts afresh
            raise

    def follow(self) -> Generator[Stage[Any] | Pause, None, None]:
        """Work for the worker."""
        while not self.done:
            if not self._lock.acquire(blocking=False):
                yield Pause(_SLICE)
                continue
            try:
                with checking(None):  # one visitor's leaving must not hold or end it for the rest
                    self._advance()
            finally:
                self._lock.release()
            yield self.stage
        yield self.stage


_studies: OrderedDict[Hashable, SharedStudy] = OrderedDict()


def shared(study: Callable[..., Study[Any]], *arguments: Hashable) -> SharedStudy:
    """The one run of a pure study. Call this on the server's thread."""
    key = study, arguments
    if key not in _studies:
        _studies[key] = SharedStudy(lambda: study(*arguments))
    _studies.move_to_end(key)
    if len(_studies) > KEPT:
        _studies.popitem(last=False)
    return _studies[key]
