import numpy as np
import pytest
import scipy.sparse

from mini_eg import problems, solve
from mini_eg.peers import ScikitLearn


@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("layout", [np.array, scipy.sparse.csr_array])
def test_scikit_learn_fits_the_same_model(layout, intercept):
    X = np.random.default_rng(0).uniform(0, 1, (30, 3))
    y = X @ [1, -2, 0] + 5
    lasso = problems.Lasso(layout(X), y, 0.1, intercept=intercept)
    logistic = problems.LogisticRegression(layout(X), y > 4.2, intercept=intercept)
    for problem in (lasso, logistic):
        assert problem.residual(solve(problem, None, ScikitLearn(), 1e-7).x) <= 1e-7


@pytest.mark.parametrize("solver", ["newton-cg", "newton-cholesky", "lbfgs", "liblinear", "dual"])
def test_the_installed_scikit_learn_has_every_solver_that_the_peer_offers(solver):
    X = np.random.default_rng(0).standard_normal((8, 12))
    problem = problems.LogisticRegression(X, np.arange(8) % 2, intercept=False)
    assert problem.residual(solve(problem, None, ScikitLearn(solver), 1e-6).x) <= 1e-6
