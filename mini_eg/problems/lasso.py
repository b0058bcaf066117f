"""The LASSO, as an equation in the positive and negative parts of the signal."""

import math
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.operators import Operator
from mini_eg.problem import Equation, VariationalInequality
from mini_eg.problems.lasso_screening import EXACT, NATURAL_MAP, REDUCED, ScreenedGradient
from mini_eg.problems.matrices import data_matrix, instance_rng, rows_of, spectral_norm, squared_column_norms
from mini_eg.sets import NonNegative


class Lasso(Equation):
    """Minimise ½‖Ax − b‖² + penalty·‖x‖₁. The unknown is z = (u, v) ≥ 0, and `signal(z)` is x = u − v.

    F(z) = min(z, (penalty + g, penalty − g)) with g = Aᵀ(Ax − b). It is known to be monotone only if
    ‖A‖₂ ≤ 1. L is the Mini-EG paper's √(2n)·2‖A‖₂², or 2‖A‖₂² with `tight_lipschitz`; never less than 1.
    """

    true_signal: Array | None = None

    def __init__(self, A: Any, b: Any, penalty: float, tight_lipschitz: bool = False) -> None:
        super().__init__(None, NonNegative())
        self.A = data_matrix("A", A, by_columns=True)
        self.b = checks.vector("b", b, self.A.shape[0])
        self.penalty = checks.positive("penalty", penalty)
        self.tight_lipschitz = checks.flag("tight_lipschitz", tight_lipschitz)
        self.features: int = self.A.shape[1]
        self.dimension = 2 * self.features
        self._columns = rows_of(self.A.T)
        self._squared_norms = squared_column_norms(self.A)

    def signal(self, z: Any) -> Array:
        z = checks.vector("z", z, self.dimension)
        return z[: self.features] - z[self.features :]

    def describe(self, x: Array) -> dict[str, Array]:
        truth = {} if self.true_signal is None else {"true_signal": self.true_signal}
        return {"signal": self.signal(x), "measurements": self.b, **truth}

    def operator(self) -> Operator:
        return _NaturalMap(self.gradient())

    def as_inequality(self) -> VariationalInequality:
        return _LassoInequality(self)

    def gradient(self) -> ScreenedGradient:
        return ScreenedGradient(
            self._columns, np.sqrt(self._squared_norms), self.A.size, self.b, self.penalty
        )

    def compute_lipschitz(self) -> float:
        factor = 1.0 if self.tight_lipschitz else math.sqrt(2 * self.features)
        return factor * max(2 * spectral_norm(self.A) ** 2, 1.0)

    def compute_coordinate_lipschitz(self) -> Array:
        return np.tile(np.maximum(self._squared_norms, 1.0), 2)


class _NaturalMap(Operator):
    has_components = True

    def __init__(self, gradient: ScreenedGradient) -> None:
        self.gradient = gradient

    def __call__(self, x: Array) -> Array:
        return self.gradient.evaluate(x, NATURAL_MAP)

    def component(self, x: Array, i: int) -> float:
        return self.gradient.component(x, i)

    def nudged(self, new: Array, x: Array, t: float, i: int) -> None:
        self.gradient.expect_probe(i, new.item(i) - x.item(i))


class _SplitGradient(Operator):
    def __init__(self, gradient: ScreenedGradient) -> None:
        self.gradient = gradient

    def __call__(self, x: Array) -> Array:
        return self.gradient.evaluate(x, EXACT)

    def reduced(self, x: Array) -> Array:
        return self.gradient.evaluate(x, REDUCED)


class _LassoInequality(VariationalInequality):
    """H(z) = (penalty + g, penalty − g) on z ≥ 0, which is monotone whatever the scale of A."""

    def __init__(self, lasso: Lasso) -> None:
        super().__init__(None, NonNegative())
        self.lasso, self.dimension = lasso, lasso.dimension

    def operator(self) -> Operator:
        return _SplitGradient(self.lasso.gradient())


def relative_lasso(X: Any, y: Any, penalty_ratio: float = 0.1, tight_lipschitz: bool = False) -> Lasso:
    """The LASSO whose penalty is this fraction of ‖Xᵀy‖∞, the smallest for which the solution is zero."""
    problem = Lasso(X, y, 1.0, tight_lipschitz)
    largest = float(np.abs(problem.b @ problem.A).max())
    problem.penalty = checks.positive("penalty_ratio", penalty_ratio) * (largest or 1.0)
    return problem


def sensing(
    n: int = 2048,
    measurements: int = 512,
    sparsity: int = 8,
    snr_db: float = 20.0,
    penalty_ratio: float = 0.1,
    tight_lipschitz: bool = False,
    seed: int = 0,
) -> Lasso:
    """The Mini-EG paper's compressed sensing: Gaussian measurements of a sparse `true_signal`, with noise."""
    n, N, K = (
        checks.count("n", n),
        checks.count("measurements", measurements),
        checks.count("sparsity", sparsity),
    )
    if n < K:
        raise InputError(f"sparsity is {K}, which is more than the signal's length n = {n}.")
    rng = instance_rng(seed, n, N, K)
    A = rng.standard_normal((n, N)).T / math.sqrt(N)
    signal = np.zeros(n)
    signal[rng.choice(n, K, replace=False)] = rng.standard_normal(K)
    clean = A @ signal
    noise_power = np.mean(clean**2) / 10 ** (checks.number("snr_db", snr_db) / 10)
    problem = relative_lasso(A, rng.normal(clean, math.sqrt(noise_power)), penalty_ratio, tight_lipschitz)
    problem.true_signal = signal
    return problem
