import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from linalg.examples import monotone

from mini_eg.linalg.cones import ConeAlgebra
from mini_eg.linalg.equilibration import triplets
from mini_eg.linalg.factors import PINNED, DenseSystem, SparseSystem


def system_of(K, is_dense, places=None):
    return DenseSystem(K, places) if is_dense else SparseSystem(len(K), triplets(K), places)


@pytest.mark.parametrize(("n", "is_dense"), [(30, True), (30, False), (600, False)])
@pytest.mark.parametrize("is_saddle", [False, True])
def test_refinement_takes_the_regularisation_out_of_a_solve(n, is_dense, is_saddle):
    rng, K = np.random.default_rng(1), monotone(n, is_saddle)
    system = system_of(K, is_dense)
    system.regularisation = 1e-4
    for _ in range(2):
        diagonal, b = rng.random(n), rng.standard_normal(n)
        system.factor(diagonal, None, 0.0)
        right = np.linalg.solve(K + np.diag(diagonal), b)
        assert 1e-6 < np.abs(system.solve(b, 1.0) - right).max() < 1e-2
        assert np.abs(system.solve(b, 1e-14) - right).max() < 1e-12


@pytest.mark.parametrize("is_dense", [False, True])
def test_pinned_variables_stand_still_and_blocks_are_added(is_dense):
    rng, K, cones = np.random.default_rng(2), monotone(12, True), ConeAlgebra(7, np.array([3, 2]))
    u, b, diagonal = rng.standard_normal(5), rng.standard_normal(12), np.zeros(12)
    diagonal[:2], b[:2] = PINNED, 0.0
    system = system_of(K, is_dense, cones.places)
    system.factor(diagonal, cones.outer(u), 0.0)
    whole = K + scipy.linalg.block_diag(np.zeros((7, 7)), np.outer(u[:3], u[:3]), np.outer(u[3:], u[3:]))
    assert system.solve(b, 1e-14) == pytest.approx(
        np.r_[0, 0, np.linalg.solve(whole[2:, 2:], b[2:])], abs=1e-12
    )


def test_a_zero_pivot_in_a_later_factorisation_is_noticed():
    K, b = np.array([[0.0, 1], [1, 0]]), np.array([3.0, 3])
    system = system_of(K, False)
    # 1 + 2⁻⁵⁵ rounds to 1, so the second pivot is exactly zero.
    system.regularisation = 2.0**-55
    system.factor(np.array([2.0, 2]), None, 0.0)
    system.factor(np.ones(2), None, 0.0)
    assert system.regularisation > 2.0**-55
    assert system.solve(b, 1.0).sum() == pytest.approx(3)


def test_a_narrow_band_that_is_not_symmetric_agrees_with_a_dense_solve():
    rng = np.random.default_rng(3)
    K = 6 * np.eye(40) + sum(np.diag(rng.uniform(-1, 1, 40 - abs(k)), k) for k in (-1, 1, 2))
    system, b = system_of(K, is_dense=False), rng.standard_normal(40)
    system.factor(np.ones(40), None, 0.0)
    assert system.solve(b, 1.0) == pytest.approx(np.linalg.solve(K + np.eye(40), b), abs=1e-8)
