"""Each gap against an independent optimum, and the bounds of the methods for saddle points."""

import numpy as np
import pytest
import scipy.sparse
from numpy.linalg import norm
from scipy.optimize import approx_fprime, minimize
from scipy.special import softmax

from mini_eg import Oracle, VariationalInequality, problems, sets, solve
from mini_eg.errors import IncompatibleMethod, InputError

GAMES = {
    "policeman": problems.policeman_and_burglar(30),
    "sum": problems.nemirovski_game("sum", 30),
    "difference": problems.nemirovski_game("difference", 30),
    "normal": problems.matrix_game(20, 35),
}


def mean_gaps(problem, method, count, **options):
    """After 1, 2, ... iterations."""
    trace = solve(problem, problem.start, method, 0, count, metrics=["mean_gap"], **options).trace
    return trace["nit"][1:], trace["mean_gap"][1:]


def test_a_games_gap_is_the_gain_of_the_best_replies():
    A, z = np.array([[3.0, 0, 1], [1, 2, 5]]), np.array([1.0, 0, 0, 0.5, 0.5])
    assert problems.MatrixGame(A).gap(z) == 3 - 0.5
    assert problems.MatrixGame(scipy.sparse.csr_array(A), maximiser="rows").gap(z) == 3.5 - 0


@pytest.mark.parametrize("second", [np.eye(2), [[1, 0], [0, 1]], scipy.sparse.eye_array(2, format="csr")])
def test_a_second_payoff_matrix_gets_advice(second):
    for arguments in ([np.eye(2), second], [(second, np.eye(2))]):
        with pytest.raises(InputError, match=r"one payoff matrix.*pass A alone"):
            problems.MatrixGame(*arguments)


@pytest.mark.parametrize("name", GAMES)
def test_the_means_of_probes_meet_their_bounds(name):
    game = GAMES[name]
    k, gaps = mean_gaps(game, "mirror_prox", 300)
    assert np.all(gaps <= np.log(game.A.shape).sum() * abs(game.A).max() / k)
    # Each player's squared distance from the uniform start is below 1.
    t = 0.9 / game.lipschitz
    for method, options in {"korpelevich": {"line_search": False}, "fbf": {}}.items():
        k, gaps = mean_gaps(game, method, 300, step=t, **options)
        assert np.all(gaps <= 1 / (t * k))


@pytest.mark.parametrize("method", ["mirror_prox", "korpelevich", "fbf"])
def test_the_mean_is_that_of_the_probes(method):
    game, t = GAMES["normal"], 0.05
    x, probes = game.start, []

    def step(direction):
        if method != "mirror_prox":
            return game.domain.project(x - t * direction)
        return np.concatenate([*map(softmax, game.strategies(np.log(x) - t * direction))])

    for _ in range(10):
        probes.append(y := step(game(x)))
        x = game.domain.project(y - t * (game(y) - game(x))) if method == "fbf" else step(game(y))
    assert mean_gaps(game, method, 10, step=t)[1][-1] == pytest.approx(game.gap(np.mean(probes, axis=0)))


def test_mirror_prox_leaves_a_face_and_keeps_each_total():
    target = np.array([1.0, 3, 2, 0, 0.25, 0.25])
    domain = sets.Product((sets.Simplex(6), 3), (sets.Simplex(0), 1), (sets.Simplex(0.5), 2))
    problem = VariationalInequality(lambda x: x - target, domain, 1.0)
    assert solve(problem, [6, 0, 0, 0, 0, 0.5], "mirror_prox", 1e-9, 5000).x == pytest.approx(target)


@pytest.mark.parametrize(
    "domain", [None, sets.Box(0, 1), sets.Product((sets.Simplex(), 2), (sets.Reals(), 1))]
)
def test_mirror_prox_refuses_other_sets(domain):
    with pytest.raises(IncompatibleMethod, match="product of simplices"):
        solve(VariationalInequality(lambda x: x, domain, 1.0), np.ones(3), "mirror_prox")


@pytest.mark.parametrize("name", GAMES)
def test_the_specialists_meet_their_bounds_on_a_game(name):
    game = GAMES[name]
    k, gaps = mean_gaps(game, "chambolle_pock", 300)
    assert np.all(gaps <= 2 * game.lipschitz / (0.99 * k))
    for predictive in (False, True):
        k, gaps = mean_gaps(game, "regret_matching", 300, predictive=predictive, power=1)
        assert np.all(gaps <= 2 * np.ptp(game.A) * np.sqrt(game.A.shape).sum() / np.sqrt(k))
        assert gaps[-1] < game.gap(game.start) / 20
    for method in ("chambolle_pock", "regret_matching"):
        assert solve(game, game.start, method, 0, 2).nfev == 2


@pytest.mark.parametrize("power", [0, 2, 128, 5000])
def test_regret_matching_weighs_its_mean_by_any_power(power):
    game, seen = GAMES["normal"], []
    _, gaps = mean_gaps(game, "regret_matching", 300, predictive=False, power=power, callback=seen.append)
    # Python's integers are exact at any size.
    weights = [state.nit**power for state in seen]
    total = sum(weights)
    mean = sum(weight / total * state.x for weight, state in zip(weights, seen, strict=True))
    assert len(seen) == 300 and gaps[-1] == pytest.approx(game.gap(mean), rel=1e-9)


def differences(image):
    down, right = np.diff(image, axis=0, append=image[-1:]), np.diff(image, axis=1, append=image[:, -1:])
    return np.stack((down, right), axis=-1).ravel()


@pytest.mark.parametrize("shape", [(4, 5), (1, 3), (3, 1)])
def test_denoising_has_the_stated_operator_and_gap(shape):
    rng = np.random.default_rng(0)
    problem, n = problems.TotalVariation(image := rng.random(shape), 0.2), image.size
    D = np.array([differences(pixel.reshape(shape)) for pixel in np.eye(n)]).T
    z, f = problem.domain.project(rng.standard_normal(3 * n)), image.ravel()
    u, p = z[:n], z[n:]
    assert problem(z) == pytest.approx(np.r_[u - f + p @ D, -D @ u])
    primal = norm(u - f) ** 2 / 2 + 0.2 * norm((D @ u).reshape(-1, 2), axis=1).sum()
    assert problem.gap(z) == pytest.approx(primal - (p @ D @ f - norm(p @ D) ** 2 / 2))
    assert norm(np.block([[np.eye(n), D.T], [-D, np.zeros((2 * n, 2 * n))]]), 2) <= problem.lipschitz


def test_acceleration_pays_on_the_photograph_and_the_noise_goes():
    problem, clean = problems.noisy_photograph(32), problems.noisy_photograph(32, noise=0).image
    fast, plain = (
        solve(problem, problem.start, "chambolle_pock", 0, 400, acceleration=a).x for a in (0.5, 0)
    )
    assert 0 < problem.gap(fast) < problem.gap(plain) / 10
    assert norm(problem.denoised(fast) - clean) < 0.75 * norm(problem.image - clean)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
@pytest.mark.parametrize("radius", [None, 0.3])
def test_robust_least_squares(radius, form):
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((7, 3)), rng.standard_normal(7)
    problem = problems.RobustLeastSquares(form(X), y, radius, penalty=3)

    def payoff(z):
        return norm(X @ z[:3] - y - z[3:]) ** 2 / 2 - 1.5 * z[3:] @ z[3:]

    z = problem.domain.project(rng.standard_normal(10))
    assert problem(z) == pytest.approx(approx_fprime(z, payoff) * np.repeat([1, -1], [3, 7]), abs=1e-5)
    oracle = Oracle(problem, 10, 0, 0, 0)
    assert [oracle.component(z, i) for i in range(10)] == pytest.approx(problem(z))
    ball = [{"type": "ineq", "fun": lambda d: radius**2 - d @ d}] if radius else []
    worst = -minimize(lambda d: -payoff(np.r_[z[:3], d]), np.zeros(7), constraints=ball, tol=1e-10).fun
    assert problem.gap(z) == pytest.approx(worst - minimize(lambda w: payoff(np.r_[w, z[3:]]), z[:3]).fun)
    assert problem.residual(problem.solution) < 1e-12
    assert norm([problem(e) - problem(0 * e) for e in np.eye(10)], 2) == pytest.approx(problem.lipschitz)


def test_dependent_features_leave_a_gap_but_no_one_solution():
    problem = problems.RobustLeastSquares(np.ones((3, 2)), [1.0, 2, 3])
    assert problem.solution is None
    assert problem.gap(np.array([1.0, 1, -1, 0, 1])) == pytest.approx(0)


def test_robust_logistic_regression():
    problem = problems.robust_logistic(8, 3, reg=0.1)

    def payoff(z):
        w, q = problem.parts(z)
        return q @ np.logaddexp(0, -problem.y * (problem.X @ w)) + 0.05 * w @ w - 4 * norm(q - 1 / 8) ** 2

    z = problem.domain.project(np.random.default_rng(0).standard_normal(11))
    assert problem(z) == pytest.approx(approx_fprime(z, payoff) * np.repeat([1, -1], [3, 8]), abs=1e-5)
    simplex = {"bounds": [(0, None)] * 8, "constraints": {"type": "eq", "fun": lambda s: s.sum() - 8**0.5}}
    worst = -minimize(lambda s: -payoff(np.r_[z[:3], s]), z[3:], tol=1e-12, **simplex).fun
    assert problem.gap(z) >= worst - minimize(lambda w: payoff(np.r_[w, z[3:]]), z[:3]).fun
    assert problem.gap(z) == pytest.approx(worst - payoff(z) + norm(problem(z)[:3]) ** 2 / 0.2)
    assert problem.gap(solve(problem, problem.start, "korpelevich", 1e-8).x) < 1e-14


@pytest.mark.parametrize("intercept", [False, True])
def test_the_gap_of_a_regression_bounds_its_excess_and_closes(intercept):
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((12, 5)), np.tile([1.0, -1], 6)
    lasso, logistic = problems.Lasso(X, y + 1, 0.5, intercept=intercept), problems.LogisticRegression(X, y)

    def lasso_loss(z):
        w, offset = lasso.coefficients(z)
        return norm(X @ w + offset - y - 1) ** 2 / 2 + 0.5 * norm(w, 1)

    def logistic_loss(w):
        return np.logaddexp(0, -y * (X @ w)).mean() + 0.05 * w @ w

    for problem, loss in ((lasso, lasso_loss), (logistic, logistic_loss)):
        best = solve(problem, tol=1e-10).x
        assert abs(problem.gap(best)) < 1e-8
        for x in best + np.geomspace(1e-3, 1, 8)[:, None] * rng.random((8, best.size)):
            assert problem.gap(x) >= loss(x) - loss(best) > 0
    assert problems.LogisticRegression(X, y, intercept=True).gap(np.zeros(6)) is None


def test_the_gap_of_traffic_is_the_time_lost():
    roads = problems.TrafficEquilibrium(np.eye(3), [2, 1], [3, 5], [1, 4, 2], np.ones(3), b=0)
    assert roads.gap(np.array([1.0, 2, 5])) == 2 * (4 - 1)


@pytest.mark.parametrize(
    "make",
    [
        *(problems.bilinear, problems.comonotone, problems.badly_scaled, problems.quadratic_game),
        *(problems.global_forsaken, problems.polar_game, lambda: problems.planted_ncp(5)),
    ],
)
def test_an_offered_solution_is_one(make):
    problem = make()
    assert problem.residual(problem.solution) < 1e-9
