"""Problems with known answers, which between them use each library that the solver calls."""

import numpy as np
import qdldl
from scipy import sparse

from mini_eg import VariationalInequality, solve
from mini_eg.sets import NonNegative, Polyhedron

n = 300
T = sparse.csc_array(sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n)))
answer = np.maximum(np.sin(np.linspace(0, 9, n)), 0)

# The solver's safeguard would hide a factorisation that is wrong, so this one is checked alone.
assert np.allclose(qdldl.Solver(sparse.csc_matrix(T)).solve(T @ answer), answer)

q = (answer == 0) - T @ answer
result = solve(VariationalInequality(lambda x: T @ x + q, NonNegative(), jacobian=T))
assert result.success and np.allclose(result.x, answer, atol=1e-5), result.message

triangle = Polyhedron(A_ub=[[1, 1]], b_ub=[1], lower=0)
result = solve(VariationalInequality(lambda x: x - [2, 1.5], triangle, jacobian=np.eye(2)))
assert result.success and np.allclose(result.x, [0.75, 0.25]), result.message
