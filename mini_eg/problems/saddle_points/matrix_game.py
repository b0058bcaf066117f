"""Two-player zero-sum games."""

from typing import Any

import numpy as np
import scipy.sparse

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import data_matrix, instance_rng, spectral_norm
from mini_eg.sets import Product, Simplex


class MatrixGame(VariationalInequality):
    """A zero-sum game with the payoff xᵀAy, over mixed strategies. The unknown is z = (x, y).

    By default the row player x minimises, and so pays A_ij to the column player. In a textbook's payoff
    matrix the row player maximises: pass `maximiser="rows"`.
    """

    is_affine = True

    def __init__(self, A: Any, maximiser: str = "columns") -> None:
        self.A = data_matrix("A", A)
        self.maximiser = checks.one_of("maximiser", maximiser, ("columns", "rows"))
        self._losses = self.A if maximiser == "columns" else -self.A
        super().__init__(None, Product(Simplex(), Simplex(), sizes=self.A.shape))

    def strategies(self, z: Array) -> tuple[Array, Array]:
        return z[: self.A.shape[0]], z[self.A.shape[0] :]

    def value(self, z: Array) -> float:
        x, y = self.strategies(z)
        return float(x @ (self.A @ y))

    def operator(self) -> Operator:
        return Formula(self._payoff_gradients)

    def compute_jacobian(self, x: Array) -> Any:
        A, rows = self._losses, self.A.shape[0]
        if scipy.sparse.issparse(A) or x.size**2 > 16 * A.size:
            A = scipy.sparse.csr_array(A)
            return scipy.sparse.block_array([[None, A], [-A.T, None]], format="csr")
        jacobian = np.zeros((x.size, x.size))
        jacobian[:rows, rows:], jacobian[rows:, :rows] = A, -A.T
        return jacobian

    def compute_lipschitz(self) -> float:
        return spectral_norm(self.A) or 1.0

    def _payoff_gradients(self, z: Array) -> Array:
        x, y = self.strategies(z)
        return np.concatenate((self._losses @ y, -(x @ self._losses)))


def matrix_game(rows: int = 30, columns: int = 40, seed: int = 0) -> MatrixGame:
    """A game with standard normal payoffs."""
    shape = checks.count("rows", rows), checks.count("columns", columns)
    return MatrixGame(instance_rng(seed, *shape, 53).standard_normal(shape))
