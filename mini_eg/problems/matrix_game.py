"""Two-player zero-sum games."""

from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import data_matrix, instance_rng, spectral_norm
from mini_eg.sets import Product, Simplex


class MatrixGame(VariationalInequality):
    """min_x max_y xᵀAy over mixed strategies: the row player pays. The unknown is z = (x, y)."""

    is_affine = True

    def __init__(self, A: Any) -> None:
        self.A = data_matrix("A", A)
        super().__init__(None, Product(Simplex(), Simplex(), sizes=self.A.shape))

    def strategies(self, z: Array) -> tuple[Array, Array]:
        return z[: self.A.shape[0]], z[self.A.shape[0] :]

    def value(self, z: Array) -> float:
        x, y = self.strategies(z)
        return float(x @ (self.A @ y))

    def operator(self) -> Operator:
        return Formula(self._payoff_gradients)

    def compute_lipschitz(self) -> float:
        return spectral_norm(self.A) or 1.0

    def _payoff_gradients(self, z: Array) -> Array:
        x, y = self.strategies(z)
        return np.concatenate((self.A @ y, -(x @ self.A)))


def matrix_game(rows: int = 30, columns: int = 40, seed: int = 0) -> MatrixGame:
    """A game with standard normal payoffs."""
    shape = checks.count("rows", rows), checks.count("columns", columns)
    return MatrixGame(instance_rng(seed, *shape, 53).standard_normal(shape))
