import numpy as np
import pytest
from peers.examples import M, Q
from toy_solves import ILL_CONDITIONED

from mini_eg import problems, solve
from mini_eg.peers import DFSane, ScipyAnderson


@pytest.mark.parametrize("peer", [DFSane, ScipyAnderson])
def test_a_peer_that_reaches_its_cap_has_not_stalled(peer):
    assert (
        solve(lambda x: ILL_CONDITIONED @ x - 1, np.zeros(30), peer, tol=1e-8, max_iter=5).status
        == "max_iter"
    )


@pytest.mark.parametrize("peer", [DFSane(), ScipyAnderson(armijo=False)])
def test_scipy_does_not_suffer_from_the_units_of_an_inequality(peer):
    def cost(unit):
        problem = problems.LinearComplementarity(unit * (M + M.T + np.eye(6)), unit * Q)
        result = solve(problem, np.ones(6), peer, 1e-8, 1000)
        assert result.success
        return result.nfev

    assert cost(1e4) <= 2 * cost(1)
