"""Whether a point lies near a root. Rows that are small beside their terms do not show that by themselves."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.termination.conditions import Conditions, Finding
from mini_eg.termination.correction import Correction, Linearisation
from mini_eg.termination.probes import EPSILON, length
from mini_eg.termination.progress import Progress
from mini_eg.termination.rays import Ray
from mini_eg.termination.tuning import (
    DUST,
    FADED,
    FEW_COLUMNS,
    LONGER_WAY,
    MOST_COLUMNS,
    NEWTON_STEPS,
    ROUNDINGS,
    SVD_WORK,
)


class Estimate(NamedTuple):
    """The error of a point that has passed the rule, as a share of its size and of the way that it has come.

    Where x has an offset, as a date or a map coordinate has, its size says nothing of the accuracy that is
    wanted. So the solve goes on until `of_the_way` is small too, if it can.
    """

    found: Finding
    error: float = 0.0
    of_the_way: float = 0.0

    @property
    def shortfall(self) -> float:
        """What is to be brought down to the relative tolerance."""
        return max(self.error, self.of_the_way / LONGER_WAY)


class Evidence:
    """Weighs the points of one solve. Two findings show that going on is of no use.

    `has_run_off` is set once a point lies on an asymptote of F. `is_stuck` is set once all that is left of
    a residual lies where F has no slope.
    """

    def __init__(self, conditions: Conditions, progress: Progress) -> None:
        self.conditions, self.progress = conditions, progress
        self.has_run_off = self.is_stuck = False
        # The least residual of a point at which no slope could remove all of it.
        self._unremovable = math.inf

    def look_for_an_asymptote(self, found: Finding) -> None:
        """Along the variables whose rows have faded, each beside its own start or else beside the largest."""
        # A variable that is exactly zero has no terms, and has not run off.
        if not (may_have := found.is_free & (found.probes.x != 0)).any():
            return
        at_start = np.abs(self.conditions.start_value)
        own, overall = (may_have & (found.rows.terms <= FADED * size) for size in (at_start, at_start.max()))
        for has_faded in [own] if np.array_equal(own, overall) else [own, overall]:
            if has_faded.any():
                self._look_along(found, [has_faded * way for way in self._ways(found)])

    def estimate(self, found: Finding, nfev: float) -> Estimate:
        """For a point that has passed after `nfev` evaluations, or for a better one that Newton leads to."""
        self.look_for_an_asymptote(found)
        if self.has_run_off or not found.rows.terms.any():
            return Estimate(found)
        if self.conditions.bounds is not None and found.is_free.sum() <= _affordable_columns(nfev):
            # The operator need not be defined at points that the method never went to.
            with suppress(ArithmeticError, ValueError):
                return self._by_newton(found)
        return self._by_secant(found)

    def _by_secant(self, found: Finding) -> Estimate:
        """The form that needs no matrix. It cannot see a direction in which the method has not moved."""
        x, rows = found.probes.x, found.rows
        if (rows.left <= ROUNDINGS * rows.precision * rows.terms).all():
            return Estimate(found)
        # A residual that holds the rounding of a projection says less than the rows do.
        is_telling = rows.residual > ROUNDINGS * EPSILON * rows.projected
        distance = self.progress.distance_to_go(x, rows.residual) if is_telling else None
        if distance is None:
            distance = length(x) * length(np.maximum(rows.left - rows.noise, 0.0)) / length(rows.terms)
        if distance <= DUST * rows.precision * length(x):
            return Estimate(found)
        return Estimate(found, _share(distance, length(x)), self._of_the_way(distance, x))

    def _by_newton(self, found: Finding) -> Estimate:
        """Take each correction that is too large, for as long as the next is smaller."""
        best, last = Estimate(found, math.inf), math.inf
        for _ in range(NEWTON_STEPS):
            correction = self._correction(found)
            distance, x = length(correction.step), found.probes.x
            if self.has_run_off or not distance < last:
                break
            if not correction.is_complete:
                self._unremovable = min(self._unremovable, found.rows.residual)
                self.is_stuck = not distance
            # Further out, larger terms would hide such a residual, so it must really fall.
            error = correction.size if found.rows.residual < self._unremovable / 2 else math.inf
            estimate = Estimate(found, error, self._of_the_way(distance, x))
            if found.verdict.passes and estimate.shortfall <= best.shortfall:
                best = estimate
            is_close = max(best.error, best.of_the_way) <= self.conditions.tol
            if is_close or not distance or self.conditions.time_left() <= 0:
                break
            if (moved := self.conditions.moved_to(x + correction.step)) is None:
                break
            found, last = moved, distance
        return best

    def _correction(self, found: Finding) -> Correction:
        assert self.conditions.bounds is not None
        if not found.rows.terms.any():
            return Correction(np.zeros(found.probes.x.size), 0.0, is_complete=True)
        # A large Jacobian would cost more than differences along the few variables that are free.
        is_mostly_free = found.is_free.size <= 2 * found.is_free.sum() + FEW_COLUMNS
        offered = self.conditions.problem.compute_jacobian(found.probes.x) if is_mostly_free else None
        linear = Linearisation(found.probes, found.rows, found.is_free, *self.conditions.bounds, offered)
        if found.verdict.passes:
            self._look_along(found, [linear.weak_part(way) for way in self._ways(found)])
        return linear.correction()

    def _ways(self, found: Finding) -> list[Array]:
        """From the start, and from zero, since the start itself may lie far out on an asymptote."""
        x, start = found.probes.x, self.conditions.start
        return [x - start, x] if start.any() else [x]

    def _look_along(self, found: Finding, ways: list[Array]) -> None:
        terms = found.rows.terms
        for ray in (Ray(found.probes, way) for way in ways if way.any()):
            if not self.has_run_off and ray.has_faded(terms):
                has_a_root = ray.wakes_just_beyond(terms) if found.verdict.passes else ray.turns_further_out()
                self.has_run_off = not has_a_root and ray.has_the_shape_of_an_asymptote()

    def _of_the_way(self, distance: float, x: Array) -> float:
        return _share(distance, length(x - self.conditions.start))


def _affordable_columns(nfev: float) -> float:
    """So many that neither their differences nor their SVD would cost more than the solve so far."""
    return max(FEW_COLUMNS, min(nfev, math.cbrt(SVD_WORK * nfev), MOST_COLUMNS))


def _share(part: float, whole: float) -> float:
    return part / whole if whole else math.inf if part else 0.0
