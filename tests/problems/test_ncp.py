import numpy as np
import pytest

from mini_eg import problems, solve


@pytest.mark.parametrize("method", ["auto", "eg_anderson", "korpelevich", "anderson"])
def test_the_ncp_recovers_its_planted_solution(method):
    problem = problems.planted_ncp(100)
    result = solve(problem, np.ones(100), method, **({} if method == "auto" else {"step": 0.27}))
    assert np.allclose(result.x, problem.solution, atol=1e-6)
