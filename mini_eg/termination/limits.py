"""What ends every solve: a residual that meets a given `tol`, divergence, a stall or a random operator."""

import math
from contextlib import nullcontext
from functools import cached_property

import numpy as np

from mini_eg.checks import Array
from mini_eg.method import Method, Steps
from mini_eg.oracle import Oracle
from mini_eg.result import State, Status
from mini_eg.termination.checker import Checker
from mini_eg.termination.multipliers import WithMultipliers
from mini_eg.termination.probes import length
from mini_eg.termination.progress import NEVER
from mini_eg.termination.tuning import (
    DIVERGENCE,
    IDLE_SWEEPS,
    LARGEST_PROJECTION,
    LONGEST_WAIT,
    PROBES,
    REPEATS,
)


class Stopping:
    """Judges the iterates of one solve, and holds the last good one as `x` and `residual`.

    No rule can fire before iteration `due` on a residual strictly between `floor` and `ceiling`. The driver
    stores such iterates without calling `judge`, so the rules cost nothing on most iterations.
    """

    def __init__(self, oracle: Oracle, x: Array, method: Method, is_benchmark: bool = False) -> None:
        self.oracle, self.x, self.start = oracle, x, x.copy()
        self.residual: float | None = None
        self.is_benchmark = is_benchmark
        # Whether the iterates may be projected and judged. If not, only what the method proposes is.
        self.may_project = not method.finds_multipliers(oracle.problem)
        # An iterate is tested if its residual is at most this.
        self.goal = oracle.tol if self.may_project else NEVER
        self.floor, self.ceiling, self.due = self.goal, math.inf, 0
        self.checker = Checker(oracle, oracle.project if self.may_project else lambda point: point)
        self._is_patient = method.tunes_itself
        self._accepted: tuple[Array, float] | None = None
        self._checkpoint: State | None = None
        self._next_stall_check = 0
        oracle.referee = self.propose

    def watched(self, steps: Steps) -> Steps:
        """The steps for the driver to take. A rule that must see every iterate wraps them."""
        return steps

    def judge(self, nit: int, point: Array, measured: float | None) -> Status | None:
        """The status with which this iterate ends the solve, if it does."""
        if measured is not None and not math.isfinite(measured) and self._accepted is None:
            self.residual = self.residual if nit else measured
            return Status.NON_FINITE
        self.x, self.residual = point, measured
        if nit == 0 and not self.may_project:
            # The operator need not be defined at the caller's start, which nobody has projected.
            self.start = point.copy()
        if self._accepted is None and not self.checker.is_random and self._is_worth_a_look(nit):
            self._look()
        if self._accepted is not None:
            self.x, self.residual = self._accepted
            return Status.CONVERGED
        status = None if measured is None else self._diverged_or_stalled(nit, measured)
        self.due = min(self._next_stall_check, self.oracle.iteration_cap)
        return status or (Status.STALLED if self.checker.is_random else None)

    def propose(self, x: Array, value: Array | None, multipliers: Array | None) -> bool:
        """See `Oracle.propose`. The residual with multipliers bounds the natural one at a point of the set.

        It stands in for that where a projection would be too costly.
        """
        if multipliers is not None and np.isfinite(x).all() and np.isfinite(multipliers).all():
            z = self.lifted.joined(x, multipliers)
            if (residual := self.lifted.residual(z)) <= self.oracle.tol:
                if self.can_afford_projections:
                    self._test(self.oracle.project(z[: x.size]), residual, z[x.size :])
                else:
                    self._test_with_multipliers(z, x.size)
        elif multipliers is None and not self.may_project:
            self._test(x, self.oracle.residual(x, self.checker(x) if value is None else value))
        return self._accepted is not None

    def conclude(self, status: Status) -> Status:
        """The final status. A solve that failed ends on the best point that the method noted."""
        if self._accepted is None:
            if status is not Status.STOPPED and self.oracle.best is not None:
                self.x, self.residual = self.oracle.best
            self._give_a_last_chance(status)
        if self._accepted is None:
            return status
        self.x, self.residual = self._accepted
        return Status.CONVERGED

    def _give_a_last_chance(self, status: Status) -> None:
        """A rule may still accept a point when the solve has ended. A number as `tol` has no need to."""

    @property
    def can_afford_projections(self) -> bool:
        return self.may_project or self.lifted.lifting.size <= LARGEST_PROJECTION

    @cached_property
    def lifted(self) -> WithMultipliers:
        return WithMultipliers(self.oracle.problem, self.checker, self.start.size)

    def _is_worth_a_look(self, nit: int) -> bool:
        return self.residual is not None and self.residual <= self.goal

    def _look(self) -> None:
        """Move to the point of the set that stands for x, and test that."""
        oracle = self.oracle
        if not np.isfinite(self.x).all():
            self.residual = math.inf
            return
        if oracle.problem.domain.holds(self.x):
            self.residual = self._test(self.x, self.residual or 0.0)
        elif self.is_benchmark:
            # The check is not the method's work, and a projection that fails it is not the method's point.
            with oracle.clock:
                inside = oracle.project(self.x)
                self._test(inside, oracle.residual(inside, self._fresh_checker()(inside)))
        else:
            self.x = oracle.project(self.x)
            self.residual = self._test(self.x, oracle.residual(self.x, oracle(self.x)))

    def _test(self, x: Array, residual: float, multipliers: Array | None = None) -> float:
        """Accept x if its residual meets the tolerance, and does so each time that it is computed afresh."""
        oracle = self.oracle
        if not residual <= oracle.tol:
            return residual
        fresh = self._fresh_checker()
        with nullcontext() if fresh.is_counted else oracle.clock:
            claimed = residual
            value = fresh(x)
            residual = oracle.residual(x, value)
            # A random operator would not give the same residual twice, unless that is zero.
            is_confirmed = residual == claimed and residual > 0
            others = [] if is_confirmed else fresh.repeats(x, value)
            residual = max([residual, *(oracle.residual(x, other) for other in others)])
            if residual <= oracle.tol:
                self._accept(x, residual, multipliers)
            elif any(length(other - value) > oracle.tol for other in others):
                self.checker.is_random = fresh.is_noisy(x, value, others, share=0.0)
        return residual

    def _fresh_checker(self) -> Checker:
        """One with no caches, which round differently from the evaluation that a caller can check."""
        oracle = self.oracle
        # A point that was reached within the budget is checked even if that is spent.
        has_room = oracle.max_nfev is None or oracle.nfev + 1 + REPEATS + PROBES <= oracle.max_nfev
        return Checker(oracle, self.checker.inside, may_count=has_room and not self.is_benchmark)

    def _test_with_multipliers(self, z: Array, n: int) -> None:
        """The same for z = (x, multipliers), with their residual."""
        x, lifted = z[:n], self.lifted
        value = self.checker(x)
        values = [value, *self.checker.repeats(x, value)]
        residual = max(lifted.measure(z, lifted.lifting.value(z, each)) for each in values)
        if residual <= self.oracle.tol:
            self._accept(x, residual, z[n:])

    def _accept(self, x: Array, residual: float, multipliers: Array | None) -> None:
        self._accepted, self.due = (x, residual), 0
        self.oracle.multipliers = multipliers

    def _diverged_or_stalled(self, nit: int, residual: float) -> Status | None:
        if residual >= self.ceiling:
            return Status.DIVERGED
        return Status.STALLED if nit >= self._next_stall_check and self._stalled(nit) else None

    def _stalled(self, nit: int) -> bool:
        last, residual = self._checkpoint, self.residual or 0.0
        self._next_stall_check = nit + LONGEST_WAIT
        if last is None:
            self.ceiling = DIVERGENCE * (1 + residual)
        if last is None or residual != last.residual or not np.array_equal(self.x, last.x):
            self._checkpoint = State(self.x.copy(), nit, self.oracle.nfev, residual, math.nan)
            return False
        # A method that tunes itself shows one point while it tries others, and knows when to give up.
        is_drawing = self.oracle.is_randomised and nit - last.nit < IDLE_SWEEPS * self.x.size
        return not (self._is_patient or is_drawing)
