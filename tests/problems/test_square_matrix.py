import numpy as np
import pytest
import scipy.sparse
from problems.operator_checks import assert_close

from mini_eg.problems.square_matrix import SquareMatrix


@pytest.mark.parametrize("n", [1, 2, 7, 16, 37])
@pytest.mark.parametrize("density", [0.0, 0.3, 1.0])
def test_matrix_products(n, density):
    rng = np.random.default_rng(n)
    M, x, q = rng.standard_normal((n, n)), rng.standard_normal(n) * (rng.random(n) < density), rng.random(n)
    for matrix in (M, M + M.T, np.triu(M), np.tril(M), scipy.sparse.csr_array(np.triu(M))):
        assert_close(SquareMatrix.checked("M", matrix).product(x, q), matrix @ x + q, 1)
