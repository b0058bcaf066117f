import math

import numpy as np
import pytest
import qdldl
import scipy.linalg
import scipy.sparse
from linalg.examples import grid, monotone

from mini_eg.linalg.fill import elimination_order, elimination_work


def arrow(n):
    column = scipy.sparse.csr_array(np.ones((n, 1)))
    return scipy.sparse.block_array([[-np.ones((1, 1)), column.T], [column, scipy.sparse.eye_array(n)]])


@pytest.mark.parametrize("matrix", [grid(40), arrow(2000), monotone(600, False), np.eye(50) + 1])
def test_the_foreseen_work_is_that_of_qdldl(matrix):
    matrix = abs(scipy.sparse.coo_array(matrix))
    size, places = matrix.shape[0], matrix.coords
    factor = qdldl.Solver((matrix + 1e4 * scipy.sparse.eye_array(size)).tocsc()).factors()[0]
    right = (np.diff(factor.indptr) ** 2.0).sum()
    assert elimination_work(size, *places, math.inf) == pytest.approx(right, rel=0.3)
    assert elimination_work(size, *places, right / 2) == math.inf
    order = elimination_order(size, *places)
    assert sorted(order) == list(range(size))
    ordered = (matrix + 1e4 * scipy.sparse.eye_array(size)).toarray()[order][:, order]
    assert np.count_nonzero(np.tril(np.linalg.cholesky(ordered), -1)) <= 1.2 * factor.nnz
