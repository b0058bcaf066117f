import numpy as np
import pytest

from mini_eg import Equation, problems, sets, solve
from mini_eg.problems import AffineInequality


@pytest.mark.parametrize("black_box", [False, True])
def test_mixed_units_with_no_factorisation(black_box):
    rng = np.random.default_rng(0)
    S, units = rng.standard_normal((300, 300)) / 25, rng.permutation(np.geomspace(1e-3, 1e3, 300))
    M = units[:, None] * (np.eye(300) + S - S.T) * units
    problem = problems.LinearEquation(M, -M @ (1 / units))
    result = solve(Equation(problem, dimension=300) if black_box else problem, second_order=False)
    assert result.nfev < 1500
    assert result.x * units == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_each_block_of_a_product_gets_its_own_scale(unit):
    rng = np.random.default_rng(0)
    S, y = rng.standard_normal((400, 400)) / 30, np.r_[rng.standard_normal(200), rng.uniform(0.5, 1, 200)]
    units = np.repeat([1, unit], 200)
    M = (np.eye(400) + S - S.T) / units / units[:, None]
    domain = sets.Product((sets.Ball(0, 100), 200), (sets.Simplex(unit * y[200:].sum()), 200))
    result = solve(AffineInequality(M, -M @ (units * y), domain), second_order=False)
    assert result.nfev < 800
    assert result.x / units == pytest.approx(y, abs=1e-5)
