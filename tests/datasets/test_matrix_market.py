import gzip

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    M,
    Q,
    assert_problem,
    storages,
)
from scipy import io

from mini_eg.datasets import load_lcp
from mini_eg.errors import DataError

COORDINATE = "%%MatrixMarket matrix coordinate real general\n"
ARRAY = "%%MatrixMarket matrix array real general\n"


@pytest.mark.parametrize(
    ("kind", "entries", "expected"),
    [
        ("real general", "1 1 1.5\n1 1 2\n2 1 4", [[3.5, 0], [4, 0]]),
        ("real symmetric", "2 1 1\n2 1 2\n2 2 4", [[0, 3], [3, 4]]),
        ("unsigned-integer general", f"1 1 {2**63}\n1 1 {2**63}\n2 2 7", [[2.0**64, 0], [0, 7]]),
    ],
)
def test_matrix_market_sums_repeated_entries(write, kind, entries, expected):
    path = write(f"%%MatrixMarket matrix coordinate {kind}\n2 2 3\n{entries}\n")
    assert_array_equal(load_lcp(path, write(ARRAY + "2 1\n1\n1\n", "q"))[0].toarray(), expected)


@storages
def test_matrix_market_in_two_files(tmp_path, storage):
    io.mmwrite(tmp_path / "M.mtx", storage(M), symmetry="symmetric")
    io.mmwrite(tmp_path / "q.mtx", storage(Q[:, None]))
    assert_problem(load_lcp(tmp_path / "M.mtx", tmp_path / "q.mtx"), storage)
    with pytest.raises(DataError, match="no q"):
        load_lcp(tmp_path / "M.mtx")


@storages
def test_matrix_market_in_one_file_saved_on_windows(tmp_path, write, storage):
    io.mmwrite(tmp_path / "Mq.mtx", storage(np.column_stack([M, Q])))
    saved = (tmp_path / "Mq.mtx").read_text().replace("\n", "\r\n\r\n").encode("utf-8-sig")
    assert_problem(load_lcp(write(gzip.compress(saved))), storage)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (COORDINATE + "3000000000 3000000000 1\n1 1 1\n", "beyond the limit"),
        (COORDINATE + "5 6 3000000000\n1 1 1\n", "4 GiB"),
        (ARRAY + "1000000 1000001\n1\n", "4 GiB"),
        (ARRAY + "1 2\n1\n", "Truncated"),
        (ARRAY.replace("general", "symmetric") + "2 2\n1\n2\n", "3 entries, but the file has 2"),
        (ARRAY + "% a comment\n1 2\n1D+02\n2\n", "line 4.*not a number"),
        (ARRAY + "1 2\n1 7\n2\n", "line 3 has 2 values"),
        (ARRAY + "1 2\n1\nnan\n", "line 4.*NaN"),
        (ARRAY + "1 2\n1,5\n2\n", "line 3.*decimal mark"),
        (ARRAY + "1 3\n1\n2\n3\n", "must be square"),
        (ARRAY, "not valid Matrix Market"),
        (COORDINATE.replace("general", "symmetric") + "2 2 2\n2 1 5\n1 2 5\n", r"\(2, 1\).*one triangle"),
        (ARRAY.replace("general", "skew-symmetric") + "2 2\n0\n-1\n0\n", "leave out its diagonal"),
        (
            "# Created by Octave 8.4.0\n# name: M\n# type: matrix\n# rows: 1\n# columns: 1\n 2\n",
            "Octave.*-v7",
        ),
        (COORDINATE + "% a comment\n1 2 1\n\n1 3 1\n", "Line 5.*out of bounds"),
        (COORDINATE.replace("real", "complex") + "1 2 1\n1 1 1 1\n", "real numbers"),
        ("1 2\n3 4\n", "no '%%MatrixMarket"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", "7.3 files are not supported"),
    ],
)
def test_bad_files_are_named(write, content, cause):
    with pytest.raises(DataError, match=cause):
        load_lcp(write(content))
