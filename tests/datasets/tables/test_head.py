import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    BODY,
)

from mini_eg.datasets import load, load_samples
from mini_eg.errors import DataError


@pytest.mark.parametrize("first", ["0.5,1", "0.5", "nan,NA,1", "oops,2,1", "oops,1", "NA,NA,NA"])
def test_a_damaged_first_sample_is_not_taken_for_a_title_or_header(write, first):
    with pytest.raises(DataError, match="line 1"):
        load(write(f"{first}\n{BODY}"), label_column=-1)


def test_reads_the_commented_header_of_savetxt(tmp_path):
    np.savetxt(tmp_path / "data.txt", [[0.25, 1], [-7, 3]], header="y x")
    assert_array_equal(load(tmp_path / "data.txt", task="regression")[1], [0.25, -7])


@pytest.mark.parametrize("names", [['"7"', '"3"'], ["1", "2"], ["Mazda", "Fiat"]])
def test_row_names_with_no_header_cell(write, names):
    samples = load_samples(write(f'"dose" "weight" "label"\n{names[0]} 1.5 70 1\n{names[1]} 2.5 80 0\n'))
    assert_array_equal(samples.X, [[1.5, 70], [2.5, 80]])
    assert samples.feature_names == ["dose", "weight"]


def test_unquoted_decimal_commas_are_not_taken_for_row_names(write):
    with pytest.raises(DataError, match="line 2 has 3 values"):
        load(write("dose,label\n4,5,0\n2,5,1\n"))


@pytest.mark.parametrize("content", ["# nothing\n", "a,b,label\n", ",,\n,,\n"])
def test_text_without_samples_is_empty(write, content):
    with pytest.raises(DataError, match="file is empty"):
        load(write(content))
