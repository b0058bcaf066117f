import formulas
import numpy as np
import pytest

from mini_eg.sets import (
    Simplex,
)


def test_simplex_against_bisection_and_far_away():
    for x in np.random.default_rng(0).standard_normal((30, 25)).round(1):
        assert np.allclose(Simplex(3).project(x), formulas.simplex(x, 3))
    assert Simplex().project([1e20, 1e20, 0]).tolist() == [0.5, 0.5, 0]


@pytest.mark.parametrize("x", [[1e-320, -2], [-1, -2], [1e-9, 3]])
def test_a_nearby_point_is_in_the_simplex(x):
    point = Simplex().nearby(np.array(x, float))
    assert point.min() >= 0 and point.sum() == pytest.approx(1)
