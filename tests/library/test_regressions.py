"""The LASSO and logistic regression on awkward data, against scikit-learn and optimality conditions."""

import numpy as np
import pytest
import scipy.sparse
from scipy.special import expit
from sklearn import datasets, linear_model

from mini_eg import problems, solve
from mini_eg.errors import InputError
from mini_eg.problems.lasso import active_set
from mini_eg.problems.logistic import newton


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


@kinds
@intercepts
@pytest.mark.parametrize("ratio", [2, 0.1, 1e-6])
def test_one_active_set_solve_is_optimal(kind, intercept, ratio):
    A, given, b = awkward(kind)
    problem = problems.relative_lasso(given, b, ratio, intercept=intercept)
    z = newton_points(problem.as_inequality(), 1)
    x, offset = problem.coefficients(z)
    error = b - A @ x - offset
    pull = error @ A / problem.penalty
    assert np.abs(pull).max() <= 1 + 1e-6
    assert pull[x != 0] == pytest.approx(np.sign(x[x != 0]), abs=1e-6)
    assert abs(error.mean() if intercept else offset) <= 1e-10 * b.std()
    assert problem.relative_error(z) < 1e-7 < problem.relative_error(1.001 * z + 1e-3 * (ratio > 1))


@pytest.mark.parametrize("kind", ["tall", "sparse"])
@intercepts
@pytest.mark.parametrize("largest", [0, 600])
def test_coordinate_descent_takes_over_from_a_large_support(monkeypatch, kind, intercept, largest):
    monkeypatch.setattr(active_set.LassoLoss, "solve_cost", lambda *_: np.inf)
    monkeypatch.setattr(active_set, "SMALL_SUPPORT", largest)
    A, given, b = awkward(kind)
    problem = problems.relative_lasso(given, b, intercept=intercept)
    x, offset = problem.coefficients(newton_points(problem.as_inequality(), 20))
    peer = linear_model.Lasso(problem.penalty / b.size, fit_intercept=intercept, tol=1e-14).fit(A, b)
    assert np.r_[x, offset] == pytest.approx(np.r_[peer.coef_, peer.intercept_], abs=1e-8)


@kinds
@intercepts
@pytest.mark.parametrize("reg", [1, 1e-5])
@pytest.mark.parametrize("direct", [True, False])
def test_newton_steps_reach_the_logistic_minimum(monkeypatch, kind, intercept, reg, direct):
    if not direct:
        monkeypatch.setattr(newton, "SMALL_SYSTEM", 0)
        monkeypatch.setattr(newton, "DEAREST_SYSTEM", 0)
    X, given, b = awkward(kind)
    y = np.sign(b - np.quantile(b, 0.3))
    problem = problems.LogisticRegression(given, y, reg, intercept)
    x, offset = problem.coefficients(newton_points(problem, 1 if direct else 15))
    slopes = y * expit(-y * (X @ x + offset)) / y.size
    assert (np.abs(slopes @ X - reg * x) <= 1e-8 * np.abs(slopes) @ np.abs(X)).all()
    assert abs(slopes.sum() if intercept else offset) <= 1e-8 * np.abs(slopes).sum()


@pytest.mark.parametrize("load", [datasets.load_wine, datasets.load_breast_cancer])
@intercepts
def test_logistic_regression_on_raw_features(load, intercept):
    X, y = load(return_X_y=True)
    problem = problems.LogisticRegression(X, y == 1, 1 / y.size, intercept)
    result = solve(problem, max_iter=1000)
    peer = linear_model.LogisticRegression(fit_intercept=intercept, solver="newton-cholesky", tol=1e-12)
    peer.fit(X, y == 1)
    assert result.success
    assert np.r_[problem.coefficients(result.x)] == pytest.approx(
        np.r_[peer.coef_[0], peer.intercept_], rel=1e-6
    )


@pytest.mark.parametrize("unit", [1e-9, 1, 1e6])
@pytest.mark.parametrize(
    ("feature", "y", "slope"),
    [
        ([-2, -1, 1, 3], [0, 0, 1, 1], None),
        ([0, 0, 0, 1], [0, 1, 1, 1], None),
        ([1, 1, 1, 0, 0], [0, 1, 1, 0, 1], np.log(2)),
    ],
    ids=["separable", "but for ties", "overlapping"],
)
def test_with_no_penalty_only_overlapping_classes_have_a_fit(feature, y, slope, unit):
    result = solve(problems.LogisticRegression(unit * np.c_[feature], y, 0, intercept=True), max_iter=1000)
    if slope is None:
        assert not result.success
        assert "separable" in result.message
    else:
        assert result.success
        assert result.x * [unit, 1] == pytest.approx([slope, 0], abs=1e-6)


@pytest.mark.parametrize("penalty", [1e-4, 1e-10])
def test_recovery_with_a_small_penalty(penalty):
    rng = np.random.default_rng(0)
    A, right = rng.standard_normal((64, 128)), np.r_[rng.standard_normal(4), np.zeros(124)]
    problem = problems.Lasso(A, A @ right, penalty)
    shrinkage = np.linalg.solve(A[:, :4].T @ A[:, :4], np.sign(right[:4]))
    assert np.abs(A[:, 4:].T @ A[:, :4] @ shrinkage).max() < 1, "or the closed form does not hold"
    right[:4] -= penalty * shrinkage
    result = solve(problem, max_iter=1000)
    assert result.success or penalty == 1e-10
    assert problem.signal(result.x) == pytest.approx(right, abs=1e-10)


def test_a_sparse_lasso_with_an_intercept_ignores_a_large_mean():
    A, _, b = awkward("sparse")
    A[:, 0], A[:, 1] = np.arange(30) % 7, 0
    years = scipy.sparse.csr_array(A + 1e7 * (np.arange(90) < 2))
    problem = problems.Lasso(years, b, 0.3, intercept=True)
    result = solve(problem, max_iter=3)
    peer = linear_model.Lasso(0.01, tol=1e-14, max_iter=10**6).fit(A, b)
    x, offset = problem.coefficients(result.x)
    assert result.success
    assert years @ x + offset == pytest.approx(peer.predict(A), abs=1e-7)
    assert problem.A.nnz < 2 * years.nnz


@pytest.mark.parametrize("a_unit", [1e-10, 1e-5, 1e8])
@pytest.mark.parametrize("b_unit", [1e-10, 1e-5, 1e8])
def test_the_lasso_does_not_depend_on_its_units(a_unit, b_unit):
    A, _, b = awkward("wide")
    problem = problems.relative_lasso(a_unit * A, b_unit * b)
    result = solve(problem, max_iter=1000)
    peer = linear_model.Lasso(0.1 * np.abs(b @ A).max() / b.size, fit_intercept=False, tol=1e-14).fit(A, b)
    assert result.success
    assert problem.signal(result.x) * a_unit / b_unit == pytest.approx(peer.coef_, abs=1e-5)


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
