"""A paper's table is read as people save it, or refused with the reason."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from any_paper import judged, runs_for, study, true_table
from printed_tables import contents, rows_of

from mini_eg.errors import DataError
from mini_eg.harness.plan.model import Paper
from mini_eg.verdicts import published
from mini_eg.verdicts.assessment import assess
from mini_eg.verdicts.evidence import Evidence


def test_a_capped_row_keeps_its_remark_and_may_be_a_misprint_too():
    table = pd.DataFrame(
        {"method": ["a", "b", "c"], "itr": [">9", "9", "9"], "remark": ["misprint", "Capped at 9", ""]}
    )
    rows = published.read(Paper(published=table), (), ()).rows
    assert [(row.remark, row.is_capped, row.is_misprint) for row in rows] == [
        ("misprint", True, True),
        ("Capped at 9", True, False),
        ("", False, False),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n,itr\n4,30\n", "column `method`"),
        ("n,method\n4,Quick\n", "no column of results"),
        ("n,method,itr\n", "no row"),
        ("n,method,itr,Itr\n4,Quick,30,31\n", "two columns"),
        ("n,method,itr\n4,Quick,30 (2)\n", "line 2, column itr"),
        ("n,method,itr\n4,Quick,-30\n", "cannot be"),
        ("n,method,itr\n4,Quick,true\n", "not a number"),
        ("method,n,nf,remark\nQuick,4,1,311\n", "line 2: '1,311' may be one number"),
        ("method,n,nf,inferred\nQuick,4,31,5\n", "line 2: '31,5' may be one number"),
        ("method,n,itr,nf\nQuick,4,1,311,\n", "line 2: '1,311' may be one number"),
        ("method,n,itr,nf\nSlow,4,90\nQuick,4,1,311\n", "line 3: '1,311' may be one number"),
        ("method,n,itr,nf\nQuick,4,1,011\n", "line 2: '1,011' may be one number"),
        ("method,n,nf,\nQuick,4,1,311\n", "line 2 has '311' in a column with no name"),
        ("method  n  itr  nf\nQuick   4       1311\nSlow    4  1    2\n", "line 2 has 3 values.*dash"),
        ("method,size,itr\nQuick,1000000,30\n", "column 'size'.*Rename.*ignore_columns"),
        (",method,itr\n1000,Quick,30\n", "line 2 has '1000' in a column with no name"),
        ("n,method,itr\n4,Quick,30\n4.0,Quick,31\n", "lines 2 and 3 are for the same"),
        pytest.param("method,itr\n" + "Quick,30\n" * 20_000, "limit of 20,000 lines", id="long"),
        pytest.param("method,itr" + ",x" * 100 + "\nQuick,30\n", "limit of 100 columns", id="wide"),
        pytest.param("method,itr\n" + "x" * 4_000_000, "limit of 4,000,000 bytes", id="large"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(tmp_path, text, cause):
    (tmp_path / "table.csv").write_text(text, "utf-8")
    with pytest.raises(DataError, match=cause):
        study(published=tmp_path / "table.csv")


@pytest.mark.parametrize(
    ("cell", "half_unit"),
    [
        *[("1.50", 0.005), ("1.2E3", 50), ("1200", 0.5), ("0,25", 0.005), ("1,200.5", 0.05), (">1e4", 5000)],
        *[(30.0, 0.5), (0.001, 0.0005), (np.float32(0.001), 0.0005), (2.5e-9, 5e-11), (30, 0.5)],
    ],
)
def test_the_last_digit_is_that_of_the_text_or_the_last_that_a_float_needs(cell, half_unit):
    (row,) = published.read(Paper(published=pd.DataFrame({"method": ["a"], "nf": [cell]})), (), ()).rows
    assert row.half_units["nf"] == pytest.approx(half_unit)


def test_a_column_is_left_out_only_on_request():
    table = true_table().assign(std=0.5)
    found = study(published={"source": table, "ignore_columns": ["Std"]}, trials=3).published
    assert found["verdict"].tolist() == ["equivalent"] * 4


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("n,method,itr\n400,Quick,31.5\n", "utf-8"),
        ("N;Method;Itr\r\n400;QUICK;31,5\r\n;;\r\n", "utf-8-sig"),
        ("method\tn\tIter.\tnf\nquick\t4e2\t31.5\t–\n", "utf-16"),
        ('Table 3,,\nn, method, itr\n\n400.0, "Quick", 31.5\n', "utf-8"),
        (",n,method,itr,remark\n0,400,Quick,31.5\n", "utf-8"),
        ("n    method  nf  itr   remark\n400  Quick   -   31.5\n", "utf-8"),
    ],
)
def test_a_table_is_read_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "table.csv").write_bytes(text.encode(encoding))
    found = judged(published=tmp_path / "table.csv", trials=3).published
    assert found[["case", "measure", "paper", "verdict"]].to_numpy().tolist() == [
        ["n=400", "itr", 31.5, "equivalent"]
    ]


def test_a_negative_number_of_uncounted_iterations_is_refused():
    with pytest.raises(DataError, match="a count cannot be"):
        study(published=pd.DataFrame([{"n": 400, "method": "Slow", "itr": 146, "uncounted": -50}]))


def test_a_row_with_a_column_that_the_runs_no_longer_explain_gets_no_verdict():
    runs = runs_for(trials=3)
    paper = Paper(published=true_table().assign(memory=[5, None, None, None]))
    found = assess(Evidence(replace(runs, paper=paper))).published
    assert found["verdict"].tolist() == ["not comparable"] + ["equivalent"] * 3


def test_one_mark_fails_every_measure_of_its_cell(tmp_path):
    rows = rows_of("n,A,B,C\n4,F,7/NaN,-\n", tmp_path, cells=["itr", "residual"])
    assert [(row.failed, row.numbers) for row in rows] == [
        ({"itr", "residual"}, {}),
        ({"residual"}, {"itr": 7}),
    ]


def test_headings_methods_and_cases_are_renamed(tmp_path):
    rename = {"problem": "model", "Problem 1": "exp_cos", "x1": "ones", "x2": None, "Ours": "mine"}
    text = "Problem,x0,Ours\nProblem 1,x1,5\nProblem 1,x2,6\n"
    rows = rows_of(text, tmp_path, cells=["itr"], rename=rename)
    assert contents(rows) == [("mine", {"model": "exp_cos", "start": "ones"}, {"itr": 5})]


def test_a_workbook_gets_advice(tmp_path):
    (tmp_path / "table.xlsx").write_bytes(b"PK\x03\x04")
    with pytest.raises(DataError, match="Save the sheet as CSV"):
        study(published=tmp_path / "table.xlsx")


def test_a_number_in_two_columns_is_renamed_only_with_its_column(tmp_path):
    text = "model,start,A\n1,1,5\n"
    with pytest.raises(DataError, match="under both model and start"):
        rows_of(text, tmp_path, cells=["itr"], rename={1: "exp_cos"})
    (row,) = rows_of(text, tmp_path, cells=["itr"], rename={"model=1": "exp_cos"})
    assert row.case == {"model": ["exp_cos"], "start": ["1"]}
