import formulas
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from problems.operator_checks import assert_close, data, wander
from problems.regression_data import awkward, intercepts, kinds, newton_points
from scipy.sparse.linalg import LinearOperator, eigsh
from sklearn import linear_model

from mini_eg import Oracle, problems, solve
from mini_eg.problems.lasso import active_set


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


def test_sensing_has_the_stated_noise_and_penalty():
    problem = problems.sensing(seed=3)
    clean = problem.A @ problem.true_signal
    assert 10 * np.log10(np.sum(clean**2) / np.sum((problem.b - clean) ** 2)) == pytest.approx(20, abs=1)
    assert problem.penalty == pytest.approx(0.1 * np.abs(problem.A.T @ problem.b).max())
    assert problem.lipschitz == pytest.approx(128 * np.linalg.norm(problem.A, 2) ** 2)


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_lasso_screening_never_changes_F(seed, sparse):
    rng = np.random.default_rng(seed)
    A, given = data(rng, 60, 203, sparse)
    b = A[:, :5] @ rng.standard_normal(5)
    penalty = rng.uniform(0.1, 0.4) * np.abs(b @ A).max()
    oracle = Oracle(problems.Lasso(given, b, penalty), 406, 0, 0, 0)
    wander(oracle, formulas.lasso(A, b, penalty), np.zeros(406), rng, 1500)
    assert oracle.operator.gradient.gram_columns


@pytest.mark.parametrize("screening", [True, False])
@pytest.mark.parametrize("sparse", [False, True])
def test_lasso_with_an_intercept_is_that_of_centred_data(sparse, screening):
    rng = np.random.default_rng(0)
    A = np.abs(data(rng, 60, 203, sparse)[0])
    b, centred = 7 + A[:, :5] @ rng.standard_normal(5), A - A.mean(axis=0)
    problem = problems.relative_lasso(
        scipy.sparse.csr_array(A) if sparse else A, b, 0.3, intercept=True, screening=screening
    )
    formula = formulas.lasso(centred, b - b.mean(), 0.3 * np.abs(b @ centred).max())
    wander(Oracle(problem, 406, 0, 0, 0), formula, np.zeros(406), rng, 600)


def test_lasso_near_its_solution_does_not_read_the_matrix():
    problem = problems.sensing(256, 96, 4)
    z, operator = solve(problem).x, problem.operator()
    for _ in range(20):
        expected = operator(z)
    problem.A[:] = np.nan
    assert np.array_equal(operator(z), expected)


def test_lasso_reduced_operator_gives_the_same_projected_steps():
    rng = np.random.default_rng(0)
    problem = problems.sensing(200, 60, 4)
    H, operator = (
        formulas.lasso_gradient(problem.A, problem.b, problem.penalty),
        problem.as_inequality().operator(),
    )
    z = np.zeros(400)
    for k in range(300):
        t = rng.uniform(0, 0.2)
        assert_close(np.maximum(z - 9 * t * operator.reduced(z), 0), np.maximum(z - 9 * t * H(z), 0), 1)
        if k % 50 == 0:
            assert_close(operator(z), H(z), 1)
        z = np.maximum(z - t * H(z), 0)


@pytest.mark.parametrize(("measurements", "at_most"), [(512, -0.5), (768, -0.3), (1024, -0.1)])
def test_the_sensing_operator_is_not_monotone_beside_its_solution(measurements, at_most):
    problem = problems.sensing(2048, measurements, 8, seed=0)
    A, solution = problem.A, solve(problem).x
    is_active = solution > 1e-9

    def hessian(d):
        gradient = A.T @ (A @ np.subtract(*np.split(d, 2)))
        return np.r_[gradient, -gradient]

    def symmetric_part(d):
        """Twice that of the Jacobian, whose rows are the Hessian's where z > 0, and else the identity's."""
        return np.where(is_active, hessian(d), 2 * d) + hessian(np.where(is_active, d, 0))

    worst = eigsh(LinearOperator((4096, 4096), symmetric_part), 1, which="SA", v0=1.0 * is_active, tol=1e-3)
    step = 1e-6 * worst[1][:, 0]
    # Both points lie inside the set.
    z = solution + 1e-6
    assert (problem(z + step) - problem(z)) @ step / (step @ step) < at_most
