"""Logistic regression against an adversary who weights the samples."""

import math
from functools import cache, cached_property
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import Lines, add_line, line_dot
from mini_eg.operators import Indices, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.features import measured_copy
from mini_eg.problems.logistic.problem import signs
from mini_eg.problems.matrices import instance_rng, rows_of, spectral_norm
from mini_eg.problems.saddle_points.regret import quadratic_regret
from mini_eg.sets import Product, Reals, Simplex


class RobustLogistic(VariationalInequality):
    """min_w max_q Σ q_k ℓ_k(w) + (reg/2)‖w‖² − (penalty·N/2)‖q − 1/N‖², with q in the simplex.

    ℓ_k is the logistic loss of sample k, and X and y are as for `LogisticRegression`. The unknown is
    z = (w, √N·q), in which both players' curvatures are of order 1 whatever N is. `parts(z)` gives w and q.
    Each sample is a term. `start` has w = 0 and even weights.
    """

    def __init__(self, X: Any, y: Any, reg: float = 1e-3, penalty: float = 1.0) -> None:
        self.X, squares = measured_copy("X", X)
        self.terms, self.features = samples, features = self.X.shape
        self.y = signs(y, samples)
        self.reg, self.penalty = checks.positive("reg", reg), checks.positive("penalty", penalty)
        self.rows = rows_of(self.X)
        self._root, self._longest_row = math.sqrt(samples), math.sqrt(squares.max())
        self._weights = Simplex(self._root)
        super().__init__(None, Product((Reals(), features), (self._weights, samples)))
        self.start = np.concatenate((np.zeros(features), np.full(samples, 1 / self._root)))

    def parts(self, z: Array) -> tuple[Array, Array]:
        return z[: self.features], z[self.features :] / self._root

    def operator(self) -> Operator:
        return _Gradients(self)

    def compute_lipschitz(self) -> float:
        """On the set. Like L̄, it is the norm of a 2 × 2 matrix of bounds on the Jacobian's blocks."""
        coupling = self._norm / self._root
        blocks = [[self.reg + self._longest_row**2 / 4, coupling], [coupling, self.penalty]]
        return float(np.linalg.norm(blocks, 2))

    def compute_sample_lipschitz(self) -> float:
        curvature = self.reg + self._root * self._longest_row**2 / 4
        return float(np.linalg.norm([[curvature, self._longest_row], [self._norm, self.penalty]], 2))

    def gap(self, x: Array) -> float:
        """The worst case at w, less the Fenchel dual's value at q and at the losses' slopes."""
        n, value = self.features, self(x)
        adversary = quadratic_regret(self._weights, x[n:], value[n:], self.penalty)
        return float(value[:n] @ value[:n]) / (2 * self.reg) + adversary

    @cached_property
    def _norm(self) -> float:
        return spectral_norm(self.X)


class _Gradients(Operator):
    def __init__(self, problem: RobustLogistic) -> None:
        self.data = problem.rows, problem.y, problem.reg, problem.penalty
        self.every = np.arange(problem.y.size)

    def __call__(self, x: Array) -> Array:
        return self.sample(x, self.every)

    def sample(self, x: Array, indices: Indices) -> Array:
        return _mean_of_terms(*self.data, indices, x)


@kernel
def _mean_of_terms(
    rows: Lines, labels: Array, reg: float, penalty: float, indices: Indices, z: Array
) -> Array:
    """Every term has both penalties whole, so only the losses are sampled."""
    n, root = z.size - labels.size, math.sqrt(labels.size)
    out, share = np.empty(z.size), root / indices.size
    w, weights, descent, ascent = z[:n], z[n:], out[:n], out[n:]
    for j in range(n):
        descent[j] = reg * w[j]
    for k in range(labels.size):
        ascent[k] = penalty * (weights[k] - 1 / root)
    for k in indices:
        margin = labels[k] * line_dot(rows, k, w)
        tail = math.exp(-abs(margin))
        wrong = (tail if margin > 0 else 1.0) / (1 + tail)
        add_line(rows, k, -share * weights[k] * labels[k] * wrong, descent)
        ascent[k] -= share * (math.log1p(tail) + max(-margin, 0.0))
    return out


@cache
def _digits() -> tuple[Array, Array]:
    from sklearn.datasets import load_digits

    pixels, digits = load_digits(return_X_y=True)
    return (pixels - pixels.mean(axis=0)) / 16, digits >= 5


def robust_digits(samples: int = 1000, reg: float = 1e-3, seed: int = 0) -> RobustLogistic:
    """Tell 0 to 4 from 5 to 9, on a random choice of scikit-learn's handwritten digits (64 pixels each).

    `samples` is the number of digits, `seed` picks them, and `reg` is the weight of the penalty.
    """
    X, y = _digits()
    if (samples := checks.count("samples", samples, minimum=2)) > y.size:
        raise InputError(f"samples is {samples}, but there are only {y.size} digits.")
    chosen = instance_rng(seed, samples, 61).choice(y.size, samples, replace=False)
    return RobustLogistic(X[chosen], np.where(y[chosen], 1, -1), reg)


def robust_logistic(
    samples: int = 5000, features: int = 50, reg: float = 1e-3, seed: int = 0
) -> RobustLogistic:
    """Gaussian features with a common factor, labelled by a random plane with noise.

    The data are `samples` × `features`, `seed` picks them, and `reg` is the weight of the penalty.
    """
    N, n = checks.count("samples", samples), checks.count("features", features)
    rng = instance_rng(seed, N, n, 62)
    X = rng.standard_normal((N, n)) + 0.5 * rng.standard_normal((N, 1))
    scores = rng.normal(X @ rng.standard_normal(n) / 3)
    return RobustLogistic(X, np.where(scores > 0, 1, -1), reg)
