import numpy as np
import pytest

from mini_eg import Equation, problems, sets, solve


def test_waiting_for_the_one_coordinate_that_matters_is_no_stall():
    x0 = np.zeros(3000)
    x0[7] = 1
    assert solve(Equation(np.copy, coordinate_lipschitz=1), x0, "random_mini_eg", seed=0).success


def test_the_answer_to_a_small_program_takes_at_most_one_projection(monkeypatch):
    rng = np.random.default_rng(0)
    A, x, multipliers = rng.normal(size=(20, 40)), rng.normal(size=40), rng.random(20) * (np.arange(20) < 10)
    domain, projected = sets.Polyhedron(A, A @ x + (multipliers == 0)), []
    nearest = domain.nearest
    monkeypatch.setattr(domain, "nearest", lambda point: projected.append(point) or nearest(point))
    result = solve(problems.AffineInequality(np.eye(40), -x - A.T @ multipliers, domain))
    assert result.success and result.x == pytest.approx(x) and len(projected) <= 1
