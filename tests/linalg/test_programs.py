import numpy as np
import pytest
from linalg.examples import rows_of
from scipy.optimize import linprog

from mini_eg.linalg.programs import by_interior_points, by_simplex, complementary_vertex


def test_the_libraries_agree_on_the_signs_of_multipliers_and_the_crossover_is_exact():
    rng = np.random.default_rng(7)
    A, c = rng.standard_normal((8, 12)), rng.standard_normal(12)
    rows = rows_of(A, A @ rng.random(12) + (np.arange(8) >= 3) / 2, 3, 0, 1)
    right = linprog(c, A[3:], rows.b[3:], A[:3], rows.b[:3], (0, 1))
    for found in by_simplex(c, rows), by_interior_points(np.zeros((12, 12)), c, rows, 50):
        assert found.x == pytest.approx(right.x, abs=1e-6)
        assert c + A.T @ found.y == pytest.approx(right.lower.marginals + right.upper.marginals, abs=1e-6)
    K, q = np.block([[np.eye(12), A.T], [-A, np.zeros((8, 8))]]), np.r_[c, rows.b]
    lower, upper = np.r_[rows.lower, [-np.inf] * 3, [0] * 5], np.r_[rows.upper, [np.inf] * 8]
    near = by_interior_points(np.eye(12), c, rows, 50).joined + 1e-5 * rng.standard_normal(20)
    z = complementary_vertex(K, q, lower, upper, np.clip(near, lower, upper))
    assert z == pytest.approx(np.clip(z - K @ z - q, lower, upper), abs=1e-13)
