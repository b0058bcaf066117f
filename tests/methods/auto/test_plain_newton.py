"""Full Newton steps finish a small, ill-conditioned equation in a few iterations."""

import numpy as np
import pytest

from mini_eg import Equation, solve


@pytest.mark.parametrize("has_jacobian", [False, True])
def test_ten_unknowns_with_a_condition_number_of_1e4(has_jacobian):
    rng = np.random.default_rng(0)
    Q, root = np.linalg.qr(rng.normal(size=(10, 10)))[0], rng.normal(size=10)
    M = Q * np.logspace(0, 4, 10) @ Q.T
    jacobian = (lambda x: M + np.diag(0.3 * x**2)) if has_jacobian else None
    result = solve(
        Equation(lambda x: M @ (x - root) + 0.1 * (x**3 - root**3), jacobian=jacobian), np.zeros(10)
    )
    assert result.x == pytest.approx(root) and result.nit < 25
