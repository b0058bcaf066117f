"""CPU time, less what preparing code took: compiling it, or loading it."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from numba.core import event

from mini_eg.kernels.children import ChildrenClock

COMPILER_EVENT = "numba:compiler_lock"


@cache
def _is_coarse(clock: Callable[[], float]) -> bool:
    """Whether the clock moves in ticks of a millisecond or more, as the thread clock of Windows does."""
    first, deadline = clock(), time.perf_counter() + 0.1
    while (now := clock()) == first and time.perf_counter() < deadline:
        pass
    return now - first >= 5e-4 and clock() == now


def _cpu_time(clock: Callable[[], float]) -> float:
    """A coarse clock would time a short solve as 0, so wall time then stands in for it."""
    return time.perf_counter() if _is_coarse(time.thread_time) else clock()


class Preparation(threading.local):
    """The time that this thread spends inside `with preparation:`, which no clock or time limit counts."""

    seconds = 0.0
    wall_seconds = 0.0
    # It hears True when the clocks stop, and False when they go on.
    on_pause: Callable[[bool], None] | None = None
    _started = (0.0, 0.0)
    _depth = 0

    def __enter__(self) -> None:
        self._depth += 1
        if self._depth == 1:
            self._started = self._reading(), time.perf_counter()
            if self.on_pause:
                self.on_pause(True)

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            if self.on_pause:
                self.on_pause(False)
            self.seconds += self._reading() - self._started[0]
            self.wall_seconds += time.perf_counter() - self._started[1]

    def _reading(self) -> float:
        return _cpu_time(time.process_time if _scope.is_whole_process else time.thread_time)


class _Scope(threading.local):
    is_whole_process = False


preparation, _scope = Preparation(), _Scope()
_children = ChildrenClock(preparation)


class _CompilationTimer(event.Listener):
    def on_start(self, _: object) -> None:
        preparation.__enter__()

    def on_end(self, _: object) -> None:
        preparation.__exit__()


event.register(COMPILER_EVENT, _CompilationTimer())


def working_time() -> float:
    """CPU seconds of this thread, less those of `preparation`."""
    return process_working_time() if _scope.is_whole_process else _less_preparation(time.thread_time)


def process_working_time() -> float:
    """The same, of all the threads of the process. Inside `counting_all_threads`, of its children too."""
    return _less_preparation(_with_children if _scope.is_whole_process else time.process_time)


def _with_children() -> float:
    return _children.read() + time.process_time()


def _less_preparation(clock: Callable[[], float]) -> float:
    return _cpu_time(clock) - preparation.seconds


@contextmanager
def counting_all_threads() -> Iterator[None]:
    """`working_time` then covers work that is handed to other threads, as by JAX, or to child processes.

    It is for a caller that runs nothing else meanwhile.
    """
    before, _scope.is_whole_process = _scope.is_whole_process, True
    try:
        yield
    finally:
        _scope.is_whole_process = before


class OtherThreads:
    """Tells whether this thread has mostly waited for others, whose time `working_time` leaves out."""

    # Less may be the housekeeping of a library.
    NOTICEABLE = 0.01

    def __init__(self) -> None:
        self._origins = time.thread_time(), time.process_time(), time.perf_counter()

    def uncounted_seconds(self) -> float:
        own, waited = time.thread_time() - self._origins[0], time.perf_counter() - self._origins[2]
        others = time.process_time() - self._origins[1] - own
        is_missed = not _scope.is_whole_process and min(others, waited - own) > max(own / 2, self.NOTICEABLE)
        return others if is_missed else 0.0
