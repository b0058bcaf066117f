"""Solving on a set whose projection is costly: its rows get multipliers, and only bounds and cones remain."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.method import Steps
from mini_eg.operators import Formula, Operator
from mini_eg.oracle import Oracle
from mini_eg.problem import VariationalInequality
from mini_eg.result import Status
from mini_eg.sets.lifting import Lifting
from mini_eg.termination import RESIDUAL, DefaultTolerance

# The true residual costs two projections, so it waits this many iterations, and then for such a fall.
WAIT, DROP = 500, 1e-3
# The iterations that a start which already solves the problem may spend on its multipliers.
SILENT = 2000


class _Lifted(VariationalInequality):
    """The operator G of `lifted.py`. It calls H within the bounds, but not always within the rows."""

    def __init__(self, oracle: Oracle, lifting: Lifting) -> None:
        super().__init__(None, lifting.domain)
        self.outer, self.lifting, self.is_affine = oracle, lifting, oracle.problem.is_affine
        # It marks the Jacobian as the caller's, and so as one to check.
        self._jacobian = oracle.problem._jacobian

    def operator(self) -> Operator:
        return Formula(lambda z: self.lifting.value(z, self.outer(z[: self.lifting.n].copy())))

    @property
    def offers_jacobian(self) -> bool:
        return self.outer.problem.offers_jacobian

    def compute_jacobian(self, z: Array) -> Any:
        lifting = self.lifting
        jacobian = self.outer.problem.compute_jacobian(z[: lifting.n].copy())
        if jacobian is None:
            return None
        if isinstance(jacobian, np.ndarray) and lifting.size <= 2 * lifting.n + 50:
            return lifting.dense(jacobian)
        rows, columns, values = lifting.entries(jacobian)
        return scipy.sparse.csr_array((values, (rows, columns)), shape=(z.size, z.size))


def with_multipliers(run: Callable[[Oracle, Array], Steps], oracle: Oracle, x: Array) -> Steps:
    """Run the method on the lifted problem, and on the problem itself if that ends with no solution."""
    constraints = oracle.problem.domain.as_constraints(x.size)
    if constraints is not None:
        lifted = _LiftedRun(oracle, Lifting(constraints), x)
        reason = yield from lifted.steps(run)
        if lifted.is_done or oracle.cause is not None:
            return reason
        x = lifted.shown[0]
        # They would not belong to the point that the method goes on to.
        if lifted.shown[1] > RESIDUAL:
            oracle.info.pop("multipliers", None)
    return (yield from run(oracle, x))


class _LiftedRun:
    def __init__(self, oracle: Oracle, lifting: Lifting, x: Array) -> None:
        self.oracle, self.lifting, self.is_done = oracle, lifting, False
        self.inner = Oracle(_Lifted(oracle, lifting), lifting.size, RESIDUAL, oracle.max_iter, None)
        self.inner.info, self.inner.notes = oracle.info, oracle.notes
        self.shown = x, math.inf

    def steps(self, run: Callable[[Oracle, Array], Steps]) -> Steps:
        oracle, inner, x = self.oracle, self.inner, self.shown[0]
        oracle.known = x, oracle(x)
        self.shown = oracle.best = x, oracle.residual(*oracle.known)
        is_solved = oracle.propose(*oracle.known) or self.shown[1] <= oracle.tol
        z = np.concatenate((x, np.zeros(self.lifting.size - x.size)))
        # The multipliers have units of their own, so the lifted problem is judged without any.
        stopping, steps, goal = DefaultTolerance(inner, z, inner.problem), run(inner, z), math.inf
        for nit in itertools.count():
            try:
                z, residual = next(steps)
                status, reason = stopping.judge(nit, z, residual), "the iterates no longer move"
            except StopIteration as end:
                status, reason = Status.STALLED, end.value
            if status is not None:
                break
            if nit == 0 or (nit >= WAIT and (residual or 0.0) <= goal):
                goal = DROP * (residual or 0.0)
                if nit:
                    self._offer(z, is_final=False)
                else:
                    self._report(z)
            if not is_solved or nit >= SILENT:
                yield self.shown
        if status is not Status.CONVERGED:
            status = stopping.conclude(status or Status.STALLED)
        oracle.cause = inner.cause
        del inner.referee
        x, multipliers = np.split(stopping.x, [self.lifting.n])
        if status is Status.CONVERGED and (is_solved or oracle.propose(x, None, multipliers)):
            self._report(stopping.x)
        elif status is not Status.NON_FINITE:
            self._offer(stopping.x, status is Status.CONVERGED)
        yield self.shown
        self.is_done = oracle.propose(self.shown[0])
        return reason

    def _offer(self, z: Array, is_final: bool) -> None:
        oracle = self.oracle
        x = oracle.project(z[: self.lifting.n].copy())
        oracle.known = x, oracle(x)
        residual = oracle.residual(*oracle.known)
        if is_final or residual <= self.shown[1]:
            self.shown = oracle.best = x, residual
            self._report(z)

    def _report(self, z: Array) -> None:
        """H(x) + A_eqᵀ eq + A_ubᵀ ub − lower + upper = 0, where all but `eq` are non-negative."""
        c, n, G = self.lifting.constraints, self.lifting.n, self.inner.value_at(z)
        ends = np.cumsum([n, *(0 if b is None else b.size for b in (c.b_eq, c.b_ub))])
        _, eq, ub, cone = np.split(z, ends)
        self.oracle.info["multipliers"] = {
            "eq": eq,
            "ub": ub,
            "lower": np.where(np.isfinite(c.lower), np.maximum(G[:n], 0), 0.0),
            "upper": np.where(np.isfinite(c.upper), np.maximum(-G[:n], 0), 0.0),
        } | ({"cone": cone} if cone.size else {})
