"""Solvers for affine problems. Lemke needs the optional extra `peers`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.errors import IncompatibleMethod
from mini_eg.oracle import Oracle
from mini_eg.peers.base import ArrayPeer, optional_library
from mini_eg.sets import Constraints

# Lemke's tableau is dense, and each pivot updates all of it.
LARGEST_TABLEAU = 1000


def _affine_data(name: str, oracle: Oracle) -> tuple[Any, Array, Constraints]:
    """M, q and the constraints, for H(x) = Mx + q."""
    problem, origin = oracle.problem, np.zeros(oracle.dimension)
    if not (problem.is_affine and problem.offers_jacobian):
        raise IncompatibleMethod(f"{name} needs an affine operator and its matrix.")
    constraints = problem.domain.as_constraints(origin.size)
    if constraints is None or constraints.A_cone is not None:
        raise IncompatibleMethod(f"{name} needs a set with linear constraints alone.")
    return problem.compute_jacobian(origin), problem(origin), constraints


@dataclass(frozen=True)
class PIQP(ArrayPeer):
    """PIQP's interior-point method, for H(x) = Mx + q on a polyhedron.

    If M is symmetric, it minimises xᵀMx/2 + qᵀx. Otherwise it minimises the gap over x and the multipliers,
    which is a convex program if M is monotone, and a linear one for a matrix game.
    """

    def prepare(self, oracle: Oracle, x: Array) -> Callable[[float], Array]:
        M, q, constraints = _affine_data("PIQP", oracle)
        piqp = optional_library("piqp")
        symmetric = abs(M - M.T).max() <= 1e-14 * abs(M).max()
        program = (_energy_program if symmetric else _gap_program)(M, q, constraints)
        dense = isinstance(M, np.ndarray)
        for name in program.keys() & {"P", "A", "G"}:
            matrix = scipy.sparse.csc_matrix(program[name])
            program[name] = matrix.toarray(order="F") if dense else matrix

        def run(tol: float) -> Array:
            solver = piqp.DenseSolver() if dense else piqp.SparseSolver()
            solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = tol
            solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = tol / 1e4
            solver.setup(**program)
            solver.solve()
            oracle.info["nit"] = int(solver.result.info.iter)
            return np.array(solver.result.x[: x.size])

        return run


def _energy_program(M: Any, q: Array, c: Constraints) -> dict[str, Any]:
    program = {"P": M, "c": q, "A": c.A_eq, "b": c.b_eq, "G": c.A_ub, "h_u": c.b_ub}
    bounds = {"x_l": c.lower, "x_u": c.upper}
    return {name: value for name, value in program.items() if value is not None} | bounds


def _gap_program(M: Any, q: Array, c: Constraints) -> dict[str, Any]:
    """With rows Cx ≤ d, the gap is xᵀ(Mx + q) + dᵀy, where Mx + q + Cᵀy = 0.

    A variable with only a lower bound needs no multiplier: its row of that system is an inequality.
    """
    n, M = q.size, scipy.sparse.csr_array(M)
    identity, above = scipy.sparse.eye_array(n, format="csr"), np.isfinite(c.upper)
    below = np.isfinite(c.lower)
    kinds = [(c.A_eq, c.b_eq), (c.A_ub, c.b_ub), (identity[above], c.upper[above])]
    C = scipy.sparse.vstack([A for A, b in kinds if b is not None], format="csr")
    d = np.concatenate([b for _, b in kinds if b is not None])
    free, stated = (0 if b is None else b.size for b in (c.b_eq, c.b_ub))
    stationarity = scipy.sparse.hstack([M, C.T], format="csr")
    feasibility = scipy.sparse.hstack([C, scipy.sparse.csr_array((d.size, d.size))], format="csr")
    inequalities = slice(free, free + stated)
    return {
        "P": scipy.sparse.block_diag([M + M.T, scipy.sparse.csr_array((d.size, d.size))]),
        "c": np.r_[q, d] - np.where(below, c.lower, 0) @ stationarity,
        "A": scipy.sparse.vstack([stationarity[~below], feasibility[:free]]),
        "b": np.r_[-q[~below], d[:free]],
        "G": scipy.sparse.vstack([-stationarity[below], feasibility[inequalities]]),
        "h_u": np.r_[q[below], d[inequalities]],
        "x_l": np.r_[c.lower, np.full(free, -np.inf), np.zeros(d.size - free)],
        "x_u": np.r_[c.upper, np.full(d.size, np.inf)],
    }


@dataclass(frozen=True)
class Lemke(ArrayPeer):
    """Lemke's pivoting method from QuantEcon, for a linear complementarity problem. It has no tolerance."""

    tolerances: ClassVar[tuple[float, ...]] = (0.0,)

    def prepare(self, oracle: Oracle, x: Array) -> Callable[[float], Array]:
        M, q, c = _affine_data("Lemke", oracle)
        if not c.is_box or np.isinf(c.lower).any() or np.isfinite(c.upper).any():
            raise IncompatibleMethod("Lemke needs a lower bound on each variable, and no other constraint.")
        if x.size > LARGEST_TABLEAU:
            raise IncompatibleMethod(f"Lemke needs a dense tableau, so at most {LARGEST_TABLEAU} variables.")
        lcp_lemke = optional_library("quantecon.optimize").lcp_lemke
        matrix, offset = np.array(M.toarray() if scipy.sparse.issparse(M) else M, order="C"), q + M @ c.lower

        def run(_: float) -> Array:
            result = lcp_lemke(matrix, offset, max_iter=oracle.max_iter)
            oracle.info["nit"] = int(result.num_iter)
            return c.lower + result.z

        return run
