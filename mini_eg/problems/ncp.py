"""A pseudomonotone nonlinear complementarity problem."""

import math
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import dot
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import LARGEST_JACOBIAN, as_dense, data_matrix, instance_rng
from mini_eg.problems.square_matrix import SquareMatrix, gram_of_normal
from mini_eg.sets import NonNegative

_LEADING_ROWS = 8


class PseudomonotoneNCP(VariationalInequality):
    """H(x) = (exp(−‖U0 x‖²) + kappa)(Px + offset) on x ≥ 0. Pseudomonotone if P is positive semidefinite."""

    def __init__(self, P: Any, offset: Any, U0: Any, kappa: float = 0.01) -> None:
        super().__init__(None, NonNegative())
        self._matrix = SquareMatrix.checked("P", P)
        self.P, self.dimension = self._matrix.entries, self._matrix.size
        self.offset = checks.vector("offset", offset, self.dimension)
        self.U0 = data_matrix("U0", U0)
        if self.U0.shape[1] != self.dimension:
            raise InputError(f"U0 has shape {self.U0.shape}, but must have {self.dimension} columns.")
        self.kappa = checks.positive("kappa", kappa)
        self._leading_rows = self.U0[:_LEADING_ROWS]
        # Beyond this exponent, adding the exponential to κ changes no bit of it.
        self._vanishing_exponent = 40 - math.log(self.kappa)

    def operator(self) -> Operator:
        return Formula(self._value)

    def compute_jacobian(self, x: Array) -> Any:
        if x.size > LARGEST_JACOBIAN:
            return None
        image = self.U0 @ x
        bump = math.exp(-dot(image, image))
        change_of_factor = np.outer(self.P @ x + self.offset, -2 * bump * (image @ self.U0))
        return (bump + self.kappa) * as_dense(self.P) + change_of_factor

    def _value(self, x: Array) -> Array:
        image = self._leading_rows @ x
        if dot(image, image) < self._vanishing_exponent:
            image = self.U0 @ x
        value = self._matrix.product(x, self.offset)
        value *= math.exp(-dot(image, image)) + self.kappa
        return value


def planted_ncp(n: int, seed: int = 0) -> PseudomonotoneNCP:
    """Example 4.3 of the EG-Anderson(1) paper. The planted point is the result's `solution`.

    It has `n` unknowns, and `seed` picks the instance.
    """
    n = checks.count("n", n)
    rng = instance_rng(seed, n, 43)
    P = gram_of_normal(rng, n)
    solution = np.maximum(0, rng.standard_normal(n))
    offset = np.where(solution > 0, 0, rng.uniform(0, 1, n)) - P @ solution
    problem = PseudomonotoneNCP(SquareMatrix(P), offset, rng.standard_normal((n, n)))
    problem.solution = solution
    return problem
