import numpy as np
import pytest
import scipy.sparse

from mini_eg.problems.matrices import spectral_norm


@pytest.mark.parametrize("shape", [(1, 1), (5, 300), (300, 140)])
def test_spectral_norm(shape):
    A = np.random.default_rng(0).standard_normal(shape)
    for matrix in (A, scipy.sparse.csr_array(A)):
        assert spectral_norm(matrix) == pytest.approx(np.linalg.norm(A, 2), rel=1e-9)
    assert spectral_norm(0 * A) == 0
