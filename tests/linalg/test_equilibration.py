import numpy as np
import pytest
from linalg.examples import grid, monotone

from mini_eg.linalg.equilibration import dense_scales, row_weights, triplets


def test_equilibration_does_not_depend_on_the_units():
    rng, K = np.random.default_rng(3), monotone(40, True)
    q, units = rng.standard_normal(40), 10 ** rng.uniform(-6, 6, 40)
    with np.errstate(divide="ignore"):
        plain, awkward = dense_scales(K, q), dense_scales(units[:, None] * K * units, units * q)
    assert awkward * units == pytest.approx(plain, rel=0.1)
    assert np.abs(plain[:, None] * K * plain).max(axis=1) == pytest.approx(1, abs=0.8)


def test_row_weights_undo_the_units_of_rows():
    K, units = grid(4).toarray(), 10 ** np.random.default_rng(4).uniform(-3, 3, 16)
    weights = row_weights(16, *triplets(units[:, None] * K))
    assert weights * units == pytest.approx(weights[0] * units[0])
