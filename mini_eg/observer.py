"""What the driver does beside the method, off the clock: trace, call back, and measure missing residuals."""

import math
import time
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from mini_eg.arguments import Shape
from mini_eg.checks import Array
from mini_eg.kernels.timing import preparation
from mini_eg.operators import Operator
from mini_eg.oracle import Oracle
from mini_eg.result import State, Status

# The value of `trace` that records ever fewer iterations, for runs whose metrics are costly.
THINNED = "thinned"
# The share of the work so far that lies between two points that are looked at.
SPACING = 0.02


class Witness:
    """What a benchmark sees of a solve, so that it need not take the method's word for it.

    `first_point` is the point that the method yielded for the start, and `limits_read` names the limits that
    it looked at. With `keeps_iterates`, `iterates` has copies of some, by their place in the trace.
    """

    # The share of the trace that lies between two copies, and the numbers that all the copies may hold.
    SPACING, ROOM = 0.05, 2**25

    def __init__(self, keeps_iterates: bool = False) -> None:
        self.first_point: Array | None = None
        self.limits_read: set[str] = set()
        self.is_randomised = False
        self.iterates: dict[int, Array] = {}
        self.next_place = 0 if keeps_iterates else math.inf

    def keep(self, place: int, x: Array) -> None:
        if len(self.iterates) * x.size > self.ROOM:
            self.iterates = dict(list(self.iterates.items())[::2])
        self.iterates[place] = x.copy()
        self.next_place = place + 1 + int(self.SPACING * place)


class Observer:
    """Sees each iterate of one solve. The driver skips it if it `is_idle`."""

    def __init__(
        self,
        oracle: Oracle,
        seconds: float,
        callback: Callable[[State], Any] | None,
        trace: bool | str,
        shape: Shape | None,
        witness: Witness | None = None,
    ) -> None:
        self.witness = witness
        self.oracle, self.callback, self.trace, self.shape = oracle, callback, trace, shape
        self.is_idle = not trace and callback is None and seconds == math.inf
        # The last iterate that had a finite residual when it was measured here.
        self.last_good: tuple[Array, float] | None = None
        self._deadline = time.perf_counter() + seconds - preparation.wall_seconds
        self._next_record, self._next_measurement = 0, 1.0
        self._has_skipped = False

    def __call__(self, nit: int, x: Array, residual: float | None) -> Status | None:
        oracle = self.oracle
        if oracle.mean is not None and nit > 0:
            with oracle.clock:
                oracle.mean.add_iterate(nit, x)
        shown = math.nan if residual is None else residual
        if self.trace:
            self._has_skipped = nit < self._next_record or (residual is None and nit > 0)
            if not self._has_skipped:
                self._record(nit, shown, x)
        if self.callback is not None and nit > 0:
            with oracle.clock as cpu_time:
                state = State(x.copy().reshape(self.shape or -1), nit, oracle.nfev, shown, cpu_time)
                answer = self.callback(state)
            if answer is True or answer is np.True_:
                return Status.STOPPED
        is_late = time.perf_counter() >= self._deadline and self.time_left() <= 0
        return Status.TIME_LIMIT if is_late else None

    def see_the_start(self, x: Array) -> None:
        if self.witness:
            with self.oracle.clock:
                self.witness.first_point = np.array(x)

    def _record(self, nit: int, residual: float, x: Array) -> None:
        self.oracle.record(nit, residual, x)
        if self.witness and (place := len(self.oracle.series["nit"]) - 1) >= self.witness.next_place:
            with self.oracle.clock:
                self.witness.keep(place, x)
        if self.trace == THINNED:
            self._next_record = nit + 1 + int(SPACING * nit)

    def series(self) -> dict[str, Array] | None:
        """The trace, if one was asked for."""
        if not self.trace:
            return None
        return {name: np.array(values, dtype=float) for name, values in self.oracle.series.items()}

    def time_left(self) -> float:
        return self._deadline + preparation.wall_seconds - time.perf_counter()

    def residual_if_due(self, x: Array) -> float | None:
        """For a method that yields none. It is measured at most once for each full evaluation spent."""
        if (spent := self.oracle.nfev) < self._next_measurement:
            return None
        self._next_measurement = spent + max(1.0, SPACING * spent) - 1e-9
        return self.residual(x)

    def residual(self, x: Array) -> float:
        with self.oracle.clock:
            is_finite = np.isfinite(x).all()
            residual = self.oracle.residual(x, self._operator(x)) if is_finite else math.nan
            if math.isfinite(residual):
                self.last_good = x.copy(), residual
        return residual

    @cached_property
    def _operator(self) -> Operator:
        """Not the method's, whose caches follow its own steps."""
        return self.oracle.problem.operator()

    def close(self, nit: int, x: Array, residual: float) -> None:
        """Let a trace with gaps or with metrics end on the point that is returned."""
        series = self.oracle.series
        if self.trace and (self._has_skipped or self.oracle.metrics):
            if series["nit"] and series["nit"][-1] == nit:
                series["residual"][-1] = residual
                for name, metric in self.oracle.metrics.items():
                    series[name][-1] = metric(x)
            else:
                self.oracle.record(nit, residual, x)
