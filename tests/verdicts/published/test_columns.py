"""The forms of a table's header."""

import io

import pandas as pd
import pytest
from printed_tables import TAN, contents, rows_of

from mini_eg.errors import DataError

EXPECTED = [("A", {"n": 10}, {"itr": 1, "nf": 2}), ("B", {"n": 10}, {"itr": 3, "nf": 4})]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Table 1,,\nn,A,B\n10,1/2,3/4\n", {"cells": ["itr", "nf"]}),
        ("Dim A B\n10 1 / 2 3/4\n", {"cells": "NI/NFE"}),
        ("n,A,B\n,Itr/NF,Itr/NF\n10,1/2,3/4\n", {}),
        (",A,,B,\nDim,NI,FVAL,NI,FVAL\n10,1,2,3,4\n", {}),
        ("Method,A,,B,\nn,Itr,NF,Itr,NF\n10,1,2,3,4\nMethod,A,,B,\nn,Itr,NF,Itr,NF\n", {}),
        (",A,,B,\nn,Itr,NF,Itr,NF\n10,,,,\n,1,2,3,4\n", {}),
        ("n,Itr,,NF,\n,A,B,A,B\n10,1,3,2,4\n", {}),
        ("n,A,,,B,,C,\n,Itr,sd,NF,Itr,NF,Itr,NF\n10,1,9,2,3,4,5,6\n", {"rename": {"sd": None, "C": None}}),
    ],
)
def test_each_wide_form_gives_the_same_rows(tmp_path, text, keys):
    assert contents(rows_of(text, tmp_path, **keys)) == EXPECTED


def test_a_pivoted_frame_is_read_with_its_levels_in_either_order(tmp_path):
    long = pd.DataFrame({"n": 10, "method": ["A", "B"], "itr": [1, 3], "nf": [2, 4]})
    wide = long.pivot(index="n", columns="method")
    for frame in (wide, wide.swaplevel(axis=1)):
        assert contents(rows_of(frame, tmp_path)) == EXPECTED


@pytest.mark.parametrize("header", [None, 0, [0, 1]])
def test_the_upper_row_may_name_cases(tmp_path, header):
    table = TAN if header is None else pd.read_csv(io.StringIO(TAN), header=header)
    rows = rows_of(table, tmp_path)
    assert [row.numbers["itr"] for row in rows] == [19, 20, 4, 4, 20, 19, 45, 46]
    assert contents(rows)[6] == (
        "Our Alg. 3.5",
        {"case": "Example 4.2, g0 = 50"},
        {"itr": 45, "tcpu": 0.5294},
    )


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("n,A,B\n10,1/2,3/4\n", {}, "cells:"),
        ("n,A,B\n10,1/2,3\n", {"cells": ["itr", "nf"]}, "line 2, column B: '3' is not of the form itr/nf"),
        ("n,A\n10,1\n", {"cells": ["steps"]}, "cells has 'steps'"),
        (",,A,,B\nn,Itr,NF,Itr,NF\n10,1,2,3,4\n", {}, "whose 'Itr' is"),
        (",A,,,\nn,Itr,NF,Itr,NF\n10,1,2,3,4\n", {}, "two columns for itr of A"),
        (",A,,B,\nn,Itr,Obj,Itr,Obj\n10,1,2,3,4\n", {}, "column 'Obj'"),
        (",,Example 1\nmethod,Itr,Itr\nA,1,2\n", {}, "no case stands above 'Itr' in column 2"),
        ("method,FVAL\nA,3e-7\n", {}, "line 2, column FVAL: nf cannot be"),
    ],
)
def test_a_doubtful_header_is_refused(tmp_path, text, keys, cause):
    with pytest.raises(DataError, match=cause):
        rows_of(text, tmp_path, **keys)
