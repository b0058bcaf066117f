"""The peers get a fair problem, a fair clock, and a reason when they cannot run."""

import sys
import threading
import time

import formulas
import numpy as np
import pytest
import scipy.sparse

from mini_eg import Equation, problems, sets, solve
from mini_eg.errors import IncompatibleMethod
from mini_eg.peers import PIQP, DFSane, Lemke, ScikitLearn, ScipyAnderson

RNG = np.random.default_rng(0)
M, Q = formulas.random_monotone_matrix(RNG, 6, 0.3), 3 * RNG.standard_normal(6)
DOMAINS = [
    None,
    sets.Box([-1, 0, -np.inf, 1, -np.inf, 0], [1, np.inf, 0, 2, np.inf, 0.1]),
    sets.Simplex(),
    sets.Polyhedron(RNG.standard_normal((4, 6)), -np.ones(4), np.ones(6), 1, lower=-9),
]


@pytest.mark.parametrize("peer", [DFSane(), ScipyAnderson(armijo=False)])
def test_scipy_does_not_suffer_from_the_units_of_an_inequality(peer):
    def cost(unit):
        problem = problems.LinearComplementarity(unit * (M + M.T + np.eye(6)), unit * Q)
        result = solve(problem, np.ones(6), peer, 1e-8, 1000)
        assert result.success
        return result.nfev

    assert cost(1e4) <= 2 * cost(1)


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


@pytest.mark.parametrize("domain", DOMAINS)
@pytest.mark.parametrize("matrix", [M, M + M.T])
def test_piqp_solves_affine_inequalities(matrix, domain):
    pytest.importorskip("piqp")
    problem = problems.AffineInequality(matrix, Q, domain)
    result = solve(problem, None, PIQP(), 1e-7)
    assert result.success
    assert problem.residual(result.x) <= 1e-7
    assert result.nfev == 0


@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("layout", [np.array, scipy.sparse.csr_array])
def test_scikit_learn_fits_the_same_model(layout, intercept):
    X = np.random.default_rng(0).uniform(0, 1, (30, 3))
    y = X @ [1, -2, 0] + 5
    lasso = problems.Lasso(layout(X), y, 0.1, intercept=intercept)
    logistic = problems.LogisticRegression(layout(X), y > 4.2, intercept=intercept)
    for problem in (lasso, logistic):
        assert problem.residual(solve(problem, None, ScikitLearn(), 1e-7).x) <= 1e-7


@pytest.mark.parametrize("solver", ["newton-cg", "newton-cholesky", "lbfgs", "liblinear", "dual"])
def test_the_installed_scikit_learn_has_every_solver_that_the_peer_offers(solver):
    X = np.random.default_rng(0).standard_normal((8, 12))
    problem = problems.LogisticRegression(X, np.arange(8) % 2, intercept=False)
    assert problem.residual(solve(problem, None, ScikitLearn(solver), 1e-6).x) <= 1e-6


def test_lemke_solves_a_shifted_lcp():
    pytest.importorskip("quantecon")
    problem = problems.AffineInequality(M, Q, sets.Box(-0.5, np.inf))
    assert problem.residual(solve(problem, None, Lemke(), 1e-12).x) <= 1e-12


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
