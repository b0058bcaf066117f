"""Quadratic fractional programming."""

from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import dot
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import LARGEST_JACOBIAN, as_dense, instance_rng
from mini_eg.problems.square_matrix import SquareMatrix, gram_of_normal
from mini_eg.sets import Box


class FractionalProgram(VariationalInequality):
    """Minimise (xᵀQx + aᵀx + a0)/(bᵀx + b0) over lower ≤ x ≤ upper. H is the gradient.

    It is pseudomonotone if Q is positive semidefinite. The denominator must be positive on the box.

    `Q` is a matrix, `a` and `b` are vectors, and `a0` and `b0` are numbers.
    """

    def __init__(self, Q: Any, a: Any, a0: float, b: Any, b0: float, lower: Any = 2, upper: Any = 10) -> None:
        box = Box(lower, upper)
        super().__init__(None, box)
        self._matrix = SquareMatrix.checked("Q", Q)
        if not self._matrix.is_symmetric:
            self._matrix = SquareMatrix.checked("Q", (self._matrix.entries + self._matrix.entries.T) / 2)
        self.Q, n = self._matrix.entries, self._matrix.size
        self.fix_dimension(n)
        self.a, self.b = checks.vector("a", a, n), checks.vector("b", b, n)
        self.a0, self.b0 = checks.number("a0", a0), checks.number("b0", b0)
        worst_corner = np.where(self.b > 0, box.lower, np.where(self.b < 0, box.upper, 0.0))
        if self.b @ worst_corner + self.b0 <= 0:
            raise InputError("The denominator bᵀx + b0 must be positive on the whole box.")
        # Measured from the lower corner, x is zero wherever it rests on its bound, and products skip zeros.
        self._corner = np.full(n, np.where(np.abs(box.lower) <= 100, box.lower, 0.0))
        self._at_corner = self.Q @ self._corner

    def operator(self) -> Operator:
        return Formula(self._gradient)

    def compute_jacobian(self, x: Array) -> Any:
        if x.size > LARGEST_JACOBIAN:
            return None
        coupling = np.outer(self._gradient(x), self.b)
        return (2 * as_dense(self.Q) - coupling - coupling.T) / (self.b @ x + self.b0)

    def _gradient(self, x: Array) -> Array:
        Qx = self._matrix.product(x - self._corner, self._at_corner)
        denominator = np.float64(dot(self.b, x) + self.b0)
        objective = (dot(x, Qx) + dot(self.a, x) + self.a0) / denominator
        return (2 * Qx + self.a - objective * self.b) / denominator


def fractional(n: int, seed: int = 0) -> FractionalProgram:
    """Example 4.2 of the EG-Anderson(1) paper, in `n` unknowns. `seed` picks the instance."""
    n = checks.count("n", n)
    rng = instance_rng(seed, n, 42)
    Q = gram_of_normal(rng, n)
    Q[np.diag_indices(n)] += 1
    a, b = rng.uniform(1, 2, (2, n))
    a0, b0 = rng.uniform(1, 2, 2)
    return FractionalProgram(SquareMatrix(Q), a, a0, b, b0)
