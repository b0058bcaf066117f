"""The default tolerance: when a solve puts a point to the rule, and whether it ends on one that passes."""

import math
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.method import Method
from mini_eg.oracle import BudgetSpent, Oracle
from mini_eg.problem import Problem
from mini_eg.result import Status
from mini_eg.termination.conditions import Finding
from mini_eg.termination.evidence import Estimate, Evidence
from mini_eg.termination.examiner import Answer, Examiner
from mini_eg.termination.limits import Stopping
from mini_eg.termination.probes import length
from mini_eg.termination.progress import NEVER, Progress
from mini_eg.termination.tuning import (
    AT_REST,
    ERROR_MARGIN,
    FIRST_WAIT,
    LARGE_ERROR,
    LEAST_SHARE,
    LONGEST_WAIT,
    MISS_MARGIN,
    MISS_POWER,
    PATIENCE,
    PATIENCE_SHARE,
    ROUNDINGS,
    WIDEST_MISS,
)

_OUT_OF_MEANS = (Status.STALLED, Status.MAX_ITER, Status.MAX_NFEV, Status.TIME_LIMIT)


class _Examined(NamedTuple):
    """A method may update its array in place, so a copy of the `entries` is kept beside it."""

    x: Array
    entries: Array
    had_stalled: bool

    def covers(self, x: Array, has_stalled: bool) -> bool:
        # A stall earns a point more allowances, so it is then worth a second look.
        is_first_stall = has_stalled and not self.had_stalled
        return x is self.x and np.array_equal(x, self.entries) and not is_first_stall


class DefaultTolerance(Stopping):
    """Asks the rule when the residual is small, when the iterates rest, when the method asks, and at the end.

    A point that passes ends the solve if its error is estimated to be within the tolerance too. One with a
    moderate error is kept in reserve, and the method goes on for as long as it gains digits quickly. One with
    a large error is no answer. `finding` is what the rule said last.
    """

    def __init__(self, oracle: Oracle, x: Array, given: Problem, method: Method) -> None:
        super().__init__(oracle, x, method)
        self.given = given
        self.examiner = Examiner(self, given)
        self.progress = Progress()
        self.finding: Finding | None = None
        # The least error that was estimated for a point that passed the rule.
        self.least_error: float | None = None
        self._is_at_start = True
        # Where x was at the last check for rest.
        self._rested = self.start
        # A method that tunes itself stands still while it tries other points, and asks when it is idle.
        self._next_rest_check = LONGEST_WAIT if self._is_patient else 1
        self._last_examined: _Examined | None = None
        self._least_residual = math.inf
        self._reserve: Answer | None = None
        # The iteration at which the point in reserve will do.
        self._deadline: int | None = None

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.examiner.plain, self.progress)

    @property
    def has_run_off(self) -> bool:
        return self.finding is not None and self.evidence.has_run_off

    @property
    def is_stuck(self) -> bool:
        return self.finding is not None and self.evidence.is_stuck

    @property
    def _is_hopeless(self) -> bool:
        return self.checker.is_random or self.has_run_off or self.is_stuck

    @property
    def start_residual(self) -> float:
        return self.progress.milestones[0].residual if self.progress.milestones else math.inf

    def judge(self, nit: int, point: Array, measured: float | None) -> Status | None:
        self._is_at_start = nit == 0
        has_gained = self.progress.record(point, measured)
        status = super().judge(nit, point, measured) or self._end_if_unsolvable()
        self.due = min(self.due, 1 if self._is_at_start else self._next_rest_check)
        self.floor = max(self.goal, self.progress.next_residual)
        if self._reserve is None:
            return status
        # Each digit that the method gains renews the wait for a better point than the one in reserve.
        if has_gained or self._deadline is None:
            self._deadline = nit + PATIENCE + int(PATIENCE_SHARE * nit)
        self.due = min(self.due, self._deadline)
        if status is None and nit >= self._deadline:
            # It gains no more digits, so end as on a stall. That makes a success of the point in reserve.
            return self.conclude(Status.STALLED)
        return status

    def propose(self, x: Array, value: Array | None, multipliers: Array | None) -> bool:
        """A method proposes its start in case that will do, and a later point when it can do no better."""
        if self._accepted is None and not self._is_hopeless:
            self._examine(x, value, multipliers, has_stalled=not self._is_at_start)
            # What was found may end the solve or start a wait, so the next iterate must be judged.
            self.due = 0
        return self._accepted is not None

    def _give_a_last_chance(self, status: Status) -> None:
        """Look at the last point, which may be better than the one in reserve, and else accept that one."""
        deserves_a_look = status in _OUT_OF_MEANS or self._reserve is not None
        if deserves_a_look and self.may_project and not self._is_hopeless:
            with suppress(BudgetSpent):
                self._look(has_ended=status is Status.STALLED)
        if self._accepted is None and self._reserve is not None and not self._is_hopeless:
            self._accept(*self._reserve)

    def _end_if_unsolvable(self) -> Status | None:
        if self._is_hopeless:
            return Status.STALLED
        # A problem gives an infinite error where it may have a proof that there is no solution.
        if self.finding is None or self.finding.rows.own_error != math.inf:
            return None
        self.oracle.cause = self.given.why_unsolvable(self.examiner.answer(self.finding).x)
        return Status.STALLED if self.oracle.cause else None

    def _is_worth_a_look(self, nit: int) -> bool:
        if nit >= self._next_rest_check and self._check_for_rest(nit):
            return self.may_project
        return super()._is_worth_a_look(nit)

    def _check_for_rest(self, nit: int) -> bool:
        """Schedule the next check, and say whether x has hardly moved since the last."""
        self._next_rest_check = nit + FIRST_WAIT + min(nit // 2, LONGEST_WAIT)
        last, self._rested = self._rested, self.x.copy()
        share = max(AT_REST, ROUNDINGS * self.checker.precision)
        return length(self.x - last) <= share * length(self.x)

    def _look(self, has_ended: bool = False) -> None:
        x, oracle = self.x, self.oracle
        is_no_better = (self.residual or 0.0) >= self._least_residual
        has_stalled = (has_ended or is_no_better) and not self._is_at_start
        if oracle.known is not None and oracle.known[0] is x:
            self._examine(x, value=oracle.known[1], multipliers=None, has_stalled=has_stalled)
        elif np.isfinite(x).all():
            in_set = x if oracle.problem.domain.holds(x) else oracle.project(x)
            self._examine(in_set, value=None, multipliers=None, has_stalled=has_stalled)

    def _examine(self, x: Array, value: Array | None, multipliers: Array | None, has_stalled: bool) -> None:
        last = self._last_examined
        is_repeat = multipliers is None and last is not None and last.covers(x, has_stalled)
        if is_repeat or not np.isfinite(x).all():
            return
        self._last_examined = _Examined(x, x.copy(), has_stalled)
        with self.oracle.clock:
            found, self.checker.is_random = self.examiner.examine(x, value, multipliers, has_stalled)
        self.finding = found
        self._least_residual = min(self._least_residual, found.rows.residual)
        if self.checker.is_random:
            return
        if found.verdict.passes:
            self._end_or_reserve(found)
        elif found.rows.residual <= self.goal:
            if self._needs_evidence(found):
                with self.oracle.clock:
                    self.evidence.look_for_an_asymptote(found)
            self._aim_at(_residual_that_should_pass(found, self.given.relative_tol))

    def _end_or_reserve(self, found: Finding) -> None:
        with self.oracle.clock:
            estimate = (
                self.evidence.estimate(found, self.oracle.nfev)
                if self._needs_evidence(found)
                else Estimate(found)
            )
        if self.has_run_off:
            return
        answer, tol = self.examiner.answer(estimate.found), self.given.relative_tol
        if estimate.shortfall <= tol:
            self._accept(*answer)
            return
        self.least_error = min(estimate.error, self.least_error or math.inf)
        is_better = self._reserve is None or answer.residual < self._reserve.residual
        if is_better and estimate.error <= max(LARGE_ERROR, tol):
            self._reserve = answer
        self._aim_at(found.rows.residual * max(tol / estimate.shortfall, LEAST_SHARE) / ERROR_MARGIN)

    def _needs_evidence(self, found: Finding) -> bool:
        """A problem's own error is evidence. With multipliers, the residuals are not those of x alone."""
        return found.rows.own_error is None and self.may_project

    def _aim_at(self, residual: float) -> None:
        """Lower the goal, also for the method, which reads it as `oracle.tol`."""
        if self.may_project and residual < self.goal:
            self.goal = residual if residual > 0 else NEVER
            self.oracle.tol = residual


def _residual_that_should_pass(found: Finding, tol: float) -> float:
    """After a small residual has misled. The worse the miss, the wider the margin."""
    rows = found.rows
    miss = min(max(float(found.verdict.errors.max()) / tol, 1.0), WIDEST_MISS)
    rounding = ROUNDINGS * rows.precision * float(rows.terms.max())
    return min(max(rows.residual / miss**MISS_POWER, rounding), rows.residual) / MISS_MARGIN
