"""A merged cell is filled down only where that is the one reading."""

import pytest
from printed_tables import rows_of

from mini_eg.errors import DataError


def test_a_merged_cell_ends_with_the_one_to_its_left(tmp_path):
    rows = rows_of("model,n,start,A\np,10,x,1\n,,y,2\n,20,x,3\nq,,x,4\n", tmp_path, cells=["itr"])
    assert [row.case["model"] for row in rows] == [["p"], ["p"], ["p"], ["q"]]
    assert [row.case.get("n") for row in rows] == [[10], [10], [20], None]


def test_a_value_in_the_middle_of_its_lines_is_not_filled_down(tmp_path):
    with pytest.raises(DataError, match=r"lines 2 and 5.*fill in"):
        rows_of("model,n,A\n,1,5\np,2,5\n,3,5\n,1,5\nq,2,5\n,3,5\n", tmp_path, cells=["itr"])
