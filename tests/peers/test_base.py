import sys
import threading
import time

import numpy as np
import pytest
from peers.examples import M, Q

from mini_eg import Equation, problems, sets, solve
from mini_eg.errors import IncompatibleMethod
from mini_eg.peers import PIQP, DFSane, Lemke, ScikitLearn


def test_a_peers_other_threads_are_on_its_clock():
    def work():
        while time.thread_time() < 0.02:
            pass

    def F(x):
        thread = threading.Thread(target=work)
        thread.start()
        thread.join()
        return x - 1

    result = solve(Equation(F), np.zeros(2), DFSane(), 1e-8)
    assert result.cpu_time >= 0.02 * result.nfev > 0


@pytest.mark.parametrize(
    ("peer", "problem", "reason"),
    [
        (PIQP(), problems.cournot(3), "affine"),
        (PIQP(), problems.AffineInequality(M, Q, sets.SecondOrderCone()), "linear constraints"),
        (Lemke(), problems.harker_pang(3), "lower bound"),
        (ScikitLearn(), problems.harker_pang(3), "Lasso"),
    ],
)
def test_a_peer_says_why_it_does_not_apply(peer, problem, reason):
    with pytest.raises(IncompatibleMethod, match=reason):
        solve(problem, None, peer)


@pytest.mark.parametrize(("peer", "library"), [(PIQP(), "piqp"), (Lemke(), "quantecon.optimize")])
def test_a_missing_peer_says_what_to_install(peer, library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(IncompatibleMethod, match=r"pip install '\.\[peers\]'") as raised:
        solve(problems.LinearComplementarity(M, Q), None, peer)
    assert isinstance(raised.value, ImportError)
