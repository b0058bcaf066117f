import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    LONG,
)

from mini_eg.datasets import load, load_samples
from mini_eg.errors import DataError

PASSENGERS = """id,name,sex,age,fare,survived
1,"Row, One",male,22,7.25,0
2,"Row, Two",female,,71.3,1
3,"Row, Three",female,26,7.9,1
4,"Row, Four",male,?,53.1,0
5,"Row, Five",male,35,8.05,0
6,"Row, Six",female,54,51.9,1
"""


def test_one_refusal_lists_every_fault_and_the_options_that_cure_them(write):
    with pytest.raises(DataError) as refusal:
        load(write(PASSENGERS + "7,short\n"))
    for fault in (
        "line 8 has 2 values",
        "could be in column 'survived' or in column 'sex'.*label_column",
        "line 2, column 'name'.*ignore_columns",
        "line 2, column 'sex'.*ignore_columns",
        "line 3, column 'age'.*missing.*2 such.*drop_incomplete",
        "'id' looks like an index",
    ):
        refusal.match(fault)
    samples = load_samples(write(PASSENGERS), **refusal.value.cures | {"label_column": "survived"})
    assert_array_equal(samples.X, [[22, 7.25], [26, 7.9], [35, 8.05], [54, 51.9]])
    assert_array_equal(samples.y, [-1, 1, -1, 1])
    assert (samples.dropped_rows, samples.dropped_columns) == (2, ["id", "name", "sex"])


def test_a_fault_that_recurs_does_not_hide_the_others(write):
    with pytest.raises(DataError, match=r"(?s)31 faults.*line 92, column 'b'.*20 more lines"):
        load(write(LONG + "1,2\n" * 30 + "1,x,no\n"))
