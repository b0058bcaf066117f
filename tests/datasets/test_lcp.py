import gzip
import struct

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import io, sparse

from mini_eg.datasets import load_lcp
from mini_eg.errors import DataError

M = np.array([[2.0, -1, 0], [-1, 2, 0], [0, 0, 1.5]])
Q = np.array([-1.0, 0, 3])
COORDINATE = "%%MatrixMarket matrix coordinate real general\n"
ARRAY = "%%MatrixMarket matrix array real general\n"
storages = pytest.mark.parametrize("storage", [np.array, sparse.csc_array])


def assert_problem(problem, storage):
    matrix, vector = problem
    assert isinstance(matrix, np.ndarray if storage is np.array else sparse.csr_array)
    assert_array_equal(sparse.csr_array(matrix).toarray(), M)
    assert_array_equal(vector, Q, strict=True)


def test_npz(tmp_path):
    np.savez(tmp_path / "lcp.npz", M=M, q=Q.astype(int))
    assert_problem(load_lcp(tmp_path / "lcp.npz"), np.array)


def test_scipy_npz_with_q_in_a_second_file(tmp_path):
    sparse.save_npz(tmp_path / "M.npz", sparse.csc_array(M))
    np.savez(tmp_path / "q.npz", q=Q)
    assert_problem(load_lcp(tmp_path / "M.npz", tmp_path / "q.npz"), sparse.csc_array)


@storages
@pytest.mark.parametrize("settings", [{}, {"do_compression": True}, {"format": "4"}])
def test_matlab(tmp_path, storage, settings):
    io.savemat(tmp_path / "lcp.mat", {"M": storage(M), "q": storage(Q[:, None]), "note": "x"}, **settings)
    assert_problem(load_lcp(tmp_path / "lcp.mat"), storage)


@pytest.mark.parametrize("first", [True, False])
def test_a_matlab_string_object_is_passed_over(tmp_path, write, first):
    def element(kind, payload):
        return struct.pack("II", kind, len(payload)) + payload + bytes(-len(payload) % 8)

    # An object has the class 17, and three names in place of a shape. Its content is a uint32 matrix.
    content = element(6, struct.pack("II", 13, 0)) + element(5, struct.pack("ii", 1, 1)) + element(1, b"")
    names = b"".join(element(1, name) for name in (b"note", b"MCOS", b"string"))
    note = element(
        14, element(6, struct.pack("II", 17, 0)) + names + element(14, content + element(6, bytes(4)))
    )
    io.savemat(tmp_path / "lcp.mat", {"M": M, "q": Q})
    saved = (tmp_path / "lcp.mat").read_bytes()
    assert_problem(load_lcp(write(saved[:128] + note + saved[128:] if first else saved + note)), np.array)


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


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"A": M, "q": Q}, "no array named M"),
        ({"M": M, "q": Q[:2]}, "q must have 3 entries"),
        ({"M": {"field": 1}, "q": Q}, "class is struct"),
        ({"M": M * np.nan, "q": Q}, "is NaN"),
    ],
)
def test_bad_matlab_variables_are_named(tmp_path, variables, cause):
    io.savemat(tmp_path / "lcp.mat", variables)
    with pytest.raises(DataError, match=cause):
        load_lcp(tmp_path / "lcp.mat")


def test_truncated_and_oversized_matlab_files_are_refused(tmp_path, write):
    io.savemat(tmp_path / "lcp.mat", {"M": M, "q": Q})
    content = (tmp_path / "lcp.mat").read_bytes()
    with pytest.raises(DataError, match="is truncated"):
        load_lcp(write(content[:-10]))
    with pytest.raises(DataError, match="4 GiB"):
        load_lcp(write(content.replace(struct.pack("ii", 3, 3), struct.pack("ii", 10**6, 10**6))))
