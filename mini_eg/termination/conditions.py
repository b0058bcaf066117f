"""A problem's optimality conditions: it measures their rows at a point, and puts them to the rule."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.problem import Equation, Problem
from mini_eg.sets import Box, Reals
from mini_eg.termination import proposals, rounding
from mini_eg.termination.normals import short_step
from mini_eg.termination.probes import EPSILON, Function, Mask, Probes, length
from mini_eg.termination.rays import Ray
from mini_eg.termination.rule import Journey, Rows, Verdict, judge
from mini_eg.termination.tuning import (
    BRACKET,
    DUST,
    MULTIPLIER,
    NEAR,
    OUTGROWN,
    PROBES,
    RESIDUAL,
    ROUNDINGS,
    SPOILS,
)


class Finding(NamedTuple):
    probes: Probes
    rows: Rows
    verdict: Verdict
    # The rows that no bound holds.
    is_free: Mask


@dataclass
class Conditions:
    """F(x) + ν = 0, where ν is normal to the set at x. `own_error` is the problem's relative error."""

    problem: Problem
    evaluate: Function
    precision: float
    start: Array
    own_error: Callable[[Array], float | None]
    tol: float
    time_left: Callable[[], float]
    has_multipliers: bool = False

    def __post_init__(self) -> None:
        domain = self.problem.domain
        self.is_equation = isinstance(self.problem, Equation) or type(domain).nearest is Reals.nearest
        is_box = type(domain).nearest is Box.nearest and not self.is_equation
        self.box = domain if is_box and isinstance(domain, Box) else None
        # Only outside a box can a probe show the terms of a variable that the box fixes.
        may_leave = self.has_multipliers or (self.problem.is_affine and is_box)
        # So many rounding errors of the largest variable may reach the others.
        self._dust = DUST if self.has_multipliers else ROUNDINGS
        self.inside: Function = np.asarray if may_leave else domain.nearby

    @cached_property
    def _at_start(self) -> Probes:
        start = self.problem.domain.nearest(self.start)
        return Probes(self.evaluate, self.inside, start, self.evaluate(start), self.precision)

    @property
    def start_value(self) -> Array:
        return self._at_start.value

    @cached_property
    def bounds(self) -> tuple[Array, Array] | None:
        """The lower and the upper ones, or None if the set is more than those."""
        domain, zeros = self.problem.domain, np.zeros(self.start.size)
        if isinstance(domain, Box) and type(domain).nearest is Box.nearest:
            return domain.lower + zeros, domain.upper + zeros
        return (zeros - np.inf, zeros + np.inf) if type(domain).nearest is Reals.nearest else None

    @cached_property
    def _start_terms(self) -> Array:
        probes = self._at_start
        return np.maximum(np.abs(probes.value), probes.terms() if probes.x.any() else 0.0)

    def best_near(self, x: Array, value: Array, has_stalled: bool) -> Finding:
        """The first of x and its proposed neighbours that passes, or else the finding on x."""
        found = self.at(x, value, has_stalled)
        probes, rows, verdict, _ = found
        if verdict.passes or rows.own_error is not None or not self._deserves_more(rows):
            return found
        is_failed = verdict.errors > self.tol
        # The operator need not be defined at points that the method never went to.
        with suppress(ArithmeticError, ValueError):
            for guess in proposals.neighbours(x, probes, rows, is_failed, self.start, self.box):
                point = self.problem.domain.nearby(guess)
                other = self.at(point, self.evaluate(point), has_stalled)
                if other.verdict.passes:
                    return other
                if self.time_left() <= 0:
                    break
        return found

    def moved_to(self, x: Array) -> Finding | None:
        """The finding on a point of the set at or near x, or None if F is not finite there."""
        x = self.problem.domain.nearby(x)
        value = self.evaluate(x)
        return self.best_near(x, value, has_stalled=False) if np.isfinite(value).all() else None

    def at(self, x: Array, value: Array, has_stalled: bool) -> Finding:
        """The finding on x, measured until it passes or until more evaluations could not help it to."""
        at_x = Probes(self.evaluate, self.inside, x, value, self.precision)
        is_free = self._free_rows(x, value)
        for probes, rows in self._measurements(at_x, is_free, has_stalled):
            found = Finding(probes, rows, judge(rows, self.tol), is_free)
            if found.verdict.passes or not self._deserves_more(rows) or self._has_hopeless_row(rows):
                break
        return found

    def _has_hopeless_row(self, rows: Rows) -> bool:
        """Whether more is left of some row than a better measurement of its terms could excuse."""
        within_reach = NEAR * rows.terms + self._dust * self.precision * rows.terms.max()
        return rows.own_error is None and bool(((rows.left > within_reach) & (rows.terms > 0)).any())

    def _deserves_more(self, rows: Rows) -> bool:
        """Whether there is time for more evaluations, and the point is near enough for them to help."""
        if self.time_left() <= 0:
            return False
        if rows.residual <= max(RESIDUAL, NEAR * length(rows.terms) + ROUNDINGS * EPSILON * rows.projected):
            return True
        # At a root of zero there are no terms to be near.
        start_residual = self.problem.measure(self.start, self._at_start.value)
        return rows.residual <= ROUNDINGS * self.precision * start_residual

    def _measurements(
        self, probes: Probes, is_free: Mask, has_stalled: bool
    ) -> Iterator[tuple[Probes, Rows]]:
        """The rows, ever better measured. Each stage costs evaluations, and can only help a point to pass."""
        x, value = probes.x, probes.value
        residual = self.problem.measure(x, value) if np.isfinite(value).all() else np.nan
        rows = Rows(residual, self.precision, self.own_error(x))
        if rows.own_error is not None and residual <= RESIDUAL:
            yield probes, rows
            return
        probes, rows = self._first_rows(probes, rows, is_free)
        if rows.own_error is None and length(x) > OUTGROWN * length(self.start):
            journey = Journey(np.abs(x - self.start), np.abs(x) + np.abs(self.start), self._start_terms)
            rows = rows._replace(journey=journey)
        yield probes, rows

        # Terms that cancelled in the first probe show in the others.
        rows = rows._replace(terms=np.maximum(rows.terms, is_free * probes.terms(range(1, PROBES))))
        yield probes, rows

        # Then the rounding that the terms do not show.
        noise = rounding.beside_constants(probes, self.start)
        # A sharp bend looks like noise too, but a method gets past it.
        if has_stalled and not self.problem.is_affine:
            noise += rounding.roughness(probes)
        rows = rows._replace(noise=rows.noise + is_free * noise)
        yield probes, rows

        # The rounding of the largest variable may reach a failed row. Measuring that takes the most probes.
        if rows.own_error is None and (is_failed := judge(rows, self.tol).errors > self.tol).any():
            rows = rows._replace(
                noise=rows.noise + rounding.beside_largest(probes, rows, is_failed, self._dust)
            )
            yield probes, rows

        if judge(rows, self.tol).is_far_out and self._is_bracketed(probes, is_free):
            yield probes, rows._replace(journey=None)

    def _is_bracketed(self, probes: Probes, is_free: Mask) -> bool:
        """Whether F crosses zero at x, along the way that x has come. Its rounding cancels in that sum."""
        way = is_free * (probes.x - self.start)
        # A Galerkin method meets that condition at every iterate, so a second weighting must agree.
        weights = way * np.abs(way)
        is_balanced = abs(weights @ probes.value) <= BRACKET[0] * (np.abs(weights) @ self._start_terms)
        return bool(is_balanced) and Ray(probes, way).crosses_zero()

    def _free_rows(self, x: Array, value: Array) -> Mask:
        """Where F presses x against a bound that it is exactly on, the bound's multiplier takes the row."""
        if self.box is None:
            return np.ones(x.size, dtype=bool)
        return np.where(value > 0, x > self.box.lower, x < self.box.upper)

    def _first_rows(self, probes: Probes, rows: Rows, is_free: Mask) -> tuple[Probes, Rows]:
        """The rows after one probe. The point may have moved a little."""
        x, value, terms = probes.x, probes.value, probes.terms()
        if self.is_equation or self.box is not None:
            return probes, rows._replace(left=np.abs(value) * is_free, terms=is_free * terms)
        y, normal = short_step(self.problem.domain, x, value, terms)
        # The normal belongs to y. It serves for x only if each entry of x is near that of y for its size.
        if not (np.abs(y - x) <= self.tol * np.abs(x)).all():
            at_y = self.evaluate(y)
            residual = self.problem.measure(y, at_y)
            # But F may be so steep beside a bound, as a logarithm is, that the move would spoil the point.
            if np.isfinite(at_y).all() and residual <= max(SPOILS * rows.residual, RESIDUAL):
                x, value = y, at_y
                probes = probes._replace(x=x, value=value)
                rows, terms = rows._replace(residual=residual), probes.terms()
        # Where the projection gives exactly zero, as on a closed road, it rounds nothing.
        noise = ROUNDINGS * self.precision * np.abs(normal) * (x != 0)
        left, terms = np.abs(value + normal), terms + MULTIPLIER * np.abs(normal)
        return probes, rows._replace(left=left, terms=terms, noise=noise, projected=length(x))
