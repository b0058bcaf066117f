"""Large CSV files, other table formats, incomplete rows, and refusals that list every fault."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import io, sparse

from mini_eg.datasets import load, load_samples
from mini_eg.datasets.tables import blocks
from mini_eg.errors import DataError

X = np.random.default_rng(0).standard_normal((60, 2)) * [1, 1e5]
Y = np.tile([1.0, -1.0], 30)
ROWS = [f"{a!r},{b!r},{'yes' if y > 0 else 'no'}\n" for (a, b), y in zip(X.tolist(), Y, strict=True)]
CLEAN = "a,b,label\n" + "".join(ROWS)
PASSENGERS = """id,name,sex,age,fare,survived
1,"Row, One",male,22,7.25,0
2,"Row, Two",female,,71.3,1
3,"Row, Three",female,26,7.9,1
4,"Row, Four",male,?,53.1,0
5,"Row, Five",male,35,8.05,0
6,"Row, Six",female,54,51.9,1
"""


def inserted(line):
    """The file with this as its line 42."""
    return CLEAN.replace(ROWS[40], line + "\n" + ROWS[40])


@pytest.fixture
def in_blocks(monkeypatch):
    """Cut small files into blocks, as large ones are."""
    monkeypatch.setattr(blocks, "FIRST_BLOCK", 100)
    monkeypatch.setattr(blocks, "LATER_BLOCKS", 300)
    monkeypatch.setattr(blocks, "FEWEST_LATER_LINES", 1)


REGULAR = {
    "plain": CLEAN,
    "european": CLEAN.replace(",", ";").replace(".", ","),
    "aligned": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "windows": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "code page": CLEAN.replace("yes", "sí").encode("cp1252"),
    "row names": "a b label\n" + "".join(f'"r {k}" {row.replace(",", " ")}' for k, row in enumerate(ROWS)),
}
IRREGULAR = {
    "comment": inserted("#1st,2,yes"),
    "blank line": inserted(""),
    "empty row": inserted(",,"),
    "padded quotes": CLEAN.replace(",yes", ', "yes"'),
    "line breaks in cells": CLEAN.replace("yes", '"y\ne\ns"'),
}


@pytest.mark.parametrize("form", REGULAR | IRREGULAR)
def test_a_file_read_in_blocks_is_exact(write, in_blocks, form):
    found = load(write((REGULAR | IRREGULAR)[form]))
    assert_array_equal(found[0], X)
    assert_array_equal(found[1], Y)


@pytest.mark.parametrize(
    "line",
    [
        "1,NA,no",
        "1,,no",
        "nan,1,no",
        "1,1e999,no",
        "1,x,no",
        "1,0x1,no",
        "1,1_0,no",
        "1,2",
        "1,2,no,4",
        "1,2,",
        "1,2,eh",
    ],
)
def test_a_fault_in_a_later_block_gets_the_same_message(write, request, line):
    path = write(inserted(line))
    with pytest.raises(DataError, match="line 42") as whole:
        load(path)
    request.getfixturevalue("in_blocks")
    with pytest.raises(DataError) as blockwise:
        load(path)
    assert str(blockwise.value) == str(whole.value)


def test_the_decimal_mark_may_first_show_in_a_later_block(write, in_blocks):
    start = "a;label\n" + "1;0\n2;1\n" * 100
    assert load(write(start + "2,5;1\n"))[0][-1, 0] == 2.5
    with pytest.raises(DataError, match=r"line 202: '1\.234' may have a decimal mark"):
        load(write(start + "1.234;1\n"))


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
        load(write(CLEAN + "1,2\n" * 30 + "1,x,no\n"))


def test_only_missing_values_make_a_row_incomplete(write):
    assert_array_equal(load(write(inserted("1,nan,no\n1,2,\nNA,2,no")), drop_incomplete=True)[0], X)
    for line, cause in (("1,x,no", "not a number"), ("1,inf,no", "infinite"), ("1,2", "has 2 values")):
        with pytest.raises(DataError, match=f"line 42.*{cause}"):
            load(write(inserted(line)), drop_incomplete=True)
    with pytest.raises(DataError, match=r"no row is complete.*'b'"):
        load(write("a,b,y\n1,,0\n2,,1\n,3,1\n"), drop_incomplete=True)


@pytest.mark.parametrize("storage", [np.array, sparse.csc_array])
def test_samples_in_a_matlab_file_with_incomplete_rows(tmp_path, storage):
    io.savemat(tmp_path / "data.mat", {"X": storage(np.r_[X, [[np.nan, 1], [1, 1]]]), "y": [*Y, 1, np.nan]})
    with pytest.raises(DataError, match=r"(?s)X\[60, 0\] is NaN.*y\[61\] is NaN.*drop_incomplete"):
        load(tmp_path / "data.mat")
    assert_array_equal(load(tmp_path / "data.mat", drop_incomplete=True)[0], X)


@pytest.mark.parametrize("names", [['"7"', '"3"'], ["1", "2"], ["Mazda", "Fiat"]])
def test_row_names_with_no_header_cell(write, names):
    samples = load_samples(write(f'"dose" "weight" "label"\n{names[0]} 1.5 70 1\n{names[1]} 2.5 80 0\n'))
    assert_array_equal(samples.X, [[1.5, 70], [2.5, 80]])
    assert samples.feature_names == ["dose", "weight"]


@pytest.mark.parametrize("names", [[f"1.{k}" for k in range(1, 61)], ["NA", *(f"N{k}" for k in range(59))]])
def test_row_names_that_read_as_equal_numbers_or_as_missing(write, names):
    rows = "".join(f"{name},{row}" for name, row in zip(names, ROWS, strict=True))
    assert_array_equal(load(write(",a,b,label\n" + rows))[0], X)


def test_unquoted_decimal_commas_are_not_taken_for_row_names(write):
    with pytest.raises(DataError, match="line 2 has 3 values"):
        load(write("dose,label\n4,5,0\n2,5,1\n"))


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


@pytest.mark.parametrize("classes", [("no", "yes"), (False, True), (1, 2)])
def test_parquet(tmp_path, write, classes):
    table = pd.DataFrame({"a": X[:, 0], "b": X[:, 1], "target": [classes[y > 0] for y in Y.tolist()]})
    table["note"] = [[1]] * 60
    table.index = [f"r{k}" for k in range(60)]
    table.iloc[3, 0] = None
    table.to_parquet(path := tmp_path / "data", row_group_size=25)
    with pytest.raises(DataError, match=r"(?s)row 4, column 'a'.*missing.*column 'note'"):
        load(path)
    samples = load_samples(path, ignore_columns="note", drop_incomplete=True)
    assert_array_equal(samples.X, np.delete(X, 3, axis=0))
    assert_array_equal(samples.y, np.delete(Y, 3))
    assert samples.classes == tuple(str(name).lower() for name in classes)
    with pytest.raises(DataError, match="parquet file is truncated"):
        load(write(path.read_bytes()[:-20], "cut"))


def test_arff(write):
    header = (
        "% Weka\n@RELATION t\n@attribute a numeric\n@attribute 'b c' real\n@attribute class {no,yes}\n@data\n"
    )
    samples = load_samples(write(header + "".join(ROWS) + "?,1,no\n"), drop_incomplete=True)
    assert_array_equal(samples.X, X)
    assert (samples.feature_names, samples.classes) == (["a", "b c"], ("no", "yes"))
    with pytest.raises(DataError, match=r"ARFF.*save it as CSV"):
        load(write(header + "{0 1.5, 2 yes}\n"))
