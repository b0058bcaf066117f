"""The second-order phase on a polyhedron, where HiGHS or PIQP gets the first try at a convex program."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.linalg.equilibration import is_symmetric, powers_of_two
from mini_eg.linalg.programs import Rows, by_interior_points, by_simplex, complementary_vertex
from mini_eg.methods.auto import costs, tuning
from mini_eg.methods.auto.derivatives import Derivatives
from mini_eg.methods.auto.lifted import Iterate, ScaledSystem
from mini_eg.methods.auto.scaling import offset_of
from mini_eg.methods.auto.search import Search
from mini_eg.methods.auto.second_order import SecondOrder
from mini_eg.sets.lifting import Lifting
from mini_eg.sets.structure import Constraints


class _Program(NamedTuple):
    """The least of xᵀPx/2 + qᵀx within the rows, for x in steps of `unit`."""

    P: Any
    q: Array
    rows: Rows
    unit: float


def _within_bounds(system: ScaledSystem, z: Array) -> Iterate:
    return system.evaluate(np.clip(z, system.lower, system.upper))


class ProgramPhase(SecondOrder):
    """It works on the lifted problem of `program`, whose variables come first and multipliers after."""

    def __init__(self, search: Search, box: Constraints, derivatives: Derivatives, program: Lifting) -> None:
        super().__init__(search, box, derivatives)
        self.program = program
        matrix = None
        if derivatives.is_affine and derivatives.is_offered:
            matrix = derivatives.oracle.problem.compute_jacobian(search.start[: program.n].copy())
        self.is_known_program = matrix is not None and is_symmetric(matrix)
        # The simplex method factorises only a basis, so it need not wait for the price of the whole system.
        self._is_unpriced = matrix is not None and not checks.stored_entries(matrix).any()

    def cost(self, iteration: float, budget: float) -> float:
        if not self._is_unpriced:
            return super().cost(iteration, budget)
        self.costs = costs.Costs(0.0, 0.0, False)
        return 0.0

    def _iterates(self, system: ScaledSystem, start: Iterate) -> Iterator[Iterate]:
        is_first = self.attempts == 1 and self.derivatives.is_affine
        if is_first and (program := self._scaled_program(system, start)) is not None:
            if abs(program.P).max() == 0:
                yield from self._from_highs(system, program)
            if not self._is_over:
                yield from self._from_piqp(system, program)
        if not self._is_over:
            self._price(system)
            yield from super()._iterates(system, start)

    @property
    def _is_over(self) -> bool:
        return self.search.is_done or self.oracle.cause is not None

    def _scaled_program(self, system: ScaledSystem, at: Iterate) -> _Program | None:
        """The libraries' tolerances are absolute, so they get units in which a typical constant is 1."""
        n, K = self.program.n, system.K.entries
        P, sizes = K[:n, :n], np.abs(offset_of(K, at.z, at.G))
        if not (sizes.any() and is_symmetric(P)):
            return None
        unit = float(powers_of_two(np.median(sizes[sizes > 0])))
        q, lower, upper = (at.G - K @ at.z) / unit, system.lower[:n] / unit, system.upper[:n] / unit
        rows = Rows(scipy.sparse.csr_array(-K[n:, :n]), q[n:], self.program.rows.equalities, lower, upper)
        return _Program(P, q[:n], rows, unit)

    def _from_highs(self, system: ScaledSystem, program: _Program) -> Iterator[Iterate]:
        self.oracle.info["library_solves"] += 1
        if answer := by_simplex(program.q, program.rows, self.oracle.time_left()):
            yield from self._finished(system, _within_bounds(system, program.unit * answer.joined))
        else:
            self.look_for_a_ray(math.inf)

    def _from_piqp(self, system: ScaledSystem, program: _Program) -> Iterator[Iterate]:
        oracle = self.oracle
        self._price(system)
        # PIQP has no clock, so it gets the number of steps that would end in time.
        if not tuning.FEWEST_LIBRARY_STEPS * system.costs.seconds < oracle.time_left():
            return
        oracle.info["library_solves"] += 1
        steps = min(tuning.INTERIOR_STEPS, oracle.time_left() / system.costs.seconds)
        if (answer := by_interior_points(program.P, program.q, program.rows, int(steps))) is None:
            return
        at = _within_bounds(system, program.unit * answer.joined)
        # An interior point is only near its bounds and rows. As a rule, one Newton step puts it on them.
        yield from self._newton(system, at, patience=1)
        if not self._is_over:
            yield from self._finished(system, at)
        if not self._is_over:
            yield from self._from_a_vertex(system, program, answer.joined)

    def _from_a_vertex(self, system: ScaledSystem, program: _Program, near: Array) -> Iterator[Iterate]:
        """A degenerate program may defeat Newton steps, so HiGHS moves an interior point to a vertex."""
        self.oracle.info["library_solves"] += 1
        lower, upper = system.lower / program.unit, system.upper / program.unit
        offset = np.concatenate((program.q, program.rows.b))
        seconds = self.oracle.time_left() / 2
        vertex = complementary_vertex(system.K.entries, offset, lower, upper, near, seconds)
        if vertex is not None:
            yield from self._finished(system, _within_bounds(system, program.unit * vertex))

    def _finished(self, system: ScaledSystem, at: Iterate) -> Iterator[Iterate]:
        """A library's point, and Newton steps from it if it does not pass as it is."""
        yield at
        if not self.search.settle(self.search.point(at.x, at.value)):
            self._price(system)
            yield from self._newton(system, at, tuning.PATIENCE)

    def _price(self, system: ScaledSystem) -> None:
        if self._is_unpriced:
            self._is_unpriced = False
            self.costs = system.costs = costs.estimate(self.lifting, system.jacobian)
