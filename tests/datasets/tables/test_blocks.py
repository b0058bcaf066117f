import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    LONG,
    ROWS,
    X,
    Y,
    inserted,
)

from mini_eg.datasets import load
from mini_eg.datasets.tables import blocks
from mini_eg.errors import DataError

REGULAR = {
    "plain": LONG,
    "european": LONG.replace(",", ";").replace(".", ","),
    "aligned": LONG.replace(",", "   "),
    "padded": LONG.replace(",", " , "),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in LONG.splitlines()),
    "trailing delimiter": LONG.replace("\n", ",\n"),
    "windows": LONG.replace("\n", "\r\n").encode("utf-16"),
    "code page": LONG.replace("yes", "sí").encode("cp1252"),
    "row names": "a b label\n" + "".join(f'"r {k}" {row.replace(",", " ")}' for k, row in enumerate(ROWS)),
}
IRREGULAR = {
    "comment": inserted("#1st,2,yes"),
    "blank line": inserted(""),
    "empty row": inserted(",,"),
    "padded quotes": LONG.replace(",yes", ', "yes"'),
    "line breaks in cells": LONG.replace("yes", '"y\ne\ns"'),
}


@pytest.fixture
def in_blocks(monkeypatch):
    """Cut small files into blocks, as large ones are."""
    monkeypatch.setattr(blocks, "FIRST_BLOCK", 100)
    monkeypatch.setattr(blocks, "LATER_BLOCKS", 300)
    monkeypatch.setattr(blocks, "FEWEST_LATER_LINES", 1)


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
