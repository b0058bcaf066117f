import numpy as np
import pytest
from numpy.linalg import norm

from mini_eg import problems


def differences(image):
    down, right = np.diff(image, axis=0, append=image[-1:]), np.diff(image, axis=1, append=image[:, -1:])
    return np.stack((down, right), axis=-1).ravel()


@pytest.mark.parametrize("shape", [(4, 5), (1, 3), (3, 1)])
def test_denoising_has_the_stated_operator_and_gap(shape):
    rng = np.random.default_rng(0)
    problem, n = problems.TotalVariation(image := rng.random(shape), 0.2), image.size
    D = np.array([differences(pixel.reshape(shape)) for pixel in np.eye(n)]).T
    z, f = problem.domain.project(rng.standard_normal(3 * n)), image.ravel()
    u, p = z[:n], z[n:]
    assert problem(z) == pytest.approx(np.r_[u - f + p @ D, -D @ u])
    primal = norm(u - f) ** 2 / 2 + 0.2 * norm((D @ u).reshape(-1, 2), axis=1).sum()
    assert problem.gap(z) == pytest.approx(primal - (p @ D @ f - norm(p @ D) ** 2 / 2))
    assert norm(np.block([[np.eye(n), D.T], [-D, np.zeros((2 * n, 2 * n))]]), 2) <= problem.lipschitz
