"""The rules that end a solve."""

import math

import numpy as np

from mini_eg.checks import Array
from mini_eg.operators import UserFunction
from mini_eg.oracle import Oracle
from mini_eg.result import State, Status

DIVERGENCE_FACTOR = 1e20
STALL_CHECK_PERIOD = 1000
# A method that samples coordinates stands still until it draws one that matters, so it gets this many sweeps.
IDLE_SWEEPS = 30


class Stopping:
    """Judges the iterates of one solve, and holds the last good one as `x` and `residual`.

    No rule can fire before iteration `due` on a residual strictly between `floor` and `ceiling`. The driver
    stores such iterates without calling `judge`, so the rules cost nothing on most iterations.
    """

    def __init__(self, oracle: Oracle, x: Array) -> None:
        self.oracle = oracle
        self.x = x
        self.residual: float | None = None
        self.floor, self.ceiling, self.due = oracle.tol, math.inf, 0
        # Whether the solve failed with a residual that only looks small.
        self.is_misled = False
        self._checkpoint: State | None = None
        self._next_stall_check = 0

    def judge(self, nit: int, point: Array, measured: float | None) -> Status | None:
        """The status with which this iterate ends the solve, if it does."""
        if measured is not None and not math.isfinite(measured):
            self.residual = self.residual if nit else measured
            return Status.NON_FINITE
        self.x, self.residual = point, measured
        status = None
        if measured is not None:
            if measured <= self.floor:
                status = Status.CONVERGED if self._converged() else None
            elif measured >= self.ceiling:
                status = Status.DIVERGED
            if nit >= self._next_stall_check and self._stalled(nit):
                status = status or Status.STALLED
        self.due = min(self._next_stall_check, self.oracle.max_iter)
        return status

    def conclude(self, status: Status) -> Status:
        """The final status. A solve that failed ends on the best point that the method noted."""
        if status not in (Status.CONVERGED, Status.STOPPED) and self.oracle.best is not None:
            self.x, self.residual = self.oracle.best
        return status

    def _converged(self) -> bool:
        """Move to the point of the set that stands for x, and test its true residual."""
        oracle, problem = self.oracle, self.oracle.problem
        residual = self.residual or 0.0
        if not np.isfinite(self.x).all():
            residual = math.inf
        elif not problem.domain.holds(self.x):
            self.x = oracle.project(self.x)
            residual = oracle.residual(self.x, oracle(self.x))
        if residual <= oracle.tol and not isinstance(oracle.operator, UserFunction):
            # Caches round differently from a fresh evaluation, and the fresh one is what callers can check.
            with oracle.clock:
                residual = problem.residual(self.x)
        self.residual = residual
        return residual <= oracle.tol

    def _stalled(self, nit: int) -> bool:
        last, residual = self._checkpoint, self.residual or 0.0
        self._next_stall_check = nit + STALL_CHECK_PERIOD
        if last is None:
            self.ceiling = DIVERGENCE_FACTOR * (1 + residual)
        if last is None or residual != last.residual or not np.array_equal(self.x, last.x):
            self._checkpoint = State(self.x.copy(), nit, self.oracle.nfev, residual, math.nan)
            return False
        return not self.oracle.is_randomised or nit - last.nit >= IDLE_SWEEPS * self.x.size
