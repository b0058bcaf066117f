"""How well a point solves a problem, in terms that do not change with the units of F or of x.

The measure is a backward error: by what share of themselves the variables would have to move for F to change
by as much as is left of it. A few evaluations near x tell, so it needs no Jacobian and trusts none.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.problem import Equation, Problem
from mini_eg.sets import Box, Reals
from mini_eg.sets.box import bound_at

EPSILON = 2.0**-52
# The share of itself by which a probe moves each variable.
PROBE = 1e-6
# The terms of a row can cancel in one probe, but hardly in this many.
PROBES = 4
ROUNDING = 32 * EPSILON
_PATTERN = 4093


@cache
def _patterns() -> Array:
    rng = np.random.default_rng(0)
    return rng.uniform(0.5, 1.5, (PROBES, _PATTERN)) * rng.choice((-1.0, 1.0), (PROBES, _PATTERN))


def pattern(k: int, n: int) -> Array:
    """A fixed vector with random signs and magnitudes near 1. Read-only."""
    row = _patterns()[k % PROBES]
    return row[:n] if n <= _PATTERN else np.resize(row, n)


def length(v: Array) -> float:
    """The Euclidean norm, without the underflow of tiny squares."""
    if 1e-250 < (squares := float(v.dot(v))) < math.inf:
        return math.sqrt(squares)
    largest = float(np.abs(v).max())
    return largest * math.sqrt((v / largest).dot(v / largest)) if 0 < largest < math.inf else largest


class Accuracy:
    """The evidence on one point x of the set. Each probe is made when a question first needs it."""

    def __init__(self, problem: Problem, evaluate: Callable[[Array], Array], x: Array, value: Array) -> None:
        self.evaluate, self.x, self.value = evaluate, x, value
        self.domain = domain = problem.domain
        self.is_equation = isinstance(problem, Equation) or type(domain) is Reals
        self.is_box = isinstance(domain, Box) and type(domain).nearest is Box.nearest
        self._probes, self._terms, self._worst = 0, np.zeros(x.size), math.inf

    @property
    def terms(self) -> Array:
        """For each row, about the size of its largest terms J_ij x_j."""
        if not self._probes:
            self._probe()
        return self._terms

    def allow(self, point: Array, target: float) -> None:
        """Count the move from x to this point as negligible."""
        np.maximum(self._terms, self._response(point) / target, out=self._terms)

    def error(self, target: float) -> float:
        """The backward error. Once it is known to be below `target`, no more work goes into it."""
        if not (self.is_equation or self.is_box):
            return self._error_on_any_set() if np.isfinite(self.value).all() else math.inf
        while self._probes < PROBES and (not self._probes or target < self._worst < 1e3 * target):
            self._probe()
        if self._worst <= target:
            return self._worst
        return self._error_with_zeros(target) if np.isfinite(self.value).all() else math.inf

    def _error_with_zeros(self, target: float) -> float:
        """The error, with allowance for variables that are nearly zero or nearly on a bound."""
        held = self._held(target)
        left = np.where(held, 0.0, np.abs(self.value))
        if not left.any():
            return 0.0
        while True:
            errors, largest = left / (self.terms + 1e-300), float(self.terms[~held].max())
            # A row in which every variable is zero holds only the rounding of the other rows.
            errors[(left <= 1e-12 * largest) & (self.terms <= 1e-9 * largest)] = 0.0
            if (worst := float(errors.max())) <= target:
                return worst
            overall = float(left.max() / (self.terms.max() + 1e-300))
            if overall > 100 * target or (overall > target and self._probes >= PROBES):
                return overall
            if self._probes >= PROBES:
                return min(worst, self._error_of_small_rows(left, errors > target, target))
            self._probe()

    def is_at_floor(self, is_stuck: bool) -> bool:
        """Whether rounding explains the residual. If `is_stuck`, F's own noise is measured too."""
        x, value = self.x, self.value
        if self.is_equation or self.is_box:
            free = ~self._held(ROUNDING)
            residual, floor = length(free * value), ROUNDING * length(free * self.terms)
        else:
            residual = self.domain.natural_residual(x, value)
            floor = ROUNDING * (length(self.terms) + length(x) + length(value))
        if floor < residual <= 1e6 * floor and is_stuck:
            floor += 4 * max(self._noise(k) for k in range(3 * PROBES))
        return residual <= floor

    def is_lost(self, residual: float, start_size: Callable[[], float]) -> bool:
        """Whether x is so far out that rounding has swallowed F's constant, whose size the start shows.

        Huge terms then cancel exactly, and the residual seems smaller than it can be known to be.
        """
        noise = EPSILON * length(np.where(self._held(0.0), 0.0, self.terms))
        return residual < 0.01 * noise and noise > 1e-5 * start_size()

    def radial_error(self, target: float) -> float:
        """The error beside the change of F from x to x/2.

        With no solution, x can run out along a ray on which F hardly changes. The terms of F are then huge
        and cancel, so that any residual is small beside them, but not beside this.
        """
        if not (self.is_equation or self.is_box):
            scale = length(self._response(self.x / 2)) + length(self.value)
            gap = self.x - self.domain.step(self.x, length(self.x) / (scale or 1.0), self.value)
            return length(gap) / length(self.x)
        free = ~self._held(target)
        left = length(free * self.value)
        return left and left / (2 * length(free * self._response(self.x / 2)) + 1e-300)

    def _response(self, point: Array) -> Array:
        inside = point if self.is_equation else self.domain.nearest(point)
        change = np.abs(self.evaluate(inside) - self.value)
        return change if math.isfinite(change.sum()) else np.nan_to_num(change, nan=0.0, posinf=0.0)

    def _probe(self) -> None:
        x, box = self.x, self.domain
        self._probes += 1
        moved = _jiggled(x, _patterns()[self._probes % PROBES])
        probed = self.evaluate(moved if self.is_equation else box.nearest(moved))
        bounds = (
            (box.lower, box.upper) if isinstance(box, Box) and not self.is_equation else (-math.inf, math.inf)
        )
        self._worst = _note_terms(self._terms, x, self.value, probed, *bounds)

    def _held(self, target: float) -> Any:
        """Where F presses x against a bound that x is on, or negligibly far from."""
        x, value, box = self.x, self.value, self.domain
        if self.is_equation or not isinstance(box, Box):
            return np.zeros(x.size, bool)
        room = np.where(value > 0, x - box.lower, box.upper - x)
        held = room <= 0
        if (near := (room <= target * np.abs(x).max()) & ~held).any():
            # A variable in small units is near its bound by this measure only, and not by the work left.
            held |= near & (room * np.abs(value) <= target * self._work)
        return held

    @property
    def _work(self) -> float:
        """The largest product of a variable and its row's terms, in which the variables' units cancel."""
        return float((np.abs(self.x) * self.terms).max())

    def _error_of_small_rows(self, left: Array, failed: Any, target: float) -> float:
        """A row whose variables are all near zero has no terms to speak of, so they get a size from the rest.

        A move is negligible if it is so beside the largest variable, and also in the work that it does.
        """
        moves = np.minimum(target * np.abs(self.x).max(), target**2 * self._work / left)
        change = self._response(self.x - np.where(failed, np.copysign(moves, self.value), 0.0))
        errors = left / (change + 1e-300)
        for k in range(PROBES):
            if errors[failed].max() <= 1:
                break
            moved = self.x + np.where(failed, moves * pattern(k, self.x.size), 0.0)
            errors = np.minimum(errors, left / (self._response(moved) + 1e-300))
        return target * math.sqrt(errors[failed].max())

    def _error_on_any_set(self) -> float:
        """‖x − P(x − tF)‖/‖x‖, with a step t that is as long as the problem's scale makes natural."""
        x, value, size = self.x, self.value, length(self.x)
        if not value.any():
            return 0.0
        if size == 0:
            t = 1 / length(value)
            return min(length(self.domain.step(x, s * t, value)) / (s * 1e-4) for s in (1e-50, 1e-4))
        # The part of F that the set holds back can be far larger than the part that decides.
        t = size / (length(self.terms) + 1e-4 * length(value))
        return length(x - self.domain.step(x, t, value)) / size

    def _noise(self, k: int) -> float:
        """A second difference over a step so short that only rounding can bend F."""
        step = 10.0 ** (k / 4 - 11) * pattern(k, self.x.size) * self.x
        far = self.x + step if self.is_equation else self.domain.nearest(self.x + step)
        noise = length(self.evaluate(far) - 2 * self.evaluate((self.x + far) / 2) + self.value)
        return noise if math.isfinite(noise) else 0.0


@kernel
def _jiggled(x: Array, shares: Array) -> Array:
    out, k = np.empty(x.size), 0
    for i in range(x.size):
        out[i] = x[i] + PROBE * shares[k] * x[i]
        k = k + 1 if k + 1 < shares.size else 0
    return out


@kernel
def _note_terms(terms: Array, x: Array, value: Array, probed: Array, lower: Any, upper: Any) -> float:
    """Raise `terms` to what a probe shows, and return the largest error of a row that no bound holds."""
    worst = 0.0
    for i in range(x.size):
        change, left = abs(probed[i] - value[i]) / PROBE, abs(value[i])
        if terms[i] < change < np.inf:
            terms[i] = change
        is_held = x[i] <= bound_at(lower, i) if value[i] > 0 else x[i] >= bound_at(upper, i)
        if not left < np.inf:
            return np.inf
        if not is_held and left > worst * terms[i] and worst < np.inf:
            worst = left / terms[i]
    return worst
