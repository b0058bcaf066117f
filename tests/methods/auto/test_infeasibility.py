import numpy as np
import scipy.sparse

from mini_eg import problems, solve
from mini_eg.linalg import feasibility


def test_the_search_for_a_ray_has_a_budget_while_the_solve_goes_on(monkeypatch):
    n, by_simplex, budgets = 5000, feasibility.by_simplex, []

    def watched(cost, rows, seconds, pivots):
        budgets.append(pivots)
        return by_simplex(cost, rows, seconds, pivots)

    monkeypatch.setattr(feasibility, "by_simplex", watched)
    M = scipy.sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(n, n))
    problem = problems.LinearComplementarity(M, np.sin(np.arange(n) / 200) / 1e4)
    assert solve(problem).success
    assert budgets and max(budgets) < n
