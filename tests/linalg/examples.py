"""Matrices and rows of constraints that the tests of `linalg` share."""

import numpy as np
import scipy.linalg
import scipy.sparse

from mini_eg.linalg.programs import Rows


def monotone(n, is_saddle, seed=0):
    """A saddle point's matrix, which signs make symmetric, or one that they do not."""
    rng = np.random.default_rng(seed)
    S = scipy.sparse.random_array((n, n), density=4 / n, rng=rng).toarray()
    if is_saddle:
        S[n // 2 :], S[:, : n // 2] = 0, 0
    return S - S.T + np.diag(rng.uniform(0.5, 2, n))


def grid(side):
    line = scipy.sparse.diags_array([-1.0, 3, -1], offsets=[-1, 0, 1], shape=(side, side))
    return scipy.sparse.kronsum(line, line)


def rows_of(A, b, equalities=0, lower=-np.inf, upper=np.inf):
    A = scipy.sparse.csr_array(np.array(A, float))
    return Rows(
        A, np.array(b, float), equalities, *(np.full(A.shape[1], end, float) for end in (lower, upper))
    )
