import numpy as np
import scipy.optimize
import scipy.sparse

from mini_eg.sets import (
    L1Ball,
)


def test_the_l1_ball_against_a_root_of_its_threshold():
    for x in 3 * np.random.default_rng(0).standard_normal((10, 25)):
        level = scipy.optimize.brentq(lambda t, x=x: np.maximum(abs(x) - t, 0).sum() - 2, 0, 99)
        assert np.allclose(L1Ball(2).project(x), np.sign(x) * np.maximum(abs(x) - level, 0))
