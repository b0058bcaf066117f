"""Variational inequalities with an affine operator."""

from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import instance_rng
from mini_eg.problems.square_matrix import SquareMatrix, gram_of_normal
from mini_eg.sets import Box


class AffineInequality(VariationalInequality):
    """H(x) = Mx + q on `domain`, which is any set or a projection function. M is dense or sparse."""

    is_affine = True

    def __init__(self, M: Any, q: Any, domain: Any) -> None:
        super().__init__(None, domain)
        self._matrix = SquareMatrix.checked("M", M)
        self.M = self._matrix.entries
        self.q = checks.vector("q", q, self._matrix.size)
        self.fix_dimension(self.q.size)

    def operator(self) -> Operator:
        return Formula(lambda x: self._matrix.product(x, self.q))

    def compute_jacobian(self, x: Array) -> Any:
        return self.M

    def compute_lipschitz(self) -> float:
        return self._matrix.norm() or 1.0


def harker_pang(n: int, seed: int = 0) -> AffineInequality:
    """Example 4.1 of the EG-Anderson(1) paper: M = AᵀA + skew + diagonal, on [0, 20]ⁿ.

    It has `n` unknowns, and `seed` picks the instance.
    """
    n = checks.count("n", n)
    rng = instance_rng(seed, n, 41)
    M = gram_of_normal(rng, n)
    for j in range(1, n):
        skew = rng.uniform(-5, 5, j)
        M[:j, j] += skew
        M[j, :j] -= skew
    M[np.diag_indices(n)] += rng.uniform(0, 2, n)
    return AffineInequality(SquareMatrix(M), rng.standard_normal(n), Box(0, 20))


def root_inequality(n: int = 50, seed: int = 0) -> VariationalInequality:
    """H(x) = √x + Sx + q on x ≥ 0, with S skew: monotone, not Lipschitz, and NaN outside its set.

    It has `n` unknowns, and `seed` picks the instance.
    """
    n = checks.count("n", n)
    rng = instance_rng(seed, n, 50)
    draws, q = rng.standard_normal((n, n)) / np.sqrt(2 * n), rng.standard_normal(n)
    skew = draws - draws.T

    def operator(x: Array) -> Array:
        return np.sqrt(x) + skew @ x + q

    return VariationalInequality(operator, Box(np.zeros(n), np.inf))
