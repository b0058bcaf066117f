import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    ROWS,
    X,
)

from mini_eg.datasets import load, load_samples
from mini_eg.errors import DataError


@pytest.mark.parametrize(
    "content",
    [
        "0,0.5,1\n1,1.5,1\n1,2.5,0\n",
        "a,survived,b,smoker\n0.5,0,1,1\n1.5,1,2,0\n2.5,1,3,0\n",
        "0,0.5,1\n1,1.5,2\n1,2.5,3\n" * 2,
        "class,a,target\n0,0.5,1\n1,1.5,0\n",
    ],
)
def test_rival_label_columns_are_not_guessed(write, content):
    with pytest.raises(DataError, match=r"could be in.*label_column"):
        load(write(content))


def test_regression_keeps_the_labels_and_needs_to_know_their_column(write):
    path = write("1,2,0.25\n3,4,-7\n")
    with pytest.raises(DataError, match="label_column"):
        load(path, task="regression")
    assert_array_equal(load(path, task="regression", label_column=-1)[1], [0.25, -7])


@pytest.mark.parametrize("names", [[f"1.{k}" for k in range(1, 61)], ["NA", *(f"N{k}" for k in range(59))]])
def test_row_names_that_read_as_equal_numbers_or_as_missing(write, names):
    rows = "".join(f"{name},{row}" for name, row in zip(names, ROWS, strict=True))
    assert_array_equal(load(write(",a,b,label\n" + rows))[0], X)


@pytest.mark.parametrize(
    ("header", "first", "expected"),
    [
        ("Unnamed: 0.1", "0123", True),
        ("PassengerId", "7294", True),
        ("k", "1234", True),
        ("grid", "7294", False),
    ],
)
def test_columns_that_look_like_an_index(write, header, first, expected):
    rows = "".join(f"{number},{k * k}.5,{k % 2}\n" for k, number in enumerate(first))
    assert load_samples(write(f"{header},dose,label\n{rows}")).index_columns == [header] * expected
