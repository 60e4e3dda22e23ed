"""A class asks the same questions at the same moment, so each experiment is run once for all."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Generator, Hashable
from time import monotonic
from typing import Any

from designlab.checkpoints import checking
from designlab.experiments.stages import Experiment, Stage
from designlab.ui.server.worker import Pause

KEPT = 100
_SLICE = 0.02  # seconds


class SharedExperiment:
    """Whoever is waiting takes the experiment a slice further. With nobody waiting, it rests."""

    def __init__(self, begin: Callable[[], Experiment[Any]]) -> None:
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


_experiments: OrderedDict[Hashable, SharedExperiment] = OrderedDict()


def shared(experiment: Callable[..., Experiment[Any]], *arguments: Hashable) -> SharedExperiment:
    """The one run of a pure experiment. Call this on the server's thread."""
    key = experiment, arguments
    if key not in _experiments:
        _experiments[key] = SharedExperiment(lambda: experiment(*arguments))
    _experiments.move_to_end(key)
    if len(_experiments) > KEPT:
        _experiments.popitem(last=False)
    return _experiments[key]
