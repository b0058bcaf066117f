import formulas
import numpy as np
import pytest

from mini_eg import problems, solve


def test_eg_on_colon_cancer_takes_the_published_iterations():
    problem = problems.LogisticRegression(*formulas.real_data("colon-cancer"))
    result = solve(problem, np.random.default_rng(0).uniform(-2, 2, 2000), "eg")
    assert result.nit == pytest.approx(15606.5, rel=0.005)
    assert result.nfev == 2 * result.nit


def test_eg_plus_best_residual_falls_as_one_over_k():
    trace = solve(problems.comonotone(-0.1), [1, 1], "eg_plus", 0, 300, trace=True).trace
    assert np.all(np.minimum.accumulate(trace["residual"] ** 2) * (trace["nit"] + 1) <= 2 * 2 / (1 / 4 - 0.2))
