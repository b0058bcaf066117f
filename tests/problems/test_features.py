import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import sklearn.linear_model

from mini_eg import problems, solve
from mini_eg.errors import InputError


@pytest.mark.parametrize("order", "CF")
def test_a_problem_keeps_its_own_checked_copy(order):
    A = np.asarray(np.random.default_rng(0).standard_normal((515, 517)), order=order)
    y, expected = np.arange(515) % 2, A.copy()
    lasso = problems.Lasso(A, y, 1)
    assert lasso.loss().norms == pytest.approx(np.linalg.norm(A, axis=0), rel=1e-13)
    copies = lasso.A, problems.LogisticRegression(A, y).X
    for entry, cause in ((np.nan, "finite"), (1e101, "too large")):
        A[7, 9] = entry
        for build in (problems.Lasso, problems.LogisticRegression):
            with pytest.raises(InputError, match=cause):
                build(A, y, 1)
    assert all(np.array_equal(copy, expected) for copy in copies)


FAST = [("auto", {}), ("eg", {}), ("greedy_mini_eg", {"beta": 0.7}), ("watchdog_max", {"beta": 0.7})]


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
@pytest.mark.parametrize(("method", "options"), FAST)
def test_agrees_with_scikit_learn(method, options, form):
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((30, 50)) / 5, rng.choice([0, 1], 30)
    logistic = sklearn.linear_model.LogisticRegression(
        C=1 / 3, fit_intercept=False, solver="newton-cg", tol=1e-12
    )
    ours = solve(problems.LogisticRegression(form(X), y, reg=0.1), None, method, 1e-10, seed=0, **options)
    assert np.allclose(ours.x, logistic.fit(X, y).coef_[0], atol=1e-8)

    lasso = sklearn.linear_model.Lasso(0.5 / 30, fit_intercept=False, tol=1e-14, max_iter=10**5)
    problem = problems.Lasso(form(X), y, 0.5)
    signal = problem.signal(solve(problem, None, method, 1e-10, seed=0, **options).x)
    assert np.count_nonzero(signal) > 1
    assert np.allclose(signal, lasso.fit(X, y).coef_, atol=1e-8)
