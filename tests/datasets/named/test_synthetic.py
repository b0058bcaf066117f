import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mini_eg.datasets import CATALOG, stand_in


@pytest.mark.parametrize("name", CATALOG)
def test_stand_ins_are_standardised_and_repeatable(name):
    X, y = stand_in(name)
    assert X.shape == (CATALOG[name].samples, CATALOG[name].features)
    assert set(y) == {-1, 1}
    assert_allclose(X.mean(axis=0), 0, atol=1e-12)
    assert_allclose(X.std(axis=0), 1)
    assert_array_equal(stand_in(name)[0], X)
