"""Two-player zero-sum games."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import data_matrix, instance_rng, spectral_norm
from mini_eg.problems.saddle_points.coupling import Coupling
from mini_eg.sets import Product, Simplex

_TWO_MATRICES = (
    "MatrixGame takes one payoff matrix, because its game is zero-sum. If the payoffs A and B add up to a "
    'constant, pass A alone, with maximiser="rows". Any other game with two matrices is not monotone, and '
    "needs a solver for bimatrix games, such as Lemke-Howson in QuantEcon or Nashpy."
)


class MatrixGame(VariationalInequality):
    """A zero-sum game with the payoff xᵀAy, over mixed strategies. The unknown is z = (x, y).

    By default the row player x minimises, and so pays A_ij to the column player. In a textbook's payoff
    matrix the row player maximises: pass `maximiser="rows"`. `loss_matrix` is what the row player pays,
    and `start` has both players mix evenly.
    """

    is_affine = True

    def __init__(self, A: Any, maximiser: str = "columns") -> None:
        is_pair = isinstance(A, tuple | list) and len(A) == 2 and np.ndim(A[0]) == 2
        if is_pair or (not isinstance(maximiser, str) and hasattr(maximiser, "__len__")):
            raise InputError(_TWO_MATRICES)
        self.A = data_matrix("A", A)
        self.maximiser = checks.one_of("maximiser", maximiser, ("columns", "rows"))
        self.loss_matrix = self.A if maximiser == "columns" else -self.A
        super().__init__(None, Product(Simplex(), Simplex(), sizes=self.A.shape))
        self.start = np.repeat(1 / np.array(self.A.shape), self.A.shape)

    def strategies(self, z: Array) -> tuple[Array, Array]:
        return z[: self.A.shape[0]], z[self.A.shape[0] :]

    def value(self, z: Array) -> float:
        x, y = self.strategies(z)
        return float(x @ (self.A @ y))

    def gap(self, x: Array) -> float:
        """What the two players together would gain by their best replies."""
        rows, columns = self.strategies(np.asarray(x))
        return float((rows @ self.loss_matrix).max() - (self.loss_matrix @ columns).min())

    @cached_property
    def l1_lipschitz(self) -> float:
        return float(max(self.A.max(), -self.A.min())) or 1.0

    def as_coupling(self) -> Coupling:
        def project(strategy: Array, t: float) -> Array:
            return simplex.nearest(strategy)

        simplex, A = Simplex(), self.loss_matrix
        return Coupling(A.shape[0], lambda x: x @ A, lambda y: A @ y, project, project, self.lipschitz)

    def operator(self) -> Operator:
        return Formula(self._payoff_gradients)

    def compute_jacobian(self, x: Array) -> Any:
        A, rows = self.loss_matrix, self.A.shape[0]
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
        return np.concatenate((self.loss_matrix @ y, -(x @ self.loss_matrix)))


def matrix_game(rows: int = 30, columns: int = 40, seed: int = 0) -> MatrixGame:
    """A game with a `rows` × `columns` matrix of standard normal payoffs, which `seed` picks."""
    shape = checks.count("rows", rows), checks.count("columns", columns)
    return MatrixGame(instance_rng(seed, *shape, 53).standard_normal(shape))


def policeman_and_burglar(n: int = 1000, seed: int = 0) -> MatrixGame:
    """House i, of wealth |normal|, is robbed. From post j, the chance of an arrest is exp(−0.8|i − j|).

    There are `n` houses, and `seed` picks their wealth.
    """
    houses = np.arange(checks.count("n", n))
    wealth = np.abs(instance_rng(seed, houses.size, 56).standard_normal((houses.size, 1)))
    return MatrixGame(wealth * -np.expm1(-0.8 * np.abs(houses[:, None] - houses)), maximiser="rows")


def nemirovski_game(kind: str = "sum", n: int = 1000) -> MatrixGame:
    """A_ij is (i + j − 1)/(2n − 1) for the `kind` "sum", and ((|i − j| + 1)/(2n − 1))² for "difference".

    Each player has `n` choices.
    """
    j = np.arange(1, checks.count("n", n) + 1)
    i, last = j[:, None], 2 * j.size - 1
    if checks.one_of("kind", kind, ("sum", "difference")) == "sum":
        return MatrixGame((i + j - 1) / last)
    return MatrixGame(((np.abs(i - j) + 1) / last) ** 2)
