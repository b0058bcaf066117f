import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    X,
    inserted,
)

from mini_eg.datasets import load
from mini_eg.errors import DataError


def test_only_missing_values_make_a_row_incomplete(write):
    assert_array_equal(load(write(inserted("1,nan,no\n1,2,\nNA,2,no")), drop_incomplete=True)[0], X)
    for line, cause in (("1,x,no", "not a number"), ("1,inf,no", "infinite"), ("1,2", "has 2 values")):
        with pytest.raises(DataError, match=f"line 42.*{cause}"):
            load(write(inserted(line)), drop_incomplete=True)
    with pytest.raises(DataError, match=r"no row is complete.*'b'"):
        load(write("a,b,y\n1,,0\n2,,1\n,3,1\n"), drop_incomplete=True)
