"""The iterate of `auto`, and the rule by which a proposed point may replace it."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.kernels.vectors import norm
from mini_eg.methods.auto import tuning
from mini_eg.oracle import Oracle
from mini_eg.problem import Equation
from mini_eg.termination import EPSILON, length, row_terms

Phase = Generator[tuple[Array, float], None, None]


class Point(NamedTuple):
    """y and its value in the search's units. `x` and `raw` are the same in the problem's."""

    y: Array
    value: Array
    merit: float
    x: Array
    raw: Array


# Point(...) does the same in twice the time.
_new_point = tuple.__new__


class Search:
    """The state that the phases share. With a `scale` d, it works on y = x/d and d·F.

    The merit is the problem's residual, until the units are known to be far from those in which a step of 1
    is natural. It is then ‖y − P(y − τF)‖/τ, with τ a step that is.
    """

    def __init__(self, oracle: Oracle, x: Array, value: Array) -> None:
        self.oracle, self.domain = oracle, oracle.problem.domain
        self.is_equation = isinstance(oracle.problem, Equation)
        self.scale: Array | None = None
        self.merit_step: float | None = None
        self.step, self.least, self.is_done = 1.0, math.inf, False
        self.record, self.since_record = math.inf, 0
        self._can_reduce = not oracle.operator.is_whole
        self._restart(x, value)
        self.start, self._start_value = x, value
        self.has_met_ray = False
        self._start_length = norm(x)
        self._reach = tuning.RAY * (1 + self._start_length)

    def evaluate(self, y: Array, reduced: bool = False) -> Point:
        oracle = self.oracle
        if self.merit_step is None:
            value = oracle.reduced(y) if reduced and self._can_reduce else oracle(y)
            return _new_point(Point, (y, value, oracle.residual(y, value), y, value))
        x = y if self.scale is None else self.scale * y
        return self._point(y, x, oracle.reduced(x) if reduced else oracle(x))

    def value(self, y: Array) -> Array:
        return self.oracle(y) if self.scale is None else self.scale * self.oracle(self.scale * y)

    def point(self, x: Array, raw: Array) -> Point:
        return self._point(x if self.scale is None else x / self.scale, x, raw)

    def whole_champion(self) -> Point:
        """The point of the record, with all of its value and not the reduced one."""
        return self.champion if self.oracle.operator.is_whole else self.evaluate(self.champion.y)

    def offer(self, point: Point, share: float = tuning.RECORD) -> bool:
        """Move to the point if it sets a record."""
        self.since_record += 1
        if not point.merit < self.record:
            return False
        if point.merit > share * self.record and self._residual(point) > self.oracle.tol:
            return False
        if self.is_lost(point):
            return False
        self.record, self.since_record, self.champion = point.merit, 0, point
        self.move(point)
        return True

    def is_lost(self, point: Point) -> bool:
        """Whether the point is so far out on a ray that rounding has swallowed F's constant.

        Huge terms then cancel exactly, and the residual seems smaller than it can be known to be.
        """
        size = norm(point.x)
        if size <= self._reach and (point.merit or size <= 2 * self._start_length):
            return False
        oracle, domain, first = self.oracle, self.oracle.problem.domain, length(self._start_value)
        terms = row_terms(oracle, domain, point.x, point.raw)
        is_held = (point.raw != 0) & (domain.step(point.x, size, np.sign(point.raw)) == point.x)
        noise = EPSILON * length(terms * ~is_held)
        is_lost = (
            oracle.residual(point.x, point.raw) < tuning.RAY_RESIDUAL * noise
            and noise > tuning.RAY_NOISE * first
        )
        self.has_met_ray |= is_lost
        return is_lost

    def move(self, point: Point) -> None:
        self.current = point
        self.show(point)

    def show(self, point: Point) -> None:
        """Make this the point that the driver sees."""
        oracle = self.oracle
        self.shown = point.x, point.merit if self.merit_step is None else self._residual(point)
        oracle.known = point.x, point.raw
        if self.shown[1] < self.least:
            oracle.best, self.least = self.shown, self.shown[1]

    def settle(self, point: Point) -> bool:
        """End on this point if the driver takes it as a solution, though its residual is above `tol`."""
        if not self.is_done and self.oracle.propose(point.x, None if self._can_reduce else point.raw):
            self.move(point)
            self.is_done = True
        return self.is_done

    def change_units(self, scale: Array | None, merit_step: float | None) -> None:
        self.scale, self.merit_step = scale, merit_step
        domain = self.oracle.problem.domain
        self.domain = domain if scale is None else domain.scaled(scale)
        self._restart(self.current.x, self.current.raw)

    def _restart(self, x: Array, raw: Array) -> None:
        self.stepped = self.domain.step
        self.move(self.point(x, raw))
        self.record, self.since_record, self.champion = self.current.merit, 0, self.current

    def _point(self, y: Array, x: Array, raw: Array) -> Point:
        if self.merit_step is None:
            return Point(y, raw, self.oracle.residual(x, raw), x, raw)
        value, t = raw if self.scale is None else self.scale * raw, self.merit_step
        if self.is_equation:
            return Point(y, value, self.oracle.residual(y, value), x, raw)
        return Point(y, value, self.domain.scaled_residual(y, t, value), x, raw)

    def _residual(self, point: Point) -> float:
        return point.merit if self.merit_step is None else self.oracle.residual(point.x, point.raw)
