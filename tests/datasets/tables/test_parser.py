import csv
import io
import random

import pytest
from numpy.testing import assert_array_equal
from sample_data import BODY, CLEAN, HEADER, assert_clean

from mini_eg.datasets import load
from mini_eg.datasets.tables.blocks import split_blocks
from mini_eg.datasets.tables.parser import parse_rows
from mini_eg.errors import DataError


@pytest.mark.parametrize("delimiter", ",;\t§")
@pytest.mark.parametrize("shortest", [1, 2])
def test_ragged_rows_come_back_as_the_csv_module_wrote_them(delimiter, shortest):
    rng, stream, expected = random.Random(0), io.StringIO(), []
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    for _ in range(200):
        cells = rng.choices(["1.5", "a,b;c", 'a 5" disk', "two\nlines", "é"], k=rng.randint(shortest, 5))
        expected.append((stream.getvalue().count("\n") + 1, cells))
        writer.writerow(cells)
        stream.write("\n" * rng.randint(0, 1))
    (block,) = split_blocks(stream.getvalue())
    assert parse_rows(block, delimiter) == expected


def test_rows_with_uneven_padding_keep_their_order(write):
    assert_clean(*load(write(HEADER + "0.5,1200.25,1,\n-1.5,2,0\n3,4.75,1,,\n")))


def test_a_value_in_the_padding_is_refused(write):
    with pytest.raises(DataError, match="line 5 has 4 values"):
        load(write(CLEAN.replace("\n", ",\n") + "1,2,0,7\n"))


@pytest.mark.parametrize("rest", [BODY, BODY * 5000 + '1,2,"0\n' + BODY], ids=["one quote", "two, far apart"])
def test_a_stray_quote_does_not_swallow_rows(write, rest):
    with pytest.raises(DataError, match="line 5: a quote is not closed"):
        load(write(CLEAN + '1,2,"1\n' + rest))


def test_line_breaks_in_cells_throughout_a_large_file(write):
    rows = "".join(f'{k}.5,"a\nlong\nnote",{k % 2}\n' for k in range(40_000))
    X, _ = load(write("x,note,label\n" + rows), ignore_columns="note")
    assert_array_equal(X[:, 0], [k + 0.5 for k in range(40_000)])
