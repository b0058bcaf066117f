"""What a child process should inherit from the moment that it starts."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# None takes a variable away.
WORKERS_VARIABLES: dict[str, str | None] = dict.fromkeys(_THREAD_COUNTS, "1") | {
    # Importing pandas would start a thread in Arrow's allocator, and the process could no longer fork.
    "JE_ARROW_MALLOC_CONF": "background_thread:false",
    # Dask sets it, and every large temporary array then costs page faults.
    "MALLOC_TRIM_THRESHOLD_": None,
    # A set of names then has the same order in every worker.
    "PYTHONHASHSEED": "0",
}


def set_variables(values: Mapping[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


def started_like_a_worker() -> bool:
    """Whether this process had the workers' variables when it started. Only Linux can tell."""
    try:
        entries = Path("/proc/self/environ").read_bytes().split(b"\0")
    except OSError:
        return False
    initial = dict(os.fsdecode(entry).partition("=")[::2] for entry in entries)
    has_the_variables = all(initial.get(name) == value for name, value in WORKERS_VARIABLES.items())
    return has_the_variables and not sys.flags.hash_randomization


@contextmanager
def spawning(is_a_fork: bool = False) -> Iterator[None]:
    """A child that starts meanwhile gets the workers' variables, and does not rerun the caller's script."""
    main, environment = sys.modules["__main__"], {name: os.environ.get(name) for name in WORKERS_VARIABLES}
    process, start_method = (
        multiprocessing.current_process(),
        multiprocessing.get_start_method(allow_none=True),
    )
    is_daemon = process.daemon
    sys.modules["__main__"] = main if is_a_fork else ModuleType("__main__")
    set_variables(WORKERS_VARIABLES)
    # The caller may be a worker of some pool. As a daemon it may have no child lest that be orphaned, but
    # ours end with their parent. And the child would not know that pool's start method.
    process.daemon = False
    multiprocessing.set_start_method("spawn", force=True)
    try:
        yield
    finally:
        sys.modules["__main__"], process.daemon = main, is_daemon
        multiprocessing.set_start_method(start_method, force=True)
        set_variables(environment)


@contextmanager
def ctrl_c_ignored() -> Iterator[None]:
    """Ignore Ctrl-C in the block. A child inherits that, and so leaves it to the runner from its start."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
