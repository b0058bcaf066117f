import itertools

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import approx_fprime

from mini_eg import Equation, problems, solve


@pytest.mark.parametrize(
    "problem",
    [
        problems.fractional(5),
        problems.planted_ncp(5),
        problems.FreeBoundary(9, 0.5),
        problems.cournot(5),
        problems.grid_traffic(3),
        problems.matrix_game(3, 4),
        problems.MatrixGame(np.arange(40.0)[None], "rows"),
        problems.TrafficEquilibrium(scipy.sparse.eye_array(2), [2], [1], [1, 2], [1, 1], [1, 2], [2, 3]),
    ],
)
def test_built_in_jacobians(problem):
    x = np.linspace(0.2, 0.5, problem.dimension)
    jacobian = scipy.sparse.csr_array(problem.compute_jacobian(x)).toarray()
    assert jacobian == pytest.approx(approx_fprime(x, problem, 1e-7), rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_matrix, None])
def test_a_jacobian_spares_the_differences_which_are_counted(form):
    M, calls = problems.badly_scaled(30).M, []
    jacobian = form and (lambda x: form(M + np.diag(3 * x**2)))
    problem = Equation(lambda x: calls.append(x) or M @ (x - 1) + x**3 - 1, jacobian=jacobian, dimension=30)
    result = solve(problem, method="newton")
    assert result.x == pytest.approx(1)
    assert result.nfev == len(calls)
    assert (result.nfev < 5 * result.info["factorisations"]) == (form is not None)


def test_a_wrong_jacobian_is_reported_and_not_used():
    M = problems.badly_scaled(30).M
    for method in ("auto", "newton"):
        result = solve(Equation(lambda x: M @ (x - 1), jacobian=M.T), method=method)
        assert result.success
        assert "Jacobian disagrees" in result.message


def test_a_jacobian_that_the_budget_cannot_pay_for_is_not_begun():
    M, calls = problems.badly_scaled(300).M, []
    solve(Equation(lambda x: calls.append(x) or M @ (x - 1), dimension=300), max_nfev=330)
    assert not any(np.count_nonzero(a != b) == 2 for a, b in itertools.pairwise(calls))
