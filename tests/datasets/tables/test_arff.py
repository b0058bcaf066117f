import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    ROWS,
    X,
)

from mini_eg.datasets import load, load_samples
from mini_eg.errors import DataError


def test_arff(write):
    header = (
        "% Weka\n@RELATION t\n@attribute a numeric\n@attribute 'b c' real\n@attribute class {no,yes}\n@data\n"
    )
    samples = load_samples(write(header + "".join(ROWS) + "?,1,no\n"), drop_incomplete=True)
    assert_array_equal(samples.X, X)
    assert (samples.feature_names, samples.classes) == (["a", "b c"], ("no", "yes"))
    with pytest.raises(DataError, match=r"ARFF.*save it as CSV"):
        load(write(header + "{0 1.5, 2 yes}\n"))
