import numpy as np
import pytest
from peers.examples import RNG, M, Q

from mini_eg import problems, sets, solve
from mini_eg.peers import PIQP, Lemke

DOMAINS = [
    None,
    sets.Box([-1, 0, -np.inf, 1, -np.inf, 0], [1, np.inf, 0, 2, np.inf, 0.1]),
    sets.Simplex(),
    sets.Polyhedron(RNG.standard_normal((4, 6)), -np.ones(4), np.ones(6), 1, lower=-9),
]


@pytest.mark.parametrize("domain", DOMAINS)
@pytest.mark.parametrize("matrix", [M, M + M.T])
def test_piqp_solves_affine_inequalities(matrix, domain):
    pytest.importorskip("piqp")
    problem = problems.AffineInequality(matrix, Q, domain)
    result = solve(problem, None, PIQP(), 1e-7)
    assert result.success
    assert problem.residual(result.x) <= 1e-7
    assert result.nfev == 0


def test_lemke_solves_a_shifted_lcp():
    pytest.importorskip("quantecon")
    problem = problems.AffineInequality(M, Q, sets.Box(-0.5, np.inf))
    assert problem.residual(solve(problem, None, Lemke(), 1e-12).x) <= 1e-12
