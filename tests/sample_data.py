"""Small data files, and the values in them, that the tests of the readers share."""

import bz2

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

HEADER = "âge,size,label\n"
BODY = "0.5,1200.25,1\n-1.5,2,0\n3,4.75,1\n"
CLEAN = HEADER + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
X = np.random.default_rng(0).standard_normal((60, 2)) * [1, 1e5]
Y = np.tile([1.0, -1.0], 30)
ROWS = [f"{a!r},{b!r},{'yes' if y > 0 else 'no'}\n" for (a, b), y in zip(X.tolist(), Y, strict=True)]
LONG = "a,b,label\n" + "".join(ROWS)
M = np.array([[2.0, -1, 0], [-1, 2, 0], [0, 0, 1.5]])
Q = np.array([-1.0, 0, 3])
storages = pytest.mark.parametrize("storage", [np.array, sparse.csc_array])
TINY_SET = b"1 1:0.5 2:1\n-1 1:2 2:3\n"
PACKED = bz2.compress(TINY_SET)


def relabelled(text, negative, positive):
    return text.replace(",0\n", f",{negative}\n").replace(",1\n", f",{positive}\n")


def assert_clean(X, y):
    assert_array_equal(X, [[0.5, 1200.25], [-1.5, 2], [3, 4.75]])
    assert_array_equal(y, [1, -1, 1])


def inserted(line):
    """The file with this as its line 42."""
    return LONG.replace(ROWS[40], line + "\n" + ROWS[40])


def assert_problem(problem, storage):
    matrix, vector = problem
    assert isinstance(matrix, np.ndarray if storage is np.array else sparse.csr_array)
    assert_array_equal(sparse.csr_array(matrix).toarray(), M)
    assert_array_equal(vector, Q, strict=True)
