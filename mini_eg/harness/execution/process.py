"""A worker in a process of its own, which is watched from outside, and never outlives its parent.

The usual pools cannot do this: a run's time limit starts inside its job, and stands still while it compiles.
"""

import ctypes
import math
import multiprocessing
import os
import subprocess
import sys
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

import cloudpickle

from mini_eg.harness.cell import Job
from mini_eg.harness.data import Dataset
from mini_eg.harness.execution import guard
from mini_eg.harness.execution.bench import ConfiguredBench, Data
from mini_eg.harness.execution.rows import Row, make_row
from mini_eg.harness.execution.spawning import ctrl_c_ignored, spawning
from mini_eg.harness.execution.worker import Worker, describe_error
from mini_eg.kernels.children import has_children

ATTEMPTS = 2
# How often a busy worker is looked at.
POLL_SECONDS = 0.25
_PR_SET_CHILD_SUBREAPER = 36


class _Reply(NamedTuple):
    """A worker's answer to a job: its row, or a pickled exception. One that `is_spent` takes no more jobs."""

    outcome: Row | bytes
    is_spent: bool


class Died(Exception):
    """`row` is what to store if the job gets no further attempt."""

    def __init__(self, job: Job, exit_code: int | None) -> None:
        self.row = make_row(job, "error", f"Its worker died (exit code {exit_code}). Out of memory?")


class WorkerProcess:
    """`code_folder` holds modules for it to import before any others. `bench` is a pickled `Bench`."""

    def __init__(self, code_folder: str | None = None, bench: bytes | None = None) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self._deadline = context.RawValue(ctypes.c_double, math.inf)
        arguments = theirs, self._deadline, code_folder, bench
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        with ctrl_c_ignored(), spawning():
            self._process.start()
            # -P keeps the script's folder off the path, where our modules would hide the library's.
            command = [sys.executable, "-P", guard.__file__, str(self._process.pid)]
            self._guard = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
        theirs.close()
        self.job: Job | None = None
        self.group: object = None
        self.dataset: Dataset | None = None

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive()

    def assign(self, job: Job, arrays: Data) -> None:
        is_held = job.cell.dataset == self.dataset
        self.job, self.group, self.dataset = job, job.group, job.cell.dataset
        # A dead worker is noticed when its answer is awaited.
        with suppress(OSError):
            self.connection.send((job, None if is_held else arrays))

    def is_done(self, patience: float = 0.0) -> bool:
        """Whether its job has ended, or must end now."""
        return self.connection.poll(patience) or self._is_overdue() or not self.is_alive

    def _is_overdue(self) -> bool:
        return time.monotonic() > self._deadline.value

    def answer(self) -> Row:
        """Once it `is_done`. The process is stopped if the job overran, or left processes or state behind."""
        job, self.job = self.job, None
        assert job is not None
        if (received := self._received()) is None:
            if self.is_alive and self._is_overdue():
                self.stop()
                return make_row(job, "time_limit", "Stopped: one step ran far past the time limit.")
            raise Died(job, self.stop(patience=1.0))
        outcome, is_spent = received
        if is_spent:
            self.stop()
        if isinstance(outcome, bytes):
            raise cloudpickle.loads(outcome)
        return outcome

    def _received(self) -> _Reply | None:
        with suppress(EOFError, OSError):
            return self.connection.recv() if self.connection.poll() else None
        return None

    def stop(self, patience: float = 0.0) -> int | None:
        """Wait `patience` seconds, and end the worker and all that it started. Gives its exit code."""
        self._process.join(patience)
        if self._guard.returncode is None:
            self._guard.communicate(b"\n")
        self._process.kill()
        self._process.join()
        self.connection.close()
        return self._process.exitcode


def _serve(
    connection: Connection, deadline: ctypes.c_double, code_folder: str | None, bench: bytes | None
) -> None:
    _become_a_parent()
    if code_folder:
        sys.path.insert(0, code_folder)
    arrays: Data = ()
    with suppress(EOFError, BrokenPipeError, ConnectionResetError):
        try:
            worker = Worker(cloudpickle.loads(bench) if bench else ConfiguredBench(), deadline)
        except Exception as error:
            # The runner waits only for the answer to a job, so the error answers the first one.
            connection.recv()
            connection.send(_Reply(_pickled(error), is_spent=True))
            return
        while True:
            job, new_arrays = connection.recv()
            arrays = arrays if new_arrays is None else new_arrays
            outcome = _outcome(worker, job, arrays)
            is_spent = has_children() or worker.bench.seal.leaks
            connection.send(_Reply(outcome, is_spent))


def _become_a_parent() -> None:
    """A run may start processes as a script would, and they all stay where the guard finds them."""
    multiprocessing.current_process().daemon = False
    multiprocessing.set_start_method(None, force=True)
    if hasattr(os, "setsid"):
        os.setsid()
    if sys.platform == "linux":
        # A grandchild whose parent ends then becomes our child, and not the system's.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _outcome(worker: Worker, job: Job, arrays: Data) -> Row | bytes:
    """The row, or else the pickled exception for the caller to raise."""
    try:
        return worker.run(job, arrays)
    except (Exception, SystemExit) as error:
        return _pickled(error)


def _pickled(error: BaseException) -> bytes:
    error.add_note(f"In the worker:\n{traceback.format_exc()}")
    with suppress(Exception):
        cloudpickle.loads(pickled := cloudpickle.dumps(error))
        return pickled
    return cloudpickle.dumps(RuntimeError(describe_error(error)))
