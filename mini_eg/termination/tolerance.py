"""The default tolerance: when a solve puts a point to the rule, which costs evaluations."""

import math
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from mini_eg.checks import Array
from mini_eg.method import Method
from mini_eg.operators import Formula, UserFunction
from mini_eg.oracle import BudgetSpent, Oracle
from mini_eg.problem import Problem
from mini_eg.result import Status
from mini_eg.termination.conditions import Conditions, Finding
from mini_eg.termination.limits import Stopping
from mini_eg.termination.normals import short_step
from mini_eg.termination.probes import length
from mini_eg.termination.tuning import AT_REST, EXACT, FIRST_WAIT, LONGEST_WAIT, RESIDUAL, ROUNDINGS


class DefaultTolerance(Stopping):
    """Asks the rule when the residual is small, when the iterates rest, when the method asks, and at the end.

    `given` is the caller's problem, of which the oracle's may be a reformulation. `finding` is the last.
    """

    def __init__(self, oracle: Oracle, x: Array, given: Problem, method: Method) -> None:
        super().__init__(oracle, x, method)
        self.given = given
        self.finding: Finding | None = None
        self.start_residual = math.inf
        # A method that tunes itself stands still while it tries other points, and asks when it is idle.
        self._rested, self._next_rest_check = self.start, LONGEST_WAIT if self._is_patient else 1
        self._refused: Array | None = None

    def judge(self, nit: int, point: Array, measured: float | None) -> Status | None:
        if self.start_residual == math.inf and measured is not None:
            self.start_residual = measured
        status = super().judge(nit, point, measured)
        if status is None and self.finding is not None and self.finding.rows.own_error == math.inf:
            self.oracle.cause = self.given.why_unsolvable(self.finding.probes.x[: point.size])
            status = Status.STALLED if self.oracle.cause else None
        self.due = min(self.due, self._next_rest_check)
        return status

    def propose(self, x: Array, value: Array | None, multipliers: Array | None) -> bool:
        if self._accepted is None and not self.checker.is_random:
            self._examine(x, value, multipliers)
        return self._accepted is not None

    def conclude(self, status: Status) -> Status:
        status = super().conclude(status)
        has_run_out = status in (Status.STALLED, Status.MAX_ITER, Status.MAX_NFEV, Status.TIME_LIMIT)
        if has_run_out and self.may_project and not self.checker.is_random:
            with suppress(BudgetSpent):
                self._look()
        return super().conclude(status)

    def _is_worth_a_look(self, nit: int) -> bool:
        if nit >= self._next_rest_check:
            self._next_rest_check = nit + FIRST_WAIT + min(nit // 2, LONGEST_WAIT)
            last, self._rested = self._rested, self.x
            share = max(AT_REST, ROUNDINGS * self.checker.precision)
            if length(self.x - last) <= share * length(self.x):
                return self.may_project
        return super()._is_worth_a_look(nit)

    def _look(self) -> None:
        x, known, oracle = self.x, self.oracle.known, self.oracle
        if known is not None and known[0] is x:
            self._examine(x, known[1], None)
        elif np.isfinite(x).all():
            self._examine(x if oracle.problem.domain.holds(x) else oracle.project(x), None, None)

    def _examine(self, x: Array, value: Array | None, multipliers: Array | None) -> None:
        if (x is self._refused and multipliers is None) or not np.isfinite(x).all():
            return
        with self.oracle.clock:
            if multipliers is None:
                # Other operators keep caches, which round differently from the value that callers can check.
                is_fresh = isinstance(self.oracle.operator, UserFunction | Formula)
                value = value if is_fresh and value is not None else self.checker(x)
                self._refused, found = x, self._conditions.best_near(x, value)
            else:
                z = self.lifted.joined(x, multipliers)
                x, value = z[: x.size], self.checker(z[: x.size])
                found = self._lifted_conditions.best_near(z, self.lifted.lifting.value(z, value))
                multipliers, found = found.probes.x[x.size :], self._put_in_set(found)
            probes, rows, verdict = self.finding = found
            # To a probe, another value of a random operator looks like a large term, or like rounding.
            is_narrow = (
                rows.residual > RESIDUAL or (10 * rows.left > self.given.relative_tol * rows.terms).any()
            )
            if self.checker.differs(x, value, verdict.passes and bool(is_narrow)):
                self.due = 0
            elif verdict.passes:
                self._accept(probes.x[: x.size], rows.residual, multipliers)
            else:
                self._aim_lower(found)

    def _put_in_set(self, found: Finding) -> Finding:
        """Multipliers leave the constraints met to a tolerance. A cheap projection does better."""
        (probes, rows, verdict), n = found, self.start.size
        is_loose = (rows.left > EXACT * rows.terms + rows.noise)[n:].any()
        if not (verdict.passes and is_loose and self.can_afford_projections):
            return found
        # A plain projection would lift x off the bounds that hold it.
        x = probes.x[:n]
        x, _ = short_step(self.oracle.problem.domain, x, self.checker(x), rows.terms[:n])
        projected = self._conditions.best_near(x, self.checker(x))
        # If the residual only just passed, the method can do better. If not, the projection is the worse.
        return projected if projected.verdict.passes or RESIDUAL / 10 < rows.residual <= RESIDUAL else found

    def _aim_lower(self, found: Finding) -> None:
        """After a small residual has misled, wait for one that should pass: the worse the miss, the safer."""
        rows = found.rows
        if self.may_project and rows.residual <= self.floor:
            miss = min(max(float(found.verdict.errors.max()) / self.given.relative_tol, 1.0), 1e6)
            goal = max(rows.residual / miss**1.5, ROUNDINGS * rows.precision * rows.terms.max())
            self.floor = min(goal, rows.residual) / 5 or -1.0
            self.oracle.tol = max(self.floor, 0.0)

    @cached_property
    def _conditions(self) -> Conditions:
        problem, checker = self.oracle.problem, self.checker
        own_error = partial(_own_error, problem, self.given, self.start.size)
        return Conditions(problem, checker, checker.precision, self.start, own_error, self.given.relative_tol)

    @cached_property
    def _lifted_conditions(self) -> Conditions:
        plain, lifted = self._conditions, self.lifted
        start = lifted.joined(self.start)
        return Conditions(lifted, lifted.value, plain.precision, start, plain.own_error, plain.tol, True)


def _own_error(problem: Problem, given: Problem, n: int, point: Array) -> float | None:
    error = problem.relative_error(point[:n])
    return given.relative_error(point[:n]) if error is None and given is not problem else error
