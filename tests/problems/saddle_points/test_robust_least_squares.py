import numpy as np
import pytest
import scipy.sparse
from numpy.linalg import norm
from scipy.optimize import approx_fprime, minimize

from mini_eg import Oracle, problems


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
