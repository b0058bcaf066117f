"""Awkward data for the LASSO and logistic regression, and a loop over their Newton points."""

import numpy as np
import pytest
import scipy.sparse


def awkward(kind):
    rng = np.random.default_rng(list(kind.encode()))
    X = rng.standard_normal((120, 12) if kind == "tall" else (30, 90))
    X = {
        "correlated": X[:, :1] + 0.01 * X,
        "six decades": X * 10 ** rng.uniform(-3, 3, X.shape[1]),
        "repeated": np.c_[X[:, :20], -X[:, :20], np.ones(len(X)), np.zeros(len(X))],
        "sparse": X * (X > 1),
    }.get(kind, X)
    b = X[:, :6] @ rng.standard_normal(6)
    b += b.std() * (2 + 0.5 * rng.standard_normal(b.size))
    return X, scipy.sparse.csr_array(X) if kind == "sparse" else X, b


kinds = pytest.mark.parametrize("kind", ["wide", "tall", "correlated", "six decades", "repeated", "sparse"])
intercepts = pytest.mark.parametrize("intercept", [False, True])


def newton_points(problem, count):
    x = np.zeros(problem.dimension)
    for _ in range(count):
        x = problem.newton_point(x, problem(x))
    return x
