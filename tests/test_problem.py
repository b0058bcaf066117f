import numpy as np
import pytest
from numpy.linalg import norm

from mini_eg import problems, solve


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
