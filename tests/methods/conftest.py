"""A problem with a planted solution: with no set, with a set and with a proximal term."""

from typing import NamedTuple

import numpy as np
import pytest
from numpy.linalg import norm

from mini_eg import Inclusion, VariationalInequality, sets


class Planted(NamedTuple):
    problem: object
    H: object
    prox: object
    solution: object
    L: float
    start: object


@pytest.fixture(params=[(kind, seed) for kind in ("free", "set", "prox") for seed in range(2)], ids=str)
def case(request):
    kind, seed = request.param
    rng = np.random.default_rng(seed)
    skew = rng.standard_normal((8, 8))
    M, solution = 3 * (skew - skew.T), np.r_[np.zeros(3), rng.uniform(1, 2, 5)]
    prox, subgradient = {
        "free": (lambda x, t: x, np.zeros(8)),
        "set": (lambda x, t: np.maximum(x, 0), np.r_[-1, -2, 0, np.zeros(5)]),
        "prox": (lambda x, t: np.sign(x) * np.maximum(abs(x) - t, 0), np.r_[-0.5, 0.5, np.ones(6)]),
    }[kind]

    def H(x):
        return M @ (x - solution) + 0.1 * np.tanh(x - solution) - subgradient

    L, domain = norm(M, 2) + 0.1, sets.NonNegative() if kind == "set" else None
    problem = Inclusion(H, prox, L) if kind == "prox" else VariationalInequality(H, domain, L)
    return Planted(problem, H, prox, solution, L, rng.uniform(0, 5, 8))
