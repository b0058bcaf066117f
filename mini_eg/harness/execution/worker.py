"""What a worker process does with a job. Whatever goes wrong in it becomes a row."""

import gc
import math
import os
import tempfile
import time
import traceback
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event
from threadpoolctl import threadpool_limits

from mini_eg.driver import meet_needs
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.harness import targets
from mini_eg.harness.cell import MISSING_LIBRARY, SIGNATURE, Cell, Job
from mini_eg.harness.execution.rows import Row, make_row
from mini_eg.harness.execution.trial import (
    build,
    measure,
    measure_from_arrays,
    seed_global_generators,
    warm_up,
)
from mini_eg.harness.files import file_lock
from mini_eg.kernels.cache import caching_in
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
            with counting_all_threads(), _own_machine_code(job.cell):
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
        seed_global_generators(0)
        method = targets.resolve(cell.method.target)(**cell.method.options)
        problem = self._problem(job, data)
        meet_needs(method, problem)
        allowed = (cell.time_limit or math.inf) + GRACE_SECONDS
        if (pairing := (cell.method.target, cell.problem.target, cell.from_arrays)) not in self.warmed_up:
            self.deadline = time.monotonic() + allowed
            warm_up(cell, problem, method, job.seed)
            self.warmed_up.add(pairing)
            # The warm-up may have loaded another BLAS.
            threadpool_limits(1)
            # Numba leaves so many objects that a full collection would outlast a short solve.
            gc.collect()
            gc.freeze()
        self.deadline = time.monotonic() + allowed
        if cell.from_arrays:
            row = measure_from_arrays(cell, data, method, job.seed)
        else:
            row = measure(cell, problem, method, job.seed)
        self.deadline = math.inf
        if not cell.problem.target.startswith("mini_eg."):
            row["info"] |= _signature(problem)
        return row

    def _problem(self, job: Job, data: tuple[Any, ...]) -> Problem:
        if self.instance is None or self.instance[0] != job.instance:
            # Freed first: two large instances need not fit in memory together.
            self.instance = None
            self.instance = job.instance, build(job.cell, data, job.seed)[0]
        return self.instance[1]


def _own_machine_code(cell: Cell) -> AbstractContextManager[None]:
    """Numba would serve a user's cached kernel with the old value of a constant from another file."""
    if not cell.user_modules:
        return nullcontext()
    return caching_in(str(min(cell.user_modules.values()).parent / "__pycache__" / f"numba-{cell.code}"))


def _signature(problem: Problem) -> dict[str, float]:
    """A number by which a report can tell that two methods met different instances."""
    # The operator need not be defined at this point.
    with suppress(Exception), np.errstate(all="ignore"):
        x, weights = np.random.default_rng(0).uniform(0.5, 1, (2, problem.dimension or 0))
        return {SIGNATURE: float(weights @ np.abs(problem(problem.domain.nearest(x))))}
    return {}


def describe_error(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
