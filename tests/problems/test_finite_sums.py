import numpy as np
import pytest
from numpy.linalg import norm
from problems.finite_sum_examples import BUILT_IN
from scipy.optimize import approx_fprime, minimize

from mini_eg import Oracle, problems, solve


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


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_terms_have_the_operator_as_their_mean_and_obey_their_constant(name):
    problem, rng = BUILT_IN[name](), np.random.default_rng(1)
    oracle = Oracle(problem, problem.dimension, 0, 0, 0)

    def terms(x):
        return np.array([oracle.sample(x, [k]) for k in range(problem.terms)])

    for scale in np.geomspace(0.01, 10, 20):
        x, y = map(problem.domain.project, scale * rng.standard_normal((2, problem.dimension)))
        assert terms(x).mean(axis=0) == pytest.approx(problem(x))
        assert oracle.sample(x, [2, 0, 2]) == pytest.approx(terms(x)[[2, 0, 2]].mean(axis=0))
        assert norm(terms(x) - terms(y)) <= problem.terms**0.5 * problem.sample_lipschitz * norm(x - y)
        assert norm(problem(x) - problem(y)) <= problem.lipschitz * norm(x - y)


@pytest.mark.parametrize("bilinear", [False, True])
def test_a_hard_game_has_its_condition_number_and_is_monotone(bilinear):
    game = problems.quadratic_game(terms=9, n=5, bilinear=bilinear, condition=300)
    mean = game.matrices.mean(axis=0)
    assert np.linalg.cond(mean) == pytest.approx(300)
    assert np.linalg.eigvalsh(mean + mean.T).min() > (-1e-12 if bilinear else 1e-4)
    assert mean @ game.solution + game.offsets.mean(axis=0) == pytest.approx(0, abs=1e-12)
    assert norm(game.matrices - mean, axis=(1, 2)).min() > 0.1


def test_the_game_with_no_condition_number_is_the_released_one():
    game = problems.quadratic_game()
    assert (game.matrices[3, 1, 25], game.offsets[7, 2]) == pytest.approx((0.058110523232, -0.420699320939))
