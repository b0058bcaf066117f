"""Answers and iteration counts that are known from elsewhere."""

import formulas
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import sklearn.linear_model

from mini_eg import problems, solve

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


def test_eg_on_colon_cancer_takes_the_published_iterations():
    problem = problems.LogisticRegression(*formulas.real_data("colon-cancer"))
    result = solve(problem, np.random.default_rng(0).uniform(-2, 2, 2000), "eg")
    assert result.nit == pytest.approx(15606.5, rel=0.005)
    assert result.nfev == 2 * result.nit


@pytest.mark.parametrize(
    ("n", "step", "iterations", "plain_steps"),
    [
        (100, 0.01, 530, 17),
        (900, 0.06, 656, 48),
        (1600, 0.07, 964, 68),
        (2500, 0.08, 1288, 89),
        (4900, 0.09, 2178, 140),
        (8100, 0.1, 3181, 193),
        (10000, 0.1, 3899, 226),
    ],
)
def test_the_exact_counts_of_table_5(n, step, iterations, plain_steps):
    problem, x0 = problems.FreeBoundary(n, 0.9), np.abs(np.random.default_rng(0).standard_normal(n))
    assert solve(problem, x0, "korpelevich", step=step).nit == iterations
    accelerated = solve(problem, x0, "eg_anderson", step=step)
    assert accelerated.nit - accelerated.info["anderson_steps"] == plain_steps


@pytest.mark.parametrize("p", [0.8, 0.9])
def test_the_pde_solution_converges_at_nearly_second_order(p):
    meshes = [problems.FreeBoundary(side**2, p) for side in (12, 24, 50)]
    errors = np.array([np.abs(solve(mesh).x - mesh.exact_solution()).max() for mesh in meshes])
    assert np.all(errors[:-1] / errors[1:] > 2.9)


def test_the_pde_takes_a_users_source_and_boundary():
    # Five-point differences are exact for this quadratic.
    def u(xi, zeta):
        return 1 + xi**2 + 2 * zeta

    def source(xi, zeta):
        return -2 + 36 * np.sqrt(u(xi, zeta)) + np.exp(-u(xi, zeta))

    nodes = np.arange(1, 6) / 6
    result = solve(problems.FreeBoundary(25, 0.5, source=source, boundary=u))
    assert np.allclose(result.x.reshape(5, 5), u(nodes[None, :], nodes[:, None]))


@pytest.mark.parametrize("method", ["auto", "eg_anderson", "korpelevich", "anderson"])
def test_the_ncp_recovers_its_planted_solution(method):
    problem = problems.planted_ncp(100)
    result = solve(problem, np.ones(100), method, **({} if method == "auto" else {"step": 0.27}))
    assert np.allclose(result.x, problem.solution, atol=1e-6)


@pytest.mark.parametrize("method", ["auto", "eg_anderson", "semismooth_newton", "ipca", "ipa_l"])
def test_the_lcp_agrees_with_back_substitution(method):
    problem, exact = problems.p_matrix_lcp(40), np.zeros(40)
    for i in reversed(range(40)):
        exact[i] = max(0, -(problem.q[i] + problem.M[i] @ exact) / problem.M[i, i])
    result = solve(problem, np.ones(40), method, tol=1e-18)
    w = problem.M @ result.x + problem.q
    assert np.allclose(result.x, exact, atol=1e-7)
    assert np.sum((np.hypot(result.x, w) - result.x - w) ** 2) / 2 == pytest.approx(
        result.residual, abs=1e-20
    )


def test_a_games_value_agrees_with_linear_programming():
    game = problems.matrix_game(12, 15)
    program = scipy.optimize.linprog(
        np.r_[np.zeros(12), 1],
        np.c_[game.A.T, -np.ones(15)],
        np.zeros(15),
        [np.r_[np.ones(12), 0]],
        [1],
        [(0, None)] * 12 + [(None, None)],
    )
    assert game.value(solve(game).x) == pytest.approx(program.fun, abs=1e-7)


def test_no_cournot_firm_gains_by_changing_its_output():
    market = problems.cournot(5)
    x = solve(market, np.ones(5)).x
    for i, power in enumerate(1 + 1 / market.exponent):

        def loss(own, i=i, power=power):
            cost = (
                market.unit_cost[i] * own + market.capacity[i] * (own / market.capacity[i]) ** power / power
            )
            return cost - own * (5000 / (x.sum() - x[i] + own)) ** (1 / 1.1)

        assert scipy.optimize.minimize_scalar(loss, bounds=(0, 500)).x == pytest.approx(x[i], abs=1e-3)


def test_every_used_route_is_a_quickest_one():
    roads = problems.grid_traffic()
    flows = solve(roads).x
    times = roads.H(flows)
    for trip, routes in roads.domain.blocks:
        assert flows[routes].sum() == pytest.approx(trip.total)
        assert np.allclose(times[routes][flows[routes] > 1e-6], times[routes].min())


def test_sensing_has_the_stated_noise_and_penalty():
    problem = problems.sensing(seed=3)
    clean = problem.A @ problem.true_signal
    assert 10 * np.log10(np.sum(clean**2) / np.sum((problem.b - clean) ** 2)) == pytest.approx(20, abs=1)
    assert problem.penalty == pytest.approx(0.1 * np.abs(problem.A.T @ problem.b).max())
    assert problem.lipschitz == pytest.approx(128 * np.linalg.norm(problem.A, 2) ** 2)


def test_a_first_order_method_need_not_resolve_the_tail_of_the_free_boundary():
    problem = problems.FreeBoundary(100, 0.8)
    result = solve(problem, np.ones(100), "korpelevich", step=0.01, max_iter=3000)
    assert result.success
    assert result.x == pytest.approx(solve(problem, np.ones(100), tol=1e-13).x, abs=1e-7)
