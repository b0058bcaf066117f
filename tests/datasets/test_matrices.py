from numpy.testing import assert_array_equal
from scipy import sparse

from mini_eg.datasets import load


def test_mostly_zero_tables_become_sparse(write):
    X, _ = load(write("a,b,c,y\n0,0,2,1\n0,1,0,0\n"))
    assert isinstance(X, sparse.csr_array)
    assert_array_equal(X.toarray(), [[0, 0, 2], [0, 1, 0]])
