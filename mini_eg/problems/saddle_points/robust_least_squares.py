"""Least squares against an adversary who moves the targets."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.operators import Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import data_matrix, instance_rng, row_gram, squared_column_norms
from mini_eg.problems.saddle_points.regret import quadratic_regret
from mini_eg.sets import Ball, Product, Reals

_EPSILON = float(np.finfo(float).eps)


class RobustLeastSquares(VariationalInequality):
    """min_w max_d ½‖Xw − y − d‖² − (penalty/2)‖d‖² with ‖d‖ ≤ radius and penalty > 1. The unknown is (w, d).

    X is dense or sparse, with few enough columns to form XᵀX. With no `radius` there is no constraint, so the
    methods for equations apply too.
    """

    is_affine = True

    def __init__(self, X: Any, y: Any, radius: float | None = None, penalty: float = 2.0) -> None:
        self.X = data_matrix("X", X, by_columns=True)
        samples, self.features = self.X.shape
        self.y = checks.vector("y", y, samples)
        self.penalty = checks.between("penalty", penalty, 1, math.inf)
        self._shifts = Reals() if radius is None else Ball(0, radius)
        domain = None if radius is None else Product((Reals(), self.features), (self._shifts, samples))
        super().__init__(None, domain, dimension=self.features + samples)

    def operator(self) -> Operator:
        return _Gradients(self)

    def compute_lipschitz(self) -> float:
        """Along X's largest singular value s, the Jacobian is [[s², −s], [s, penalty − 1]]."""
        s = math.sqrt(max(np.linalg.eigvalsh(self.gram)[-1], 0.0))
        return float(np.linalg.norm([[s * s, -s], [s, self.penalty - 1]], 2))

    def compute_coordinate_lipschitz(self) -> Array:
        squares = squared_column_norms(self.X)
        return np.concatenate((np.where(squares > 0, squares, 1.0), np.full(self.y.size, self.penalty - 1)))

    def gap(self, x: Array) -> float:
        n, value = self.features, self(x)
        fitter = np.sum((value[:n] @ self._whitening) ** 2) / 2
        return float(fitter) + quadratic_regret(self._shifts, x[n:], value[n:], self.penalty - 1)

    @cached_property
    def solution(self) -> Array | None:
        """The worst case grows with ‖Xw − y‖, so w is the ordinary fit. It is unique if X has full rank."""
        if self._whitening.shape[1] < self.features:
            return None
        w = self._whitening @ (self.y @ self.X @ self._whitening)
        return np.concatenate((w, self._shifts.nearest((self.y - self.X @ w) / (self.penalty - 1))))

    @cached_property
    def gram(self) -> Array:
        return row_gram(self.X.T)

    @cached_property
    def _whitening(self) -> Array:
        """W for which WWᵀ is the pseudo-inverse of XᵀX."""
        values, vectors = np.linalg.eigh(self.gram)
        kept = values > values.size * _EPSILON * values[-1]
        return vectors[:, kept] / np.sqrt(values[kept])


class _Gradients(Operator):
    has_components = True

    def __init__(self, problem: RobustLeastSquares) -> None:
        self.problem = problem

    def __call__(self, x: Array) -> Array:
        problem, (w, d) = self.problem, self._parts(x)
        misfit = problem.X @ w - problem.y - d
        return np.concatenate((misfit @ problem.X, misfit + problem.penalty * d))

    def component(self, x: Array, i: int) -> float:
        problem, (w, d) = self.problem, self._parts(x)
        if i < w.size:
            return problem.gram[i] @ w - ((problem.y + d) @ problem.X[:, i : i + 1]).item()
        k = i - w.size
        return (problem.X[k : k + 1] @ w).item() - problem.y[k] + (problem.penalty - 1) * d[k]

    def _parts(self, x: Array) -> tuple[Array, Array]:
        return x[: self.problem.features], x[self.problem.features :]


def robust_least_squares(
    samples: int = 5000,
    features: int = 50,
    condition: float = 100.0,
    radius: float | None = None,
    seed: int = 0,
) -> RobustLeastSquares:
    """Gaussian features in a random basis, with lengths from 1 to 1/`condition`, and noise of length 1.

    The data are `samples` × `features`, and `seed` picks them. `radius` is as in `RobustLeastSquares`.
    """
    N, n = checks.count("samples", samples), checks.count("features", features)
    rng = instance_rng(seed, N, n, 58)
    lengths = np.geomspace(1, 1 / checks.positive("condition", condition), n)
    X = (rng.standard_normal((N, n)) * lengths / math.sqrt(N)) @ np.linalg.qr(rng.standard_normal((n, n))).Q
    return RobustLeastSquares(X, rng.normal(X @ rng.standard_normal(n), 1 / math.sqrt(N)), radius)
