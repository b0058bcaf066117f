"""A child that is a copy of this process, and the test of whether making one is safe."""

import ctypes
import os
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NoReturn

import numba
import psutil

from mini_eg.harness.execution import open_files
from mini_eg.kernels.children import has_children

# How often a waiting process looks whether its child lives. Others may hold the child's end of the pipe.
POLL_SECONDS = 0.25
_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def can_fork() -> bool:
    """Whether a fork is safe. A lock that another thread holds would stay locked in the child."""
    return hasattr(os, "fork") and psutil.Process().num_threads() == 1 and not has_numbas_threads()


def has_numbas_threads() -> bool:
    """Whether numba's threading layer has started. From then on, it kills any fork that uses it."""
    with suppress(ValueError):
        return bool(numba.threading_layer())
    return False


def count_descriptors() -> int:
    """The number of open file descriptors. A fork shares these, and their positions, with its parent."""
    return psutil.Process().num_fds() if hasattr(os, "fork") else 0


class Fork:
    """A child that calls `live` with its end of a pipe, and then ends. If it dies, so does this process."""

    def __init__(self, live: Callable[[Connection], None]) -> None:
        self.connection, theirs = Pipe()
        open_files.flush()
        if not (pid := os.fork()):
            self.connection.close()
            run_and_exit(lambda: _live(live, theirs))
        self._pid = pid
        theirs.close()

    def receive(self) -> Any:
        with suppress(EOFError, OSError):
            while not self.connection.poll(POLL_SECONDS):
                pid, status = os.waitpid(self._pid, os.WNOHANG)
                if pid and not self.connection.poll():
                    _end_like(status)
            return self.connection.recv()
        _end_like(os.waitpid(self._pid, 0)[1])

    def end(self) -> None:
        self.connection.close()
        with suppress(ChildProcessError):
            os.waitpid(self._pid, 0)


def _live(live: Callable[[Connection], None], connection: Connection) -> None:
    open_files.take_own_positions()
    live(connection)


def run_and_exit(work: Callable[[], None]) -> NoReturn:
    """Do a fork's work and exit, since a fork must never return into its parent's code."""
    code = 1
    try:
        with suppress(EOFError, BrokenPipeError, ConnectionResetError):
            work()
        code = 0
    except BaseException:
        traceback.print_exc()
    finally:
        open_files.flush()
        os._exit(code)


def _end_like(status: int) -> NoReturn:
    """Exit with a dead child's status. The runner then sees the worker die, and the guard cleans up."""
    code = os.waitstatus_to_exitcode(status)
    os._exit(128 - code if code < 0 else code)


def adopt_orphans() -> None:
    """Make this process a subreaper: a descendant whose parent ends becomes its child."""
    if _prctl:
        _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


@contextmanager
def adopting_orphans() -> Iterator[None]:
    """Like `adopt_orphans`, but only within the block. It raises OSError where the system cannot do that."""
    if _prctl is None or _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) != 0:
        raise OSError("This process cannot adopt orphans.")
    try:
        yield
    finally:
        _prctl(_PR_SET_CHILD_SUBREAPER, 0, 0, 0, 0)


def end_with_the_parent() -> None:
    """Have Linux kill this process when its parent ends. Its own forks do not inherit that."""
    if _prctl:
        _prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def end_descendants() -> None:
    if has_children():
        family = psutil.Process().children(recursive=True)
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(family, timeout=1)
