import numpy as np
from methods.guarantees import iterates
from numpy.linalg import norm

from mini_eg import problems
from mini_eg.methods.contraction import farthest_half_space


def test_ipa_l_picks_the_farthest_half_space():
    problem = problems.p_matrix_lcp(10, seed=3)
    M, q, t, x = problem.M, problem.q, 0.7 / problem.lipschitz, np.random.default_rng(0).uniform(0, 30, 10)
    ours, planes = iterates(problem, x, "ipa_l", 60), []
    for expected in ours[1:]:
        y = np.maximum(x - t * (M @ x + q), 0)
        d = (x - y) - t * M @ (x - y)
        planes.append((d / norm(d), y))
        distances = [normal @ (x - point) for normal, point in planes]
        x = x - max(distances) * planes[np.argmax(distances)][0]
        assert np.allclose(x, expected)

    # An old half-space whose bound is stale is measured again, and wins.
    assert farthest_half_space(np.eye(2), np.zeros(2), np.array([9.0, 1.0]), 1, np.array([3.0, 1.0])) == (
        0,
        3.0,
    )
