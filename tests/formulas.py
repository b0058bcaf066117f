"""Each problem's operator, projection and residual in plain NumPy, written apart from the package."""

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import brentq
from scipy.special import expit

from mini_eg import datasets
from mini_eg.errors import DatasetUnavailable


def real_data(name):
    try:
        return datasets.load(name)
    except DatasetUnavailable:
        pytest.skip(f"{name} is not in MINI_EG_DATA_DIR")


def logistic(X, y, reg):
    return lambda x: reg * x - X.T @ (y * expit(-y * (X @ x))) / len(y)


def lasso_gradient(A, b, penalty):
    def H(z):
        g = A.T @ (A @ (z[: A.shape[1]] - z[A.shape[1] :]) - b)
        return np.r_[penalty + g, penalty - g]

    return H


def lasso(A, b, penalty):
    return lambda z: np.minimum(z, lasso_gradient(A, b, penalty)(z))


def fractional(p):
    def H(x):
        e = p.b @ x + p.b0
        return (2 * p.Q @ x + p.a) / e - p.b * (x @ p.Q @ x + p.a @ x + p.a0) / e**2

    return H


def ncp(p):
    return lambda x: (np.exp(-x @ (p.U0.T @ p.U0) @ x) + p.kappa) * (p.P @ x + p.offset)


def free_boundary(problem):
    side, h, p = problem.side, problem.h, problem.p
    second = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    B = scipy.sparse.kronsum(second, second)
    return lambda x: B @ x + 9 * h**2 / (1 - p) ** 2 * np.maximum(x, 0) ** p + h**2 * np.exp(-x) + problem.q


def simplex(x, total=1.0):
    shift = brentq(lambda s: np.maximum(x - s, 0).sum() - total, x.min() - total - 1, x.max(), xtol=1e-15)
    return np.maximum(x - shift, 0)


def simplices(sizes, totals):
    def project(x):
        return np.concatenate(list(map(simplex, np.split(x, np.cumsum(sizes)[:-1]), totals)))

    return project


def non_negative(x):
    return np.maximum(x, 0)


def random_monotone_matrix(rng, n, skew=1.0):
    factor, other = rng.standard_normal((2, n, n)) / np.sqrt(n)
    return factor @ factor.T + 0.3 * np.eye(n) + skew * (other - other.T)
