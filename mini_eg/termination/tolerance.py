"""The default tolerance: a small residual, and an error that is small in any units."""

import math
from contextlib import suppress

import numpy as np

from mini_eg.checks import Array
from mini_eg.operators import Formula, UserFunction
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem
from mini_eg.result import Status
from mini_eg.termination.limits import Stopping
from mini_eg.termination.probes import EPSILON, ROUNDING, Accuracy, length

RESIDUAL = 1e-8
# Where the residual has misled, the solve goes on to this share of the problem's `relative_tol`, if it can.
# After a near miss, it goes only a little beyond that tolerance.
AMBITION, NEAR_MISS = 1e-3, 100
# Iterates that move by less than this share of themselves may be at the rounding floor.
AT_REST = 1e-9


class DefaultTolerance(Stopping):
    """Success needs a residual of 1e-8 or at its rounding floor, and a small relative error.

    The relative error costs evaluations, so it is measured only when the residual is small enough, when the
    iterates have come to rest, or when the method asks through `oracle.is_settled`.
    """

    def __init__(self, oracle: Oracle, x: Array, problem: Problem) -> None:
        super().__init__(oracle, x)
        self.start, self.start_residual = x.copy(), math.inf
        self.given = problem
        self.target = self.enough = problem.relative_tol
        # A caller's function is counted on every call. Checks of a built-in operator are the driver's own.
        self.evaluate = oracle if isinstance(oracle.operator, UserFunction) else oracle.problem.operator()
        # Other operators keep caches, which round differently from the fresh value that callers can check.
        self._is_fresh = isinstance(oracle.operator, UserFunction | Formula)
        self._looked_at, self._next_look = self.start, 1
        self._judged: Array | None = None
        self._passed: tuple[Array, float] | None = None
        self._has_moved = self._is_hopeless = False
        oracle.is_settled = self._is_settled

    def judge(self, nit: int, point: Array, measured: float | None) -> Status | None:
        if self.start_residual == math.inf and measured is not None:
            self.start_residual = measured
        self._has_moved = nit > 0
        if nit == 0 and self.oracle.known is not None:
            # Such a method asks by itself.
            self._next_look = 200
        status = super().judge(nit, point, measured)
        if status is None and nit >= self._next_look:
            self._next_look = nit + 10 + min(nit // 2, 1000)
            last, self._looked_at = self._looked_at, point
            if point is not self._judged and length(point - last) <= AT_REST * length(point):
                status = Status.CONVERGED if self._passes_in_set(self.target) else None
        if status is None and self._is_hopeless:
            return Status.STALLED
        self.due = min(self.due, self._next_look)
        return status

    def conclude(self, status: Status) -> Status:
        if self._passed is not None:
            self.x, self.residual = self._passed
            return Status.CONVERGED
        status = super().conclude(status)
        could_pass = self.target < self.enough or status is Status.STALLED
        if status in (Status.STALLED, Status.MAX_ITER, Status.TIME_LIMIT) and could_pass:
            if self._passes_in_set(self.enough, is_stuck=True):
                return Status.CONVERGED
            self.is_misled = (self.residual or 0.0) <= RESIDUAL
        return status

    def _is_settled(self, x: Array, residual: float, is_stuck: bool = False) -> bool:
        kept = self.x, self.residual
        self.x, self.residual = x, residual
        if passed := self._passes(self.enough if is_stuck else self.target, is_stuck):
            self._passed = self.x, self.residual
        self.x, self.residual = kept
        return passed

    def _converged(self) -> bool:
        if self.oracle.known is not None and self.oracle.known[0] is self.x:
            return self._passes(self.target)
        return super()._converged() and self._passes(self.target)

    def _passes_in_set(self, target: float, is_stuck: bool = False) -> bool:
        kept = self.x, self.residual
        if not np.isfinite(self.x).all():
            return False
        if self.residual is None or not self.oracle.problem.domain.holds(self.x):
            self.x = self.oracle.project(self.x)
            self.residual = self.oracle.residual(self.x, self.evaluate(self.x))
        if not (passed := self._passes(target, is_stuck)):
            self.x, self.residual = kept
        return passed

    def _passes(self, target: float, is_stuck: bool = False) -> bool:
        x, problem = self.x, self.oracle.problem
        self._judged = x
        with self.oracle.clock:
            is_tiny = 0 < length(x) <= self.enough * (length(self.start) if self._has_moved else 1.0)
            if is_tiny and (self.residual or 0.0) <= RESIDUAL and self._is_zero(np.zeros(x.size)):
                return True
            known = self.oracle.known
            value = known[1] if self._is_fresh and known is not None and known[0] is x else self.evaluate(x)
            self.residual = residual = problem.measure(x, value)
            accuracy = Accuracy(problem, self.evaluate, x, value)
            if is_stuck and length(x) <= ROUNDING:
                accuracy.allow(x + ROUNDING, target)
            if not (residual <= RESIDUAL or accuracy.is_at_floor(is_stuck)):
                return False
            if (error := self._error(accuracy, residual, target)) <= target:
                return True
            if self._is_zero(self._near_zero()) or self._is_flat_at_zero(value):
                return True
            # At the floor there is no more to be had.
            is_at_floor = target < self.enough and accuracy.is_at_floor(is_stuck)
            if is_at_floor and self._error(accuracy, residual, self.enough) <= self.enough:
                return True
        if self.target == self.enough:
            self.target *= 0.3 if error <= NEAR_MISS * self.enough else AMBITION
        share = self.target / error if error > 0 else 0.5
        self.floor = self.oracle.tol = min(self.floor, residual * min(max(share, 1e-6), 0.2)) or -1.0
        self.oracle.tol = max(self.floor, 0.0)
        return False

    def _error(self, accuracy: Accuracy, residual: float, target: float) -> float:
        for problem in (self.oracle.problem, self.given):
            if (error := problem.relative_error(accuracy.x)) is not None:
                if error == math.inf:
                    self.oracle.cause = self.given.why_unsolvable(accuracy.x)
                    self._is_hopeless = self.oracle.cause is not None
                return error
        error = accuracy.error(target)
        if error > target or length(accuracy.x) <= 2 * length(self.start):
            return error
        is_huge = EPSILON * length(accuracy.terms) > 1e-5 * self.start_residual
        if is_huge and accuracy.is_lost(
            residual, lambda: length(self.evaluate(self.oracle.project(self.start)))
        ):
            return 1.0
        if not residual <= 0.1 * self.enough * self.start_residual < math.inf:
            radial = accuracy.radial_error(self.enough)
            return error if radial <= self.enough else radial
        return error

    def _near_zero(self) -> Array | None:
        """x with zeros for the entries that are negligible beside the start, if there are any to change."""
        sizes = np.abs(self.x)
        # A start has nothing earlier to be small beside.
        small = sizes <= self.enough * (np.abs(self.start).max() if self._has_moved else 1.0)
        return np.where(small, 0.0, self.x) if sizes[small].any() else None

    def _is_flat_at_zero(self, value: Array) -> bool:
        """Where F vanishes faster than x, as x³ does, the residual is small long before x is."""
        x = self.x
        if not 0 < length(x) <= 1e-2 * length(self.start):
            return False
        is_flat = length(self.evaluate(self.oracle.project(x / 2))) <= 0.4 * length(value)
        return is_flat and self._is_zero(np.zeros(x.size))

    def _is_zero(self, point: Array | None) -> bool:
        """No error is small beside a solution of zero, so the point with exact zeros is tested instead."""
        problem: Problem = self.oracle.problem
        if point is None or not problem.domain.holds(point):
            return False
        # The operator need not be defined at a point that the method never went to.
        with suppress(ArithmeticError, ValueError):
            value = self.evaluate(point)
            residual, accuracy = problem.measure(point, value), Accuracy(problem, self.evaluate, point, value)
            is_root = residual == 0 and not value.any() and self.given.relative_error(point) is None
            if not is_root and 0 < residual <= RESIDUAL:
                # F(0) may be rounding and not 0, as cos(π/2) is.
                reach = self.start if self._has_moved else np.ones(point.size)
                accuracy.allow(np.where(point != self.x, ROUNDING * reach, point), self.target)
            if is_root or (
                residual <= RESIDUAL and self._error(accuracy, residual, self.target) <= self.target
            ):
                # A variable in small units may be near zero only beside the others' starts.
                errors = np.abs(self.x - point)
                if ((errors > 100 * self.enough * np.abs(self.start)) & (self.start != 0)).any():
                    self.x, self.residual = point, residual
                return True
        return False
