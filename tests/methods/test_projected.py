import numpy as np
import pytest
from methods.guarantees import iterates, monotone
from numpy.linalg import norm

from mini_eg import VariationalInequality, problems, sets, solve


@pytest.mark.parametrize(
    ("n", "step", "iterations", "plain_steps"),
    [
        (100, 0.01, 530, 17),
        (900, 0.06, 656, 48),
        (1600, 0.07, 964, 68),
        (2500, 0.08, 1288, 89),
        (4900, 0.09, 2178, 140),
        (8100, 0.1, 3181, 193),
        (10000, 0.1, 3899, 226),
    ],
)
def test_the_exact_counts_of_table_5(n, step, iterations, plain_steps):
    problem, x0 = problems.FreeBoundary(n, 0.9), np.abs(np.random.default_rng(0).standard_normal(n))
    assert solve(problem, x0, "korpelevich", step=step).nit == iterations
    accelerated = solve(problem, x0, "eg_anderson", step=step)
    assert accelerated.nit - accelerated.info["anderson_steps"] == plain_steps


@pytest.mark.parametrize("seed", range(3))
def test_line_searched_extragradient_approaches_every_solution(seed):
    _, F, root, _ = monotone(seed)
    z = iterates(VariationalInequality(F, sets.Box(0, 3)), np.full(8, 3.0), "korpelevich", 30, step=10.0)
    assert np.all(np.diff(norm(z - root, axis=1)) < 0)
