import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import qdldl
import scipy.sparse
import scipy.sparse.linalg
from scipy.optimize import brentq

from mini_eg import VariationalInequality, sets, solve
from mini_eg.errors import InputError
from mini_eg.sets import Polyhedron
from mini_eg.sets.polyhedral_projection import PolyhedralProjection


def test_threads_share_a_polyhedron_but_never_its_factors(monkeypatch):
    """SciPy leaks a factor that is freed by another thread than its maker."""
    is_in_its_own_thread = []

    class WatchedFactor:
        def __init__(self, factorise, *arguments, **options):
            self.factor, self.maker = factorise(*arguments, **options), threading.get_ident()

        def solve(self, b):
            is_in_its_own_thread.append(threading.get_ident() == self.maker)
            return self.factor.solve(b)

        def __del__(self):
            is_in_its_own_thread.append(threading.get_ident() == self.maker)

    monkeypatch.setattr(scipy.sparse.linalg, "splu", partial(WatchedFactor, scipy.sparse.linalg.splu))
    monkeypatch.setattr(qdldl, "Solver", partial(WatchedFactor, qdldl.Solver))
    # The inequality is redundant, but a single row would be projected without factors.
    domain = Polyhedron(A_ub=np.eye(30)[0], b_ub=2, A_eq=np.ones(30), b_eq=1, lower=0)
    points = np.random.default_rng(0).standard_normal((20, 30))
    domain.project(points[0])
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(domain.project, points))
    assert np.allclose(found, [sets.Simplex().project(x) for x in points], rtol=0, atol=1e-13)
    assert is_in_its_own_thread and all(is_in_its_own_thread)


def test_two_long_rows_over_many_bounds_agree_with_a_search_for_their_multipliers():
    n = 10_000
    v, is_odd = np.random.default_rng(0).normal(2, 3, n), np.arange(n) % 2 == 1
    domain = Polyhedron(np.vstack([is_odd, ~is_odd]), [n / 3, n / 2], lower=-1)
    exact = np.empty(n)
    for half, total in ((is_odd, n / 3), (~is_odd, n / 2)):
        shift = brentq(
            lambda s, half, total: (v[half] - s).clip(-1).sum() - total, 0, 20, (half, total), 1e-15
        )
        exact[half] = (v[half] - shift).clip(-1)
    assert domain.project(v) == pytest.approx(exact, abs=1e-10)


def test_a_projection_that_misses_its_tolerance_raises_and_ends_a_solve(monkeypatch):
    def spoil(state):
        monkeypatch.setattr(PolyhedralProjection, "_answers", lambda *_: iter(()))

    domain = Polyhedron([[1, 1], [1, -1]], [1, 1])
    problem = VariationalInequality(lambda x: x - [5, 0], domain)
    result = solve(problem, [-9, 0], "fbf", tol=1e-8, callback=spoil)
    assert result.status == "stalled" and "ill-conditioned" in result.message
    with pytest.raises(InputError, match="is off by"):
        domain.project([5, 0])
