"""The steps from a job to its numbers: load its code, build its instance, compute constants, and measure."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ctypes import c_double
from typing import Any

import numpy as np

from mini_eg.harness.cell import SIGNATURE, Cell, Job
from mini_eg.harness.execution import trial
from mini_eg.harness.execution.makers import Data, Maker
from mini_eg.kernels.timing import counting_all_threads, preparation, working_time
from mini_eg.problem import Problem

Fields = dict[str, Any]

# How long after its time limit a run may still end by itself.
GRACE_SECONDS = 5.0
# A run from the arrays is repeated up to so often, while the repeats have taken less than so many seconds.
REPEATS, SHORT_SECONDS = 3, 0.1


class Bench:
    """Builds one instance and measures runs on it. The runner kills the worker at the time in `deadline`."""

    def __init__(self, deadline: c_double) -> None:
        self.maker, self.data = Maker(), Data()
        self.problem: Problem | None = None
        self._deadline, self._time_left = deadline, math.inf
        self._build_time = 0.0

    def build(self, job: Job) -> None:
        # The old one is freed first: two large instances need not fit in memory together.
        self.problem = None
        with counting_all_threads():
            called = working_time()
            self.problem = self.maker.problem(job, self.data)
            # This leaves out a generator's draws.
            self._build_time = working_time() - max(called, self.problem.begun)

    def compute_constants(self, cell: Cell) -> None:
        with counting_all_threads():
            for name in cell.method.constants:
                getattr(self.problem, name, None)

    def warm_up(self, job: Job) -> None:
        assert self.problem is not None
        with self._timed(job.cell):
            trial.warm_up(job.cell, self.problem, self.maker.method(job.cell), job.seed)

    def measure(self, job: Job) -> Fields:
        assert self.problem is not None
        method, metrics = self.maker.method(job.cell), self.maker.metrics(job.cell, self.problem)
        with self._timed(job.cell):
            fields = trial.measure(job.cell, self.problem, method, job.seed, metrics)
        if job.cell.from_arrays:
            # A peer that reads the raw arrays checks them itself, on its own clock.
            fields["info"]["build_time"] = self._build_time if getattr(method, "uses_operator", True) else 0.0
        return fields

    def signature(self, reseed: Callable[[], None]) -> dict[str, float]:
        """A number by which a report can tell that two methods met different instances."""
        problem = self.problem
        assert problem is not None
        # The operator need not be defined at this point, and may have noise of its own.
        with suppress(Exception), np.errstate(all="ignore"):
            x, weights = np.random.default_rng(0).uniform(0.5, 1, (2, problem.dimension or 0))
            values = set()
            for _ in range(2):
                reseed()
                values.add(float(weights @ np.abs(problem(problem.domain.nearest(x)))))
            if len(values) == 1:
                return {SIGNATURE: values.pop()}
        return {}

    @contextmanager
    def _timed(self, cell: Cell) -> Iterator[None]:
        self._allow((cell.time_limit or math.inf) + GRACE_SECONDS)
        preparation.on_pause = self._hold_the_deadline
        try:
            with counting_all_threads():
                yield
        finally:
            preparation.on_pause = None
            self._allow(math.inf)

    def _hold_the_deadline(self, is_paused: bool) -> None:
        if is_paused:
            self._time_left = self._deadline.value - time.monotonic()
        self._allow(math.inf if is_paused else self._time_left)

    def _allow(self, seconds: float) -> None:
        self._deadline.value = time.monotonic() + seconds


def fastest(cell: Cell, first: Fields, repeat: Callable[[], Fields | None]) -> Fields:
    """The fastest of a few repeats, for a short run from the arrays. Any other run is not repeated.

    `repeat` measures the run once more. The repeats end if it fails or returns None.
    """
    if not cell.from_arrays or "tcpu" not in first:
        return first
    runs = [first]
    while len(runs) < REPEATS and sum(map(_total_time, runs)) < SHORT_SECONDS:
        fields = repeat()
        if fields is None or "tcpu" not in fields:
            break
        runs.append(fields)
    return min(runs, key=_total_time)


def _total_time(fields: Fields) -> float:
    """The seconds from the arrays to the answer."""
    return fields["info"]["build_time"] + fields["setup_time"] + fields["tcpu"]
