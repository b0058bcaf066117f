import numpy as np
import pytest
from methods.planted import residuals
from numpy.linalg import norm

from mini_eg import problems, solve


@pytest.mark.parametrize("at_iterate", [False, True])
def test_arg_falls_as_one_over_k(case, at_iterate):
    t, k = 1 / (12 * case.L), np.arange(1, 2001)
    first_move = norm(case.prox(case.start - t * case.H(case.start), t) - case.start)
    size = np.hypot(norm(case.start - case.solution), 2 * first_move)
    assert np.all(residuals(case, "arg", 2000, at_iterate=at_iterate) <= 6**0.5 * size / (t * k))


@pytest.mark.parametrize("at_iterate", [False, True])
def test_fast_ogda_falls_faster_than_one_over_k(case, at_iterate):
    scaled = residuals(case, "fast_ogda", 2000, at_iterate=at_iterate) * np.arange(1, 2001)
    assert scaled[1000:].max() < 0.75 * scaled[100:200].max()


@pytest.mark.parametrize("method", ["forb", "arg", "fast_ogda"])
def test_single_call_methods_pay_one_evaluation_an_iteration(method):
    assert solve(problems.bilinear(3), np.ones(6), method, 0, 100).nfev <= 101
