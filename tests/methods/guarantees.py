"""Random monotone problems, and the iterates on which a method's guarantee is checked."""

import formulas
import numpy as np
from numpy.linalg import norm

from mini_eg import Equation, sets, solve


def iterates(problem, x0, method, count, **options):
    points = [np.asarray(x0, dtype=float)]
    solve(problem, x0, method, 0, count, seed=0, callback=lambda state: points.append(state.x), **options)
    return np.array(points)


def monotone(seed, n=8):
    """A nonlinear monotone F, its root and constants, and a list of the points it is asked about."""
    rng = np.random.default_rng(seed)
    M, root, asked = formulas.random_monotone_matrix(rng, n), rng.uniform(0, 1, n), []

    def value(x):
        return M @ (x - root) + np.tanh(x - root)

    def F(x):
        asked.append(x)
        return value(x)

    def component(x, i):
        asked.append(x.copy())
        return value(x)[i]

    return Equation(F, sets.NonNegative(), norm(M, 2) + 1, np.diag(M) + 1, component), value, root, asked
