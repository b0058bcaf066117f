"""A problem's optimality conditions: it measures their rows at a point, and puts them to the rule."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from mini_eg.checks import Array
from mini_eg.problem import Equation, Problem
from mini_eg.sets import Box, Reals
from mini_eg.termination import proposals, rounding
from mini_eg.termination.probes import EPSILON, PROBES, Function, Probes, length
from mini_eg.termination.rule import RESIDUAL, ROUNDINGS, Rows, Verdict, judge

# More evaluations go into a point only if it is within this share of its terms, or of the start's residual.
NEAR = 1e-4
# What a set's multiplier counts for among a row's terms. A cost that all of a simplex's options share says
# nothing of x, but on a ball the multiplier may be all that a row has.
MULTIPLIER = 1e-6
# The step that finds a set's multiplier, as a share of the step that would move x by its own size.
SHORT = 1e-3


class Finding(NamedTuple):
    x: Array
    rows: Rows
    verdict: Verdict


class Conditions:
    """F(x) + ν = 0, where ν is normal to the set at x, or is a subgradient of an inclusion's term.

    `own_error` gives the problem's own relative error, or None. F is called outside the set only if it
    `is_defined_everywhere`.
    """

    def __init__(
        self,
        problem: Problem,
        evaluate: Function,
        precision: float,
        start: Array,
        own_error: Callable[[Array], float | None],
        tol: float,
        is_defined_everywhere: bool = False,
    ) -> None:
        self.problem, self.evaluate, self.start, self.own_error = problem, evaluate, start, own_error
        self.domain, self.tol, self.precision = problem.domain, tol, precision
        self.is_equation = isinstance(problem, Equation) or type(self.domain).nearest is Reals.nearest
        is_box = type(self.domain).nearest is Box.nearest and not self.is_equation
        self.box = cast(Box, self.domain) if is_box else None
        # Only outside a box can a probe show the terms of a variable that it fixes.
        if is_defined_everywhere or (problem.is_affine and self.box is not None):
            self.inside: Function = lambda x: x
        else:
            self.inside = self.domain.nearest

    @cached_property
    def start_value(self) -> Array:
        return self.evaluate(self.domain.nearest(self.start))

    def best_near(self, x: Array, value: Array) -> Finding:
        """The first of x and its proposed neighbours that passes, or else the finding on x."""
        found = self.at(x, value)
        rows = found.rows
        if found.verdict.passes or rows.own_error is not None or not self._is_near(rows):
            return found
        is_failed = ~(found.verdict.errors <= self.tol)
        for point in proposals.neighbours(found.x, value, rows.terms, is_failed, self.start, self.box):
            # The operator need not be defined at a point that the method never went to.
            with suppress(ArithmeticError, ValueError):
                point = self.domain.nearest(point)
                if (other := self.at(point, self.evaluate(point))).verdict.passes:
                    return other
        return found

    def at(self, x: Array, value: Array) -> Finding:
        for point, rows in self._measurements(x, value):
            found = Finding(point, rows, judge(rows, self.tol))
            if found.verdict.passes or not self._is_near(rows):
                break
            lost = ROUNDINGS * self.precision * rows.terms.max()
            if (
                not np.all((rows.left <= NEAR * rows.terms + lost) | (rows.terms == 0))
                and rows.own_error is None
            ):
                break
        return found

    def _is_near(self, rows: Rows) -> bool:
        if rows.residual <= max(RESIDUAL, NEAR * length(rows.terms) + ROUNDINGS * EPSILON * rows.projected):
            return True
        return rows.residual <= ROUNDINGS * self.precision * self.problem.measure(
            self.start, self.start_value
        )

    def _measurements(self, x: Array, value: Array) -> Iterator[tuple[Array, Rows]]:
        """The rows, ever better measured. Each stage costs evaluations, and can only help a point to pass."""
        rows = Rows(self.problem.measure(x, value), precision=self.precision, own_error=self.own_error(x))
        if not np.isfinite(value).all():
            yield x, rows._replace(residual=np.nan)
            return
        if rows.own_error is not None and rows.residual <= RESIDUAL:
            yield x, rows
            return
        probes = Probes(self.evaluate, self.inside, x, value, self.precision)
        terms = probes.terms()
        if self.is_equation or self.box is not None:
            is_free = ~self._is_held(x, value)
            rows, multiplier = rows._replace(left=is_free * np.abs(value)), 0.0
        else:
            y, normal = self._projected(x, value, terms)
            # The normal belongs to y. It serves for x only if no entry of x is far from y for its size.
            if not np.all(np.abs(y - x) <= self.tol * np.abs(x)):
                x, value = y, self.evaluate(y)
                probes = Probes(self.evaluate, self.inside, x, value, self.precision)
                rows, terms = rows._replace(residual=self.problem.measure(x, value)), probes.terms()
            is_free, multiplier = np.ones(x.size, bool), MULTIPLIER * np.abs(normal)
            # Where the projection gives exactly zero, as on a closed road, it rounds nothing.
            noise = ROUNDINGS * self.precision * np.abs(normal) * (x != 0)
            rows = rows._replace(left=np.abs(value + normal), noise=noise, projected=length(x))
        if rows.own_error is None and length(x) > 2 * length(self.start):
            start_gap = float((np.abs(x) + np.abs(self.start)) @ np.abs(self.start_value))
            rows = rows._replace(way=np.abs(x - self.start), start_gap=start_gap)
        for k in range(PROBES):
            terms = np.maximum(terms, probes.terms(k)) if k else terms
            yield x, (rows := rows._replace(terms=is_free * terms + multiplier))
        noise = rounding.noise(probes) + rounding.beside_constants(probes, self.start)
        yield x, (rows := rows._replace(noise=rows.noise + is_free * noise))
        is_failed = judge(rows, self.tol).errors > self.tol
        if rows.own_error is None and is_failed.any():
            yield x, rows._replace(noise=rows.noise + rounding.beside_largest(probes, rows, is_failed))

    def _is_held(self, x: Array, value: Array) -> Array:
        """Where F presses x against a bound that it is exactly on. The bound's multiplier takes that row."""
        if self.box is None:
            return np.zeros(x.size, bool)
        return np.where(value > 0, x <= self.box.lower, x >= self.box.upper)

    def _projected(self, x: Array, value: Array, terms: Array) -> tuple[Array, Array]:
        """The end y of a short projected step, and the normal to the set at y that the projection took off.

        That is a true normal for any step, and each block of a product gets a step in its own units.
        """
        edges, sizes = self.domain.block_edges(x.size), np.abs(x)
        work = np.add.reduceat(sizes * (terms + MULTIPLIER * np.abs(value)), edges[:-1])
        steps = SHORT * np.add.reduceat(sizes**2, edges[:-1]) / work
        # A block at zero has no size to go by. There the shortest step is exact, and must not move it.
        is_at_zero = np.repeat(~((steps > 0) & (steps < np.inf)), np.diff(edges))
        t = np.where(is_at_zero, 1e-100, np.repeat(steps, np.diff(edges)))
        shifted = x - t * value
        y = self.domain.step(shifted, float(t[0]), np.zeros(x.size))
        return np.where(is_at_zero & (np.abs(y - x) < 1e-50), x, y), (shifted - y) / t
