import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import qdldl
import scipy.sparse
import scipy.sparse.linalg

from mini_eg import sets
from mini_eg.sets import Polyhedron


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
