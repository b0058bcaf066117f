import numpy as np

from mini_eg import problems, solve
from mini_eg.kernels import vectors


def test_largest_entry_is_the_first_argmax():
    for u in np.random.default_rng(0).integers(-9, 9, (50, 37)).astype(float):
        assert vectors.largest_entry(u) == np.abs(u).argmax()


def test_decaying_entries_never_turn_subnormal():
    x = solve(problems.sensing(64, 24, 2), None, "eag_c", step=0.1, max_iter=9000).x
    assert not np.any((x != 0) & (np.abs(x) < np.finfo(float).tiny))
