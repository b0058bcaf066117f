import numpy as np
import pytest
from scipy.optimize import approx_fprime

from mini_eg.linalg.cones import ConeAlgebra

# One cone each with the point inside, opposite and beside it, and one of another size.
CONES = ConeAlgebra(0, np.array([3, 3, 3, 4]))
POINT = np.array([2, 0.5, -1, -2, 0.5, 1, 0.3, 1, -2, -0.4, 1, 0.7, -0.2])


def test_the_newton_terms_of_cones_invert_the_derivative_of_the_projection():
    gap, derivative = np.random.default_rng(5).standard_normal(13), approx_fprime(POINT, CONES.nearest, 1e-7)
    diagonal, blocks, image = CONES.newton_terms(POINT, gap, 1e7)
    inverse = np.diag(1 + diagonal)
    inverse[CONES.places] += blocks
    assert np.linalg.inv(inverse) == pytest.approx(derivative, abs=1e-5)
    assert image == pytest.approx(inverse @ gap)


def test_the_quotient_and_the_reach_in_cones():
    rng = np.random.default_rng(6)
    u, v = CONES.nearest(POINT) + CONES.axis, 3 * rng.standard_normal(13)
    assert CONES.product(u, CONES.quotient(v, u, CONES.determinants(u))) == pytest.approx(v)
    edge = u + v / CONES.inverse_reach(u, CONES.determinants(u), v)
    assert (edge[CONES.heads] - CONES.radii(edge)).min() == pytest.approx(0, abs=1e-12)
