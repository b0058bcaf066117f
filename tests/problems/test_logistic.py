import formulas
import numpy as np
import pytest
from problems.operator_checks import data, wander
from problems.regression_data import awkward, intercepts, kinds, newton_points
from scipy.special import expit
from sklearn import datasets, linear_model

from mini_eg import Oracle, problems, solve
from mini_eg.problems.logistic import newton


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


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("shape", [(13, 150), (90, 11)])
def test_logistic_margins_never_drift(shape, sparse):
    rng = np.random.default_rng(shape)
    X, given = data(rng, *shape, sparse)
    y = rng.choice([-1.0, 1.0], shape[0])
    oracle = Oracle(problems.LogisticRegression(given, y), shape[1], 0, 0, 0)
    wander(oracle, formulas.logistic(X, y, 0.1), rng.uniform(-2, 2, shape[1]), rng, 3000)
    assert (oracle.operator.gram is not None) == (shape[0] < shape[1])


def test_a_logistic_intercept_has_no_penalty():
    rng = np.random.default_rng(0)
    X, y = data(rng, 13, 150, False)[0], np.tile([1.0, -1.0], 7)[:13]
    oracle = Oracle(problems.LogisticRegression(X, y, intercept=True), 151, 0, 0, 0)
    formula = formulas.logistic(np.c_[X, np.ones(13)], y, np.r_[np.full(150, 0.1), 0])
    wander(oracle, formula, x := rng.uniform(-2, 2, 151), rng, 600)
    assert oracle.component(x, 150) == pytest.approx(formula(x)[150])


def test_a_logistic_component_reads_one_column_only():
    X = np.random.default_rng(0).standard_normal((5, 40))
    problem = problems.LogisticRegression(X, [1, -1, 1, -1, 1])
    oracle = Oracle(problem, 40, 0, 0, 0)
    x = oracle.move(np.ones(40), 0.0, np.ones(40))
    x = oracle.step(x, 0.1, oracle(x))
    expected = problem.F(x)[7]
    problem.X[:, :7] = problem.X[:, 8:] = np.nan
    assert oracle.component(x, 7) == pytest.approx(expected, rel=1e-12)
