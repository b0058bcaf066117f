from itertools import pairwise

from methods.planted import iterates, residuals
from numpy.linalg import norm


def test_flex_lowers_its_merit(case):
    t = 0.9 / case.L

    def merit_and_descent(x):
        y = case.prox(x - t * case.H(x), t)
        w = case.prox(x - t * case.H(y), t)
        gap = norm(w - y) ** 2 / t**2
        return 2 / t * (x - w) @ (case.H(x) - case.H(y)) + gap + norm(x - w) ** 2 / t**2, 0.19 * gap

    for (old, descent), (new, _) in pairwise(map(merit_and_descent, iterates(case, "flex", 40))):
        assert -1e-20 <= new <= max(0.99**2 * old, old - 0.1 * descent) + 1e-20
    assert residuals(case, "flex", 200)[-1] < 1e-8
