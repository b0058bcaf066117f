"""CPU time, less what compiling kernels took."""

import threading
import time
from collections.abc import Callable
from functools import cache

from numba.core import event

COMPILER_EVENT = "numba:compiler_lock"


@cache
def _is_coarse(clock: Callable[[], float]) -> bool:
    """Whether the clock moves in ticks of a millisecond or more, as the thread clock of Windows does."""
    first, deadline = clock(), time.perf_counter() + 0.1
    while (now := clock()) == first and time.perf_counter() < deadline:
        pass
    return now - first >= 5e-4 and clock() == now


def _thread_time() -> float:
    """A coarse clock would time a short solve as 0, so wall time then stands in for it."""
    return time.perf_counter() if _is_coarse(time.thread_time) else time.thread_time()


class _Compilation(threading.local):
    seconds = 0.0
    wall_seconds = 0.0
    started = (0.0, 0.0)
    depth = 0


_compilation = _Compilation()


class _CompilationTimer(event.Listener):
    def on_start(self, _: object) -> None:
        if _compilation.depth == 0:
            _compilation.started = _thread_time(), time.perf_counter()
        _compilation.depth += 1

    def on_end(self, _: object) -> None:
        _compilation.depth -= 1
        if _compilation.depth == 0:
            _compilation.seconds += _thread_time() - _compilation.started[0]
            _compilation.wall_seconds += time.perf_counter() - _compilation.started[1]


event.register(COMPILER_EVENT, _CompilationTimer())


def compilation_wall_time() -> float:
    """The wall time that this thread has spent compiling kernels, loading them or waiting to."""
    return _compilation.wall_seconds


def working_time() -> float:
    """CPU seconds of this thread, less those spent compiling kernels or loading them from the cache."""
    return _thread_time() - _compilation.seconds
