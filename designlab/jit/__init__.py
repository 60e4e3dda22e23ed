"""The one door to numba. Nothing is imported or compiled until a kernel is first called.

Kernels release the GIL and are cached on disk.
"""

import ctypes
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from designlab.checkpoints import MUST_STOP, checkpoint
from designlab.jit.cache import KernelCache
from designlab.lazy import cached_property

F = TypeVar("F", bound=Callable[..., Any])

_lock = threading.RLock()
_MUST_STOP_SYMBOL = "designlab_must_stop"


def load_compiler() -> None:
    """Import numba now, with the parts that it would import at the first compile."""
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()


def is_compiling() -> bool:
    """Whether some thread is compiling or loading a kernel right now."""
    module = sys.modules.get("numba.core.compiler_lock")
    lock = getattr(module, "global_compiler_lock", None)
    if lock is None:
        return False
    free = lock._lock.acquire(blocking=False)
    if free:
        lock._lock.release()
    return not free


class Kernel:
    """A function that numba compiles on first use."""

    def __init__(self, function: Callable[..., Any], **flags: Any) -> None:
        self.py_func = function
        self.targetoptions = flags
        self.__doc__ = function.__doc__

    @cached_property
    def dispatcher(self) -> Any:
        import numba
        from llvmlite.binding import add_symbol

        flags = {"nogil": True, "error_model": "numpy", **self.targetoptions}
        is_cached = flags.pop("cache", True)
        with _lock:
            add_symbol(_MUST_STOP_SYMBOL, ctypes.cast(MUST_STOP, ctypes.c_void_p).value)
            dispatcher = numba.njit(**flags)(self.py_func)
        if is_cached:
            dispatcher._cache = KernelCache(self.py_func)
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        return self.dispatcher._numba_type_

    def __call__(self, *args: Any) -> Any:
        try:
            return self.dispatcher(*args)
        finally:
            checkpoint()

    def __reduce__(self) -> tuple[type, tuple[str]]:
        # A closure's cache entry is keyed by pickling what it captures: keep that stable.
        return str, (self.py_func.__qualname__,)


class _Helper(Kernel):
    def __call__(self, *args: Any) -> Any:
        return self.py_func(*args)


# Without numba's runtime there is no reference counting, and no allocation either.
_LEAN = {"fastmath": True, "_nrt": False}
_INNER = {"cache": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_LEAN}


def kernel(function: F) -> F:
    """Compile a function that may allocate. Sums may be reordered, so that they vectorise."""
    return cast(F, Kernel(function, fastmath={"reassoc", "contract", "nsz", "arcp"}))


def lean(function: F) -> F:
    """Compile an inner-loop function, which neither allocates nor meets an infinity."""
    return cast(F, Kernel(function, **_LEAN))


def exact(function: F) -> F:
    """Compile a function that does not allocate, and keeps to IEEE arithmetic, NaN included."""
    return cast(F, Kernel(function, fastmath=False, _nrt=False))  # unset, it is the caller's


def pointee(function: F) -> F:
    """A lean kernel that is only ever called through `callback`."""
    return cast(F, Kernel(function, no_cpython_wrapper=True, **_LEAN))


def helper(function: F) -> F:
    """A piece that kernels inline, and that stays plain Python when Python calls it."""
    return cast(F, _Helper(function, forceinline=True, **_INNER))


def part(function: F) -> F:
    """A larger piece that only kernels call. With no way in from Python, it compiles sooner."""
    return cast(F, _Helper(function, **_INNER))


def view(function: F) -> F:
    """A helper that returns part of an array, which a lean kernel can only have pasted in."""
    return cast(F, _Helper(function, inline="always", **_INNER))


class _MustStop:
    """`checkpoints.MUST_STOP`, linked by name: an address would not outlive the process."""

    @cached_property
    def _numba_type_(self) -> Any:
        from numba.core import types

        return types.ExternalFunction(_MUST_STOP_SYMBOL, types.intc())


_must_stop: Any = _MustStop()


@helper
def interrupted(turn: int, work: int) -> bool:
    """A checkpoint for a kernel's loop, each of whose turns costs up to `work` operations.

    It looks about every 30 million. If this is true, leave the loop: the kernel's caller gets an
    exception in place of its result.
    """
    return (turn * work) >> 25 != ((turn + 1) * work) >> 25 and _must_stop() != 0


def variant(name: str) -> Callable[[F], F]:
    """Give one copy of a nested function a name, and so a cache file, of its own."""

    def rename(function: F) -> F:
        function.__qualname__ = f"{function.__name__}_{name}"
        return function

    return rename


def callback(function: Callable[..., Any], *example: Any) -> Any:
    """A kernel as a function pointer, typed for arguments like `example`.

    A loop that takes such pointers is compiled once for all criteria, loads from the disk cache,
    and cannot keep a stale copy of an edited criterion.
    """
    import numba
    from numba.core import types

    dispatcher = cast(Kernel, function).dispatcher
    shape = types.float64(*map(numba.typeof, example))
    dispatcher.compile(shape)
    compiled = dispatcher.overloads[shape.args]
    address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_cfunc_wrapper_name)

    class Pointer(types.WrapperAddressProtocol):
        _numba_type_ = types.FunctionType(shape)

        def __wrapper_address__(self) -> int:
            return cast(int, address)

        def signature(self) -> Any:
            return shape

    return Pointer()


def uncompiled(function: F) -> F:
    """A kernel's plain Python form, for use with a criterion that is written in Python."""
    return cast(F, cast(Kernel, function).py_func)
