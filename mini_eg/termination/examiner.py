"""Puts one point to the rule, with its multipliers if it has any."""

import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.errors import InexactProjection
from mini_eg.operators import Formula, UserFunction
from mini_eg.problem import Problem
from mini_eg.termination.conditions import Conditions, Finding
from mini_eg.termination.limits import Stopping
from mini_eg.termination.normals import short_step
from mini_eg.termination.probes import Function
from mini_eg.termination.tuning import HARMLESS, NARROW, RESIDUAL


class Answer(NamedTuple):
    x: Array
    residual: float
    multipliers: Array | None


class Examiner:
    """Applies the rule to one point. `given` is the caller's problem, which the oracle's may reformulate."""

    def __init__(self, stopping: Stopping, given: Problem) -> None:
        # A cycle of references would keep the problem's data until the next collection.
        self.stopping = weakref.proxy(stopping)
        self.oracle, self.checker = stopping.oracle, stopping.checker
        self.given = given
        self.n = stopping.start.size

    def examine(
        self, x: Array, value: Array | None, multipliers: Array | None, has_stalled: bool
    ) -> tuple[Finding, bool]:
        """The finding on x, or on a neighbour that passes, and whether F proved to be random there."""
        if multipliers is None:
            # Other operators keep caches, which round differently from the value that callers can check.
            if value is None or not isinstance(self.oracle.operator, UserFunction | Formula):
                value = self.checker(x)
            found = self.plain.best_near(x, value, has_stalled)
        else:
            lifted = self.stopping.lifted
            z = lifted.joined(x, multipliers)
            x = z[: self.n]
            value = self.checker(x)
            found = self._with_multipliers.best_near(z, lifted.lifting.value(z, value), has_stalled)
            with suppress(InexactProjection):
                found = self._put_in_set(found, has_stalled)
        return found, self._is_random(x, value, found)

    def answer(self, found: Finding) -> Answer:
        x, multipliers = np.split(found.probes.x.copy(), [self.n])
        return Answer(x, found.rows.residual, multipliers if multipliers.size else None)

    def _put_in_set(self, found: Finding, has_stalled: bool) -> Finding:
        """Multipliers leave the constraints met to a tolerance. One projection, if cheap, does better."""
        probes, rows, verdict, _ = found
        lifted = self.stopping.lifted
        if not (verdict.passes and self.stopping.can_afford_projections and lifted.is_outside(probes.x)):
            return found
        x, multipliers = np.split(probes.x, [self.n])
        # A plain projection would lift x off the bounds that hold it.
        x, _ = short_step(self.oracle.problem.domain, x, self.checker(x), rows.terms[: self.n])
        z = lifted.joined(x, multipliers)
        projected = self._with_multipliers.best_near(z, lifted.value(z), has_stalled)
        # If the projected point fails, the other one stands. But if that only just passed, the failure is
        # reported, so that the method goes on.
        was_narrow = RESIDUAL / NARROW < rows.residual <= RESIDUAL
        return projected if projected.verdict.passes or was_narrow else found

    def _is_random(self, x: Array, value: Array, found: Finding) -> bool:
        """Noise makes the measured terms larger, so a point that only just passes is looked at more often."""
        rows, checker = found.rows, self.checker
        has_narrow_row = bool((NARROW * rows.left > self.given.relative_tol * rows.terms).any())
        is_narrow = rows.residual > RESIDUAL or has_narrow_row
        others = checker.repeats(x, value, insists=found.verdict.passes and is_narrow)
        if not others:
            return False
        # At a root of zero there are no terms. Noise must then be small as a residual, and beside F(x0).
        at_start = np.abs(checker(checker.inside(self.stopping.start)))
        return checker.is_noisy(x, value, others, scale=np.minimum(at_start, RESIDUAL / HARMLESS))

    @cached_property
    def plain(self) -> Conditions:
        return self._conditions(self.oracle.problem, self.checker, self.stopping.start)

    @cached_property
    def _with_multipliers(self) -> Conditions:
        lifted = self.stopping.lifted
        return self._conditions(lifted, lifted.value, lifted.joined(self.stopping.start), is_lifted=True)

    def _conditions(
        self, problem: Problem, evaluate: Function, start: Array, is_lifted: bool = False
    ) -> Conditions:
        return Conditions(
            problem,
            evaluate,
            self.checker.precision,
            start,
            _own_error(self.oracle.problem, self.given, self.n),
            self.given.relative_tol,
            self.oracle.time_left,
            has_multipliers=is_lifted,
        )


def _own_error(problem: Problem, given: Problem, n: int) -> Callable[[Array], float | None]:
    def at(point: Array) -> float | None:
        error = problem.relative_error(point[:n])
        return given.relative_error(point[:n]) if error is None and given is not problem else error

    return at
