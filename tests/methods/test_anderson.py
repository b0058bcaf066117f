import formulas
import numpy as np

from mini_eg import problems, solve


def test_anderson_with_full_memory_solves_a_linear_system_as_gmres_does():
    rng = np.random.default_rng(0)
    M, q = formulas.random_monotone_matrix(rng, 8), rng.standard_normal(8)
    result = solve(problems.LinearEquation(M, q), None, "anderson", memory=20)
    assert result.nit <= 10
    assert np.allclose(result.x, np.linalg.solve(M, -q))
