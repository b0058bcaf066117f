from zipfile import ZipFile

import numpy as np
import pytest
from numpy.lib import format as npy
from numpy.testing import assert_array_equal
from scipy import sparse

from mini_eg.datasets import load
from mini_eg.errors import DataError

DENSE = np.array([[1, 2], [3, 0], [5, 6]])
PARTS = {"data": [1.0, 2.0], "indices": [0, 2], "indptr": [0, 1, 2], "shape": [2, 3], "y": [0, 1]}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.npz"


@pytest.mark.parametrize(
    "arrays",
    [
        {"X": DENSE, "y": [2, 1, 2]},
        {"A": DENSE.astype(np.float32), "b": [[True], [False], [True]]},
        {"X": np.asfortranarray(DENSE), "y": ["yes", "no", "yes"], "notes": {"never": "read"}},
    ],
)
def test_reads_dense_arrays(path, arrays):
    np.savez_compressed(path, **arrays)
    X, y = load(path)
    assert X.dtype == y.dtype == np.float64
    assert_array_equal(X, DENSE)
    assert_array_equal(y, [1, -1, 1])


def test_reads_sparse_parts(path):
    np.savez(path, **PARTS)
    X, y = load(path, task="regression")
    assert isinstance(X, sparse.csr_array)
    assert_array_equal(X.toarray(), [[1, 0, 0], [0, 0, 2]])
    assert_array_equal(y, [0, 1])


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"X": DENSE}, "X and y, or A and b"),
        ({"X": DENSE, "y": [0, 1]}, "3 entries"),
        ({"X": DENSE, "y": [0, 1, 2]}, "3 classes"),
        ({"X": DENSE, "y": [0, np.nan, 1]}, r"y\[1\] is NaN"),
        ({"X": [[1, np.inf]], "y": [1]}, r"X\[0, 1\] is NaN or infinite"),
        ({"X": DENSE * 1j, "y": [0, 1, 1]}, "real numbers"),
        ({"X": [1, 2], "y": [0, 1]}, "must be a matrix"),
        ({"X": np.zeros((0, 2)), "y": []}, "X is empty"),
        (PARTS | {"data": [1, np.nan]}, r"X\[1, 2\] is NaN"),
        (PARTS | {"indices": [0, 3]}, "do not fit"),
        (PARTS | {"indptr": [0, 9, 0]}, "do not fit"),
        (PARTS | {"indices": [1, 1], "indptr": [0, 2, 2]}, "is repeated"),
        (PARTS | {"shape": [2, 3_000_000_000]}, "beyond the limit"),
    ],
)
def test_bad_arrays_are_named(path, arrays, cause):
    np.savez(path, **arrays)
    with pytest.raises(DataError, match=cause):
        load(path)


@pytest.mark.parametrize(
    ("shape", "cause"),
    [((3_000_000_000, 1), "beyond the limit"), ((10**6, 10**6), "4 GiB"), ((10**4, 10**4), "X is truncated")],
)
def test_a_declared_shape_is_checked_before_it_is_allocated(path, shape, cause):
    with ZipFile(path, "w") as archive, archive.open("X.npy", "w") as member:
        npy.write_array_header_1_0(member, {"descr": "<f8", "fortran_order": False, "shape": shape})
    with pytest.raises(DataError, match=cause):
        load(path)


def test_nothing_is_unpickled(path, tmp_path):
    marker = tmp_path / "unpickled"

    class LeavesMarker:
        def __reduce__(self):
            return marker.touch, ()

    np.savez(path, X=np.array([LeavesMarker()]), y=[1])
    with pytest.raises(DataError, match="pickled Python objects"):
        load(path)
    assert not marker.exists()
