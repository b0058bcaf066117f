"""Recover a sparse signal with the LASSO, and compare three methods on it."""

import numpy as np

import mini_eg

rng = np.random.default_rng(0)
A = rng.standard_normal((100, 400)) / 10
signal = np.zeros(400)
signal[[5, 50, 300]] = 1.0, -2.0, 1.5
problem = mini_eg.problems.Lasso(A, A @ signal, penalty=0.05)

results = {
    "auto": mini_eg.solve(problem),
    "eg": mini_eg.solve(problem, method="eg"),
    "watchdog_max": mini_eg.solve(problem, method="watchdog_max", beta=0.7, seed=0),
}
for method, result in results.items():
    found = np.flatnonzero(np.abs(problem.signal(result.x)) > 1e-6)
    print(f"{method:13} {result.nfev:8.0f} evaluations, nonzeros at {found}")
    assert found.tolist() == [5, 50, 300]
