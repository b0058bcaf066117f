"""A worker in a process of its own, which is watched from outside, and never outlives its parent.

The usual pools cannot do this: a run's time limit starts inside its job, and stands still while it compiles.
"""

import ctypes
import math
import multiprocessing
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from mini_eg.harness import inputs
from mini_eg.harness.cell import Job
from mini_eg.harness.execution import guard, template, worker
from mini_eg.harness.execution.isolation import Reply
from mini_eg.harness.execution.makers import Maker
from mini_eg.harness.execution.run_row import RunRow, make_row
from mini_eg.harness.execution.spawning import ctrl_c_ignored, spawning
from mini_eg.harness.execution.worker import Setting

ATTEMPTS = 2


class Died(Exception):
    """A worker has died. `row` is what to store if its job gets no further attempt."""

    def __init__(self, row: RunRow) -> None:
        self.row = row


class WorkerProcess:
    """The runner's handle on one worker.

    With `objects`, the worker is a fork of this process, and so has them. Otherwise it is a fork of the
    template, or a new interpreter if there is no template.
    """

    def __init__(self, objects: Maker | None = None) -> None:
        self.is_callers_fork = objects is not None
        self.connection, theirs = multiprocessing.Pipe()
        self.journal, their_journal = multiprocessing.Pipe(duplex=False)
        self._process, self._deadline = _start(theirs, their_journal, objects)
        with ctrl_c_ignored():
            # -P keeps the script's folder off the path, where our modules would hide the library's.
            command = [sys.executable, "-P", guard.__file__, str(self._process.pid)]
            self._guard = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
        theirs.close()
        their_journal.close()
        self.job: Job | None = None
        self.group: object = None
        self._setting: Setting | None = None
        self._notes: dict[tuple[str, str], str | None] = {}

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive()

    def settle_in(self, setting: Setting) -> None:
        # Comparing by value would compare the arrays.
        if self._setting is None or any(a is not b for a, b in zip(setting, self._setting, strict=True)):
            self._setting = setting
            self._send(setting)

    def assign(self, job: Job, setting: Setting) -> None:
        self.settle_in(setting)
        self.job, self.group, self._notes = job, job.group, {}
        self._send(job)

    def _send(self, message: Job | Setting) -> None:
        # A dead worker is noticed when its answer is awaited.
        with suppress(OSError):
            self.connection.send(message)

    def is_done(self, patience: float = 0.0) -> bool:
        """Whether its job has ended, or must end now."""
        is_answered = self.connection in wait([self.connection, self.journal], patience)
        self._read_the_journal()
        return is_answered or self._is_overdue() or not self.is_alive

    def _read_the_journal(self) -> None:
        while (notes := _received(self.journal)) is not None:
            self._notes |= {(kind, name): value for kind, name, value in notes}

    def _is_overdue(self) -> bool:
        return time.monotonic() > self._deadline.value

    def answer(self) -> RunRow | None:
        """The job's row, once `is_done`, or None if it needs a new worker. A spent worker is stopped."""
        job, self.job = self.job, None
        assert job is not None
        reply: Reply | None = _received(self.connection)
        self._read_the_journal()
        if reply is None:
            if self.is_alive and self._is_overdue():
                self.stop()
                return self._row(
                    job, status="time_limit", message="Stopped: one step ran far past the time limit."
                )
            message = f"Its worker died (exit code {self.stop(patience=1.0)}). Out of memory?"
            raise Died(self._row(job, status="error", message=message))
        if reply.is_last or reply.fields is None:
            self.stop()
        return None if reply.fields is None else self._row(job, **reply.fields)

    def _row(self, job: Job, **fields: Any) -> RunRow:
        assert self._setting is not None
        reads: inputs.Reads = {}
        for (kind, name), value in sorted(self._notes.items()):
            if value is not None and job.cell.users_targets:
                reads.setdefault(kind, {})[name] = value or inputs.today(kind, name)
        if reads.keys() & inputs.ON_DISK:
            reads[inputs.HOME] = self._setting.surroundings.home
        return make_row(job, reads=reads, **fields)

    def stop(self, patience: float = 0.0) -> int | None:
        """Wait `patience` seconds, and end the worker and all that it started. Gives its exit code."""
        self._process.join(patience)
        if self._guard.returncode is None:
            self._guard.communicate(b"\n")
        self._process.kill()
        self._process.join()
        self.connection.close()
        self.journal.close()
        return self._process.exitcode


def _start(connection: Connection, journal: Connection, objects: Maker | None) -> tuple[Any, ctypes.c_double]:
    """A started worker's process, and the shared number in which it keeps its deadline."""
    if objects is None and (forked := template.fork_worker(connection, journal)):
        return forked, forked.deadline
    context: Any = multiprocessing.get_context("spawn" if objects is None else "fork")
    deadline = context.RawValue(ctypes.c_double, math.inf)
    arguments = connection, journal, deadline, objects or Maker()
    process = context.Process(target=worker.serve, args=arguments, daemon=True)
    with ctrl_c_ignored(), spawning(is_a_fork=objects is not None):
        process.start()
    return process, deadline


def _received(connection: Connection) -> Any:
    """The waiting message, or None. On Windows, even polling raises once the other end has gone."""
    with suppress(EOFError, OSError):
        return connection.recv() if connection.poll() else None
    return None
