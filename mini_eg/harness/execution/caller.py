"""Whether the process that calls `compare` can be forked. It nearly always has other threads."""

import os
import sys
import threading
import traceback
import warnings
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

from mini_eg.harness.execution.forks import has_numbas_threads

# These are written to survive a fork: the threads of a notebook's kernel and of progress bars, and the native
# ones of ZeroMQ and of Arrow's allocator.
_READY_PACKAGES = ("ipykernel", "IPython", "tqdm")
_READY_NAMES = ("ZMQbg", "jemalloc_bg_thd")


def can_be_forked() -> bool:
    others = [thread for thread in threading.enumerate() if thread is not threading.current_thread()]
    if sys.platform != "linux" or has_numbas_threads() or not all(map(_is_ready, others)):
        return False
    # OpenBLAS's threads have the name of the process. It stops them at a fork, so a trial fork tells.
    if _native_threads() == {Path("/proc/self/comm").read_text()}:
        with without_fork_warning():
            if not (pid := os.fork()):
                os._exit(0)
        os.waitpid(pid, 0)
    return not _native_threads()


def without_fork_warning() -> AbstractContextManager[Any]:
    """From 3.12 on, Python warns of any other thread, even of one that is ready for a fork."""
    return warnings.catch_warnings(action="ignore", category=DeprecationWarning)


def _is_ready(thread: threading.Thread) -> bool:
    """Whether a thread survives a fork, judged by the package whose function it was started with."""
    frame = sys._current_frames().get(thread.ident or 0)
    modules = (
        [each.f_globals.get("__name__") or "" for each, _ in traceback.walk_stack(frame)] if frame else []
    )
    outermost = next((module for module in reversed(modules) if module != "threading"), "")
    return outermost.partition(".")[0] in _READY_PACKAGES


def _native_threads() -> set[str]:
    """The names of the threads that Python has not started, and that are not known to survive a fork."""
    in_python, names = {thread.native_id for thread in threading.enumerate()}, set()
    for task in Path("/proc/self/task").iterdir():
        # A thread may end meanwhile.
        with suppress(OSError):
            if int(task.name) not in in_python:
                names.add((task / "comm").read_text())
    return {name for name in names if not name.startswith(_READY_NAMES)}
