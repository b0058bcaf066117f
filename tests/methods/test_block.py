from itertools import pairwise

import numpy as np
import pytest
from methods.guarantees import monotone
from numpy.linalg import norm

from mini_eg import problems, solve


@pytest.mark.parametrize("size", [1, 3, 8])
def test_block_guarantee(size):
    problem, F, root, asked = monotone(size)
    marks = []
    x = np.full(8, 4.0)
    solve(problem, x, "block_mini_eg", 1e-6, 30, callback=lambda _: marks.append(len(asked)), block_size=size)
    for mark in marks[:-1]:
        y, new = asked[mark - 1], asked[mark]
        assert np.count_nonzero(x - y) == size
        gain = (0.1 * (x - y) @ F(x) / norm(F(y))) ** 2
        assert norm(new - root) ** 2 <= norm(x - root) ** 2 - gain + 1e-12
        x = new


def test_double_mini_eg_updates_few_coordinates_until_it_stalls():
    problem, _, root, asked = monotone(0)
    marks = []
    options = {"block_size": 2, "update_size": 2, "callback": lambda _: marks.append(len(asked))}
    result = solve(problem, np.full(8, 4.0), "double_mini_eg", **options)
    assert all(np.count_nonzero(asked[a] - asked[b]) <= 2 for a, b in pairwise(marks[:20]))
    assert np.allclose(result.x, root, atol=1e-6)
    rotation = solve(problems.bilinear(4), np.ones(8), "double_mini_eg", block_size=1, update_size=1)
    assert rotation.success
    assert rotation.info["update_size"] > 1
