"""Places where long work can be held or abandoned, by Ctrl-C or by whoever runs its thread."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from operator import methodcaller


class _ThisThread(threading.local):
    def __init__(self) -> None:
        self.check: Callable[[], None] | None = None
        self.raised: BaseException | None = None
        answers = self._answers()
        next(answers)
        self.must_stop = answers.__next__

    def _answers(self) -> Iterator[bool]:
        """A generator, since Ctrl-C would strike a function before it entered its `try`."""
        while True:
            try:
                yield True
                while self.raised is None:
                    if self.check is not None:
                        self.check()
                    yield False
            except GeneratorExit:
                return
            except BaseException as error:
                self.raised = error


_this = _ThisThread()

# For compiled code, which cannot raise. It keeps the exception for the next `checkpoint`.
MUST_STOP = ctypes.CFUNCTYPE(ctypes.c_int)(partial(methodcaller("must_stop"), _this))


def checkpoint() -> None:
    """Run this thread's check, which may wait or raise."""
    if _this.raised is not None:
        error, _this.raised = _this.raised, None
        raise error
    if _this.check is not None:
        _this.check()


@contextmanager
def checking(check: Callable[[], None] | None) -> Iterator[None]:
    before, _this.check = _this.check, check
    try:
        yield
    finally:
        _this.check = before
