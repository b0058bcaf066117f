import numpy as np
from methods.planted import residuals
from numpy.linalg import norm

from mini_eg import problems, solve
from mini_eg.methods import halpern


def test_halpern_has_the_bound_of_feg_between_restarts(case, monkeypatch):
    for name, never in {"SUFFICIENT": 0, "NECESSARY": 0, "LONG": 2}.items():
        monkeypatch.setattr(halpern, name, never)
    bound = 2 * norm(case.start - case.solution) * case.L / (0.99 * np.arange(1, 501))
    assert np.all(residuals(case, "restarted_halpern", 500) <= bound)


def test_restarts_make_the_cost_grow_as_the_condition_and_not_as_its_square():
    def cost(method, condition):
        return solve(problems.bilinear(5, condition), np.ones(10), method, 1e-8, 20_000)

    easy, hard = cost("restarted_halpern", 10), cost("restarted_halpern", 100)
    assert hard.success
    assert hard.nfev < 15 * easy.nfev
    assert not cost("forb", 100).success
