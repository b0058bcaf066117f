"""Models fitted to the raw features of the data sets that ship with scikit-learn. None has an intercept."""

from functools import cache

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.problem import Problem
from mini_eg.problems.affine import AffineInequality
from mini_eg.problems.complementarity import LinearComplementarity
from mini_eg.problems.lasso import Lasso
from mini_eg.problems.linear import LinearEquation
from mini_eg.problems.literature.start import started
from mini_eg.problems.logistic import LogisticRegression
from mini_eg.sets import Box

DATA = ("iris", "wine", "breast_cancer", "digits", "diabetes")


@cache
def _arrays(data: str) -> tuple[Array, Array]:
    """The diabetes target is a number. Elsewhere class 1 is +1, and the others are −1."""
    import sklearn.datasets

    if data == "diabetes":
        return sklearn.datasets.load_diabetes(return_X_y=True, scaled=False)
    X, labels = getattr(sklearn.datasets, f"load_{data}")(return_X_y=True)
    return X, np.where(labels == 1, 1.0, -1.0)


def fit(model: str, data: str) -> Problem:
    """The fit of a `model` to `data`, which names one of scikit-learn's small data sets. It starts from zero.

    "logistic", "svm" (the hinge loss's dual) and "ridge" have scikit-learn's default weight. "lasso" has a
    hundredth of the penalty that zeroes the answer. "nnls" is non-negative least squares.
    """
    classifiers = ("logistic", "svm")
    checks.one_of("model", model, (*classifiers, "lasso", "ridge", "nnls"))
    X, y = _arrays(checks.one_of("data", data, DATA[:-1] if model in classifiers else DATA))
    problem: Problem
    if model == "logistic":
        problem = LogisticRegression(X, y, reg=1 / y.size)
    elif model == "svm":
        signed = y[:, None] * X
        problem = AffineInequality(signed @ signed.T, -np.ones(y.size), Box(0, 1))
    elif model == "lasso":
        problem = Lasso(X, y, 0.01 * np.abs(y @ X).max(), tight_lipschitz=True)
    elif model == "ridge":
        problem = LinearEquation(X.T @ X + np.eye(X.shape[1]), -y @ X)
    else:
        problem = LinearComplementarity(X.T @ X, -y @ X)
    return started(problem, 0.0)
