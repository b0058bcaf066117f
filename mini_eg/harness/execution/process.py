"""A worker in a process of its own, which may be killed, and which never outlives its parent.

The standard library's pools fail every pending job when one worker dies, and cannot stop a stuck one.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import Any

from mini_eg.harness.cell import Job
from mini_eg.harness.data import Dataset
from mini_eg.harness.execution.rows import Row, make_row
from mini_eg.harness.execution.worker import Worker

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
ATTEMPTS = 2
_OVERDUE_EXIT_CODE = 75


class Died(Exception):
    """`row` is what to store if the job gets no further attempt, and `is_final` says that it needs none."""

    def __init__(self, job: Job, exit_code: int | None) -> None:
        self.is_final = exit_code == _OVERDUE_EXIT_CODE
        if self.is_final:
            self.row = make_row(job, "time_limit", "Stopped: one step ran far past the time limit.")
        else:
            self.row = make_row(job, "error", f"Its worker died (exit code {exit_code}). Out of memory?")


class WorkerProcess:
    """`code_folder` holds modules for it to import before any others."""

    def __init__(self, code_folder: str | None = None) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, code_folder), daemon=True)
        with _ctrl_c_ignored(), spawning():
            self.process.start()
        theirs.close()
        self.job: Job | None = None
        self.group: object = None
        self.dataset: Dataset | None = None

    def assign(self, job: Job, arrays: tuple[Any, ...]) -> None:
        is_held = job.cell.dataset == self.dataset
        self.job, self.group, self.dataset = job, job.group, job.cell.dataset
        # A dead worker is noticed when its answer is awaited.
        with suppress(OSError):
            self.connection.send((job, None if is_held else arrays))

    def answer(self) -> Row:
        job, self.job = self.job, None
        assert job is not None
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            raise Died(job, self.stop(patience=1.0)) from None

    def stop(self, patience: float = 0.0) -> int | None:
        self.process.join(patience)
        self.process.kill()
        self.process.join()
        self.connection.close()
        return self.process.exitcode


@contextmanager
def spawning() -> Iterator[None]:
    """A child that starts meanwhile gets one BLAS thread, and does not run the caller's script again."""
    main, environment = sys.modules["__main__"], {name: os.environ.get(name) for name in ONE_THREAD}
    sys.modules["__main__"] = ModuleType("__main__")
    os.environ.update(ONE_THREAD)
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        for name, value in environment.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """A child inherits this, and leaves Ctrl-C to the runner even while it starts up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(connection: Connection, code_folder: str | None) -> None:
    if code_folder:
        sys.path.insert(0, code_folder)
    threading.Thread(target=_watch, args=(worker := Worker(),), daemon=True).start()
    arrays: tuple[Any, ...] = ()
    with suppress(EOFError, BrokenPipeError, ConnectionResetError):
        while True:
            job, new_arrays = connection.recv()
            arrays = arrays if new_arrays is None else new_arrays
            connection.send(worker.run(job, arrays))


def _watch(worker: Worker) -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    while not wait([parent.sentinel], timeout=0.25) and not worker.is_overdue():
        pass
    os._exit(_OVERDUE_EXIT_CODE)
