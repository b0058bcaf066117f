import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    X,
    Y,
)
from scipy import io, sparse

from mini_eg.datasets import load
from mini_eg.errors import DataError


@pytest.mark.parametrize("storage", [np.array, sparse.csc_array])
def test_samples_in_a_matlab_file_with_incomplete_rows(tmp_path, storage):
    io.savemat(tmp_path / "data.mat", {"X": storage(np.r_[X, [[np.nan, 1], [1, 1]]]), "y": [*Y, 1, np.nan]})
    with pytest.raises(DataError, match=r"(?s)X\[60, 0\] is NaN.*y\[61\] is NaN.*drop_incomplete"):
        load(tmp_path / "data.mat")
    assert_array_equal(load(tmp_path / "data.mat", drop_incomplete=True)[0], X)
