import numpy as np
import pytest

from mini_eg import problems, solve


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
