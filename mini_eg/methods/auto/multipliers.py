"""Solving on a set whose projection is costly: its rows get multipliers, and only bounds and cones remain."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.method import Steps
from mini_eg.methods.auto.derivatives import Derivatives
from mini_eg.methods.auto.infeasibility import EMPTY, UNBOUNDED
from mini_eg.methods.auto.programs import ProgramPhase
from mini_eg.methods.auto.search import Search
from mini_eg.methods.auto.second_order import SecondOrder
from mini_eg.oracle import Oracle
from mini_eg.sets import Constraints
from mini_eg.termination.limits import LARGEST_PROJECTION
from mini_eg.termination.multipliers import WithMultipliers


class _Lifted(WithMultipliers):
    """It calls H within the bounds, but not always within the rows."""

    def __init__(self, oracle: Oracle) -> None:
        super().__init__(oracle.problem, oracle, oracle.dimension)
        self.given = oracle.problem

    def compute_jacobian(self, z: Array) -> Any:
        jacobian = self.given.compute_jacobian(z[: self.lifting.n].copy())
        return None if jacobian is None else self.lifting.matrix(jacobian)


class _LiftedDerivatives(Derivatives):
    """The rows are known, so only H is differenced, and a band in it is still found."""

    may_be_constant = True

    def __init__(self, oracle: Oracle, problem: _Lifted) -> None:
        self.lifting, c = problem.lifting, problem.lifting.constraints
        super().__init__(oracle, Constraints(c.lower, c.upper))
        self._point: tuple[Any, ...] = (None,)
        self._matrices: tuple[Any, Any] = None, None

    def evaluations(self, z: Array, value: Array) -> float:
        return super().evaluations(*self._unlifted(z))

    def at(self, z: Array, value: Array) -> Any:
        jacobian = super().at(*self._unlifted(z))
        if jacobian is not self._matrices[0]:
            self._matrices = jacobian, None if jacobian is None else self.lifting.matrix(jacobian)
        return self._matrices[1]

    def _unlifted(self, z: Array) -> tuple[Array, Array]:
        if z is not self._point[0]:
            x = z[: self.lifting.n].copy()
            self._point = z, x, self.oracle(x)
        return self._point[1:]


def with_multipliers(run: Callable[..., Steps], oracle: Oracle, x: Array, asks_libraries: bool) -> Steps:
    """Run the method on the lifted problem. If that fails, run it with projections, where they are cheap."""
    problem, n = _Lifted(oracle), x.size
    is_small = problem.lifting.size <= LARGEST_PROJECTION
    z = problem.joined(x)
    # H may be defined only within the rows.
    if not problem.is_affine and (is_small or not np.isfinite(problem.value(z)).all()):
        z = problem.joined(oracle.project(x))
    inner = Oracle(problem, z.size, oracle.tol, oracle.max_iter, None)
    inner.info, inner.notes, inner.countdown = oracle.info, oracle.notes, oracle.time_left

    def referee(z: Array, *_: Any) -> bool:
        if is_accepted := oracle.propose(z[:n], multipliers=z[n:]):
            oracle.info["multipliers"] = _named(problem, z[:n], oracle.multipliers)
        return is_accepted

    def phase(search: Search, constraints: Constraints) -> SecondOrder:
        derivatives = _LiftedDerivatives(oracle, problem)
        if asks_libraries and constraints.is_box:
            return ProgramPhase(search, constraints, derivatives, problem.lifting)
        return SecondOrder(search, constraints, derivatives)

    inner.referee = referee
    reason = yield from _proposing(run(inner, z, phase), inner, oracle)
    if inner.cause is not None:
        ray = oracle.info.pop("ray")[:n]
        oracle.cause = UNBOUNDED if ray.any() else EMPTY
        oracle.info.update({"ray": ray} if ray.any() else {})
    may_project = is_small or (not problem.is_affine and oracle.time_left() == math.inf)
    if "multipliers" in oracle.info or oracle.cause is not None or not may_project:
        return reason
    x = oracle.project(oracle.best[0] if oracle.best else x)
    return (yield from _proposing(run(oracle, x), oracle, oracle))


def _proposing(steps: Steps, inner: Oracle, oracle: Oracle) -> Steps:
    """The driver does not look at these iterates, so each that has a small residual is put to it."""
    goal, n = oracle.tol, oracle.dimension
    while True:
        try:
            z, residual = next(steps)
        except StopIteration as end:
            return end.value
        if inner.best is not None:
            oracle.best = inner.best[0][:n], inner.best[1]
        if residual is not None and residual <= goal and not inner.propose(z):
            goal = residual / 10 or -1.0
        yield z[:n], residual


def _named(problem: _Lifted, x: Array, multipliers: Any) -> dict[str, Array]:
    """H(x) + A_eqᵀ eq + A_ubᵀ ub − lower + upper = 0, where all but `eq` are non-negative."""
    c, left = problem.lifting.constraints, problem.value(problem.joined(x, multipliers))[: x.size]
    eq, ub, cone = np.split(multipliers, np.cumsum([0 if b is None else b.size for b in (c.b_eq, c.b_ub)]))
    return {
        "eq": eq,
        "ub": ub,
        "lower": np.where(np.isfinite(c.lower), np.maximum(left, 0), 0.0),
        "upper": np.where(np.isfinite(c.upper), np.maximum(-left, 0), 0.0),
    } | ({"cone": cone} if cone.size else {})
