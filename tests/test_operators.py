"""The compiled operators against their plain formulas, whatever their caches hold."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import formulas
import numpy as np
import pytest
import scipy.sparse

from mini_eg import Equation, Oracle, problems, solve


def test_a_tracked_point_cannot_be_changed_behind_the_operator():
    oracle = Oracle(problems.LogisticRegression(np.eye(2), [1, -1]), 2, 0, 0, 0)
    with pytest.raises(ValueError, match="read-only"):
        oracle.step(np.ones(2), 0.1, np.ones(2))[0] = 5


@pytest.mark.parametrize("method", ["eg", "peg", "greedy_mini_eg", "watchdog_max"])
def test_iterates_are_those_of_the_plain_formula(method):
    rng = np.random.default_rng(0)
    X, y, lasso = rng.standard_normal((10, 120)), np.tile([1.0, -1.0], 5), problems.sensing(200, 60, 4)
    for problem, formula in (
        (problems.LogisticRegression(X, y), formulas.logistic(X, y, 0.1)),
        (lasso, formulas.lasso(lasso.A, lasso.b, lasso.penalty)),
    ):
        plain = Equation(formula, problem.domain, problem.lipschitz, problem.coordinate_lipschitz)
        fast, slow = (solve(p, None, method, max_iter=60, seed=0, beta=0.7) for p in (problem, plain))
        assert np.allclose(fast.x, slow.x, rtol=0, atol=1e-8)


def test_threads_can_share_a_problem():
    X = np.random.default_rng(0).standard_normal((10, 300))
    for problem in (problems.sensing(200, 60, 4), problems.LogisticRegression(X, np.tile([1, -1], 5))):

        def run(seed, problem=problem):
            return solve(problem, None, "watchdog_max", max_iter=1500, seed=seed).x.tobytes()

        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(run, range(8))) == list(map(run, range(8)))


@pytest.mark.parametrize("n", [1, 4, 9, 49])
def test_the_other_examples(n):
    rng = np.random.default_rng(n)
    for problem, formula in (
        (problems.fractional(n), formulas.fractional),
        (problems.planted_ncp(n), formulas.ncp),
        (problems.FreeBoundary(n, 0.8), formulas.free_boundary),
    ):
        for scale in (1e-3, 1, 1e3):
            x = scale * rng.standard_normal(n).clip(-0.01) * (rng.random(n) < 0.8)
            assert np.allclose(problem.H(x), formula(problem)(x), rtol=1e-10, atol=1e-11)


def test_sparse_data_are_never_densified():
    rng = np.random.default_rng(0)
    X, y = scipy.sparse.random_array((5000, 8000), density=5e-4, rng=rng), rng.choice([-1.0, 1.0], 5000)

    def work():
        for problem in (problems.LogisticRegression(X, y), problems.relative_lasso(X, y)):
            for method in ("auto", "eg", "watchdog_max"):
                solve(problem, None, method, max_iter=20, seed=0)

    work()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.1 * 8 * 5000 * 5000
