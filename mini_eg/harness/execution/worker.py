"""What a worker process does with a job. Whatever goes wrong in it becomes a row."""

import gc
import math
import os
import tempfile
import time
import traceback
from pathlib import Path
from typing import Any

from numba.core import event
from threadpoolctl import threadpool_limits

from mini_eg.driver import meet_needs, solve
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.harness import targets
from mini_eg.harness.cell import MISSING_LIBRARY, Job
from mini_eg.harness.execution.rows import Row, make_row
from mini_eg.harness.execution.trial import build, measure, measure_from_arrays, start_point
from mini_eg.harness.files import file_lock
from mini_eg.kernels.timing import COMPILER_EVENT, counting_all_threads
from mini_eg.problem import Problem

# How long after its time limit a job may still end by itself.
GRACE_SECONDS = 5.0


class Worker(event.Listener):
    """Keeps the latest instance, and tells when a job has overrun its time limit."""

    def __init__(self) -> None:
        self.instance: tuple[object, Problem] | None = None
        self.warmed_up: set[tuple[str, str, bool]] = set()
        self.deadline = math.inf
        self.compiling, self.compiling_since = 0, 0.0
        # Two processes that cache one kernel for different types at once can mix up numba's index.
        user = os.getuid() if hasattr(os, "getuid") else ""
        self.compiler_lock = file_lock(Path(tempfile.gettempdir(), f"mini-eg-compiler-{user}.lock"))
        event.register(COMPILER_EVENT, self)
        threadpool_limits(1)

    def on_start(self, _: object) -> None:
        if not self.compiling:
            self.compiling_since = time.monotonic()
        self.compiling += 1
        if self.compiler_lock:
            self.compiler_lock.acquire()

    def on_end(self, _: object) -> None:
        if self.compiler_lock:
            self.compiler_lock.release()
        if self.compiling == 1:
            self.deadline += time.monotonic() - self.compiling_since
        self.compiling -= 1

    def is_overdue(self) -> bool:
        return not self.compiling and time.monotonic() > self.deadline

    def run(self, job: Job, data: tuple[Any, ...]) -> Row:
        try:
            if not job.cell.has_same_code_here():
                raise InputError(
                    "The worker's code is not the runner's: it was edited, or installed otherwise."
                )
            if path := job.cell.problem.changed_input() or job.cell.method.changed_input():
                raise InputError(
                    f"The worker's {path.name} is not the runner's: it is missing, or it differs."
                )
            with counting_all_threads():
                return make_row(job, **self._measure(job, data))
        except IncompatibleMethod as error:
            return make_row(
                job, "skipped", str(error), MISSING_LIBRARY if isinstance(error, ImportError) else {}
            )
        except (Exception, SystemExit) as error:
            return make_row(job, "error", describe_error(error))
        finally:
            self.deadline = math.inf

    def _measure(self, job: Job, data: tuple[Any, ...]) -> Row:
        cell = job.cell
        method = targets.resolve(cell.method.target)(**cell.method.options)
        problem = self._problem(job, data)
        meet_needs(method, problem)
        allowed = (cell.time_limit or math.inf) + GRACE_SECONDS
        if (pairing := (cell.method.target, cell.problem.target, cell.from_arrays)) not in self.warmed_up:
            self.deadline = time.monotonic() + allowed
            # Against a peer, a method's later phases must be loaded too.
            length = min(cell.max_iter, 200 if cell.from_arrays else 2)
            solve(problem, start_point(cell, problem, job.seed), method, cell.tol, length, cell.time_limit, 0)
            self.warmed_up.add(pairing)
            # The warm-up may have loaded another BLAS.
            threadpool_limits(1)
            # Numba leaves so many objects that a full collection would outlast a short solve.
            gc.collect()
            gc.freeze()
        self.deadline = time.monotonic() + allowed
        if cell.from_arrays:
            return measure_from_arrays(cell, data, method, job.seed)
        return measure(cell, problem, method, job.seed)

    def _problem(self, job: Job, data: tuple[Any, ...]) -> Problem:
        if self.instance is None or self.instance[0] != job.instance:
            # Freed first: two large instances need not fit in memory together.
            self.instance = None
            self.instance = job.instance, build(job.cell, data, job.seed)[0]
        return self.instance[1]


def describe_error(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
