import numpy as np
from sample_data import (
    M,
    Q,
    assert_problem,
)
from scipy import sparse

from mini_eg.datasets import load_lcp


def test_npz(tmp_path):
    np.savez(tmp_path / "lcp.npz", M=M, q=Q.astype(int))
    assert_problem(load_lcp(tmp_path / "lcp.npz"), np.array)


def test_scipy_npz_with_q_in_a_second_file(tmp_path):
    sparse.save_npz(tmp_path / "M.npz", sparse.csc_array(M))
    np.savez(tmp_path / "q.npz", q=Q)
    assert_problem(load_lcp(tmp_path / "M.npz", tmp_path / "q.npz"), sparse.csc_array)
