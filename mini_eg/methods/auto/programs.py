"""The second-order phase on a polyhedron, where HiGHS or PIQP gets the first try at a convex program."""

from collections.abc import Iterator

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


class ProgramPhase(SecondOrder):
    """It works on the lifted problem of `program`, whose variables come first and multipliers after."""

    def __init__(self, search: Search, box: Constraints, derivatives: Derivatives, program: Lifting) -> None:
        super().__init__(search, box, derivatives)
        self.program, matrix = program, None
        if derivatives.is_affine and derivatives.is_offered:
            matrix = derivatives.oracle.problem.compute_jacobian(search.start[: program.n].copy())
        # The simplex method factorises only a basis, so it need not wait for the price of the whole system.
        self._is_unpriced = matrix is not None and not checks.stored_entries(matrix).any()

    def cost(self, iteration: float, budget: float) -> float:
        if not self._is_unpriced:
            return super().cost(iteration, budget)
        self.costs = costs.Costs(0.0, 0.0, False)
        return 0.0

    def _iterates(self, system: ScaledSystem, start: Iterate) -> Iterator[Iterate]:
        for z in self._answers(system, start) if self.attempts == 1 and self.derivatives.is_affine else ():
            at = system.evaluate(np.clip(z, system.lower, system.upper))
            yield at
            if self.search.settle(self.search.point(at.x, at.value)):
                return
            self._price(system)
            yield from self._newton(system, at, tuning.PATIENCE)
            if self.search.is_done:
                return
        self._price(system)
        yield from super()._iterates(system, start)

    def _answers(self, system: ScaledSystem, at: Iterate) -> Iterator[Array]:
        """The libraries' tolerances are absolute, so they get units in which a typical constant is 1."""
        n, K, oracle = self.program.n, system.K.entries, self.oracle
        P, q = K[:n, :n], at.G - K @ at.z
        sizes = np.abs(offset_of(K, at.z, at.G))
        if not (sizes.any() and is_symmetric(P)):
            return
        unit = powers_of_two(np.median(sizes[sizes > 0]))
        q, lower, upper = q / unit, system.lower / unit, system.upper / unit
        rows = Rows(
            scipy.sparse.csr_array(-K[n:, :n]), q[n:], self.program.rows.equalities, lower[:n], upper[:n]
        )
        if abs(P).max() == 0:
            oracle.info["library_solves"] += 1
            if answer := by_simplex(q[:n], rows, oracle.time_left()):
                yield unit * np.concatenate(answer)
            elif self._is_unsolvable(system):
                return
        self._price(system)
        # PIQP has no clock, so it gets the number of steps that would end in time.
        if not tuning.FEWEST_LIBRARY_STEPS * system.costs.seconds < oracle.time_left():
            return
        oracle.info["library_solves"] += 1
        steps = min(tuning.INTERIOR_STEPS, oracle.time_left() / system.costs.seconds)
        if answer := by_interior_points(P, q[:n], rows, int(steps)):
            yield unit * (z := np.concatenate(answer))
            oracle.info["library_solves"] += 1
            if (vertex := complementary_vertex(K, q, lower, upper, z, oracle.time_left() / 2)) is not None:
                yield unit * vertex

    def _price(self, system: ScaledSystem) -> None:
        if self._is_unpriced:
            self._is_unpriced = False
            self.costs = system.costs = costs.estimate(self.lifting, system.jacobian)
