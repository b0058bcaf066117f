import numpy as np
import pytest
from toy_solves import ILL_CONDITIONED, Halving

from mini_eg import Equation, solve
from mini_eg.peers import DFSane


@pytest.mark.parametrize("method", ["auto", "newton", "fbf", "watchdog_max", "korpelevich", DFSane])
def test_a_budget_is_never_exceeded(method):
    calls = []
    F = Equation(
        lambda x: calls.append(0) or ILL_CONDITIONED @ x + x**3 - 1, lipschitz=9, coordinate_lipschitz=9
    )
    result = solve(F, np.zeros(30), method, tol=1e-12, max_nfev=20)
    assert (result.status, result.success) == ("max_nfev", False)
    assert result.nfev <= 20 and len(calls) <= 22
    assert result.residual == pytest.approx(F.residual(result.x))


def test_a_point_reached_with_the_last_of_the_budget_is_a_success():
    calls = []
    unlimited = solve(lambda x: calls.append(0) or x, [1.0], Halving, tol=1e-3)
    assert (unlimited.nit, unlimited.nfev) == (10, len(calls))
    assert solve(lambda x: x, [1.0], Halving, tol=1e-3, max_nfev=11).success
    assert not solve(lambda x: x, [1.0], Halving, tol=1e-3, max_nfev=10).success
