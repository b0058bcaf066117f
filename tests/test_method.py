"""Every method on every problem: it says why it refuses, or reports the truth about its answer."""

from functools import cache
from typing import NamedTuple

import formulas
import numpy as np
import pytest
import scipy.sparse

from mini_eg import Equation, FiniteSum, Inclusion, VariationalInequality, problems, sets, solve
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.methods import NAMES

EQUATION_ONLY = {"eg", "peg", "eg_plus", "eag_c", "eag_v", "feg", "feg_a", "s_feg", "watchdog_max"} | {
    name for name in NAMES if name.endswith("mini_eg")
}
EQUATION_ONLY |= {"hyperplane", "spectral_hyperplane", "hcgpm", "epm", "ihcgpm3"}
NEED_L = {"eg", "peg", "eg_plus", "eag_c", "eag_v", "feg", "s_feg", "anderson", "ipca", "ipa_l"}
NEED_L |= {"forb", "arg", "fast_ogda", "restarted_halpern", "flex", "mirror_prox", "ceg_plus"}
TAKE_PROX = {"auto", "korpelevich", "agraal", "fbf", "forb", "arg", "fast_ogda", "restarted_halpern", "flex"}
TAKE_PROX |= {"ceg_plus"}
# With a fixed step, they stop at a floor that the noise sets.
NOISY = {"sgda", "seg", "speg"}
SAMPLING = NOISY | {"vr_eg"}
# The problems that each specialist takes, and what it says of the others.
SPECIALISTS = {
    "semismooth_newton": (problems.LinearComplementarity, "needs the matrix"),
    "regret_matching": (problems.MatrixGame, "needs a MatrixGame"),
    "chambolle_pock": (problems.MatrixGame | problems.TotalVariation, "needs a MatrixGame"),
}
# Their residual falls as a power of k, however easy the problem.
SUBLINEAR = {"eag_c", "eag_v", "feg", "feg_a", "s_feg", "arg", "fast_ogda"}
OPTIONS = {"peg": {"beta": 0.4}, "eg": {"beta": 0.7}, "eg_anderson": {"step": 0.1}} | {
    name: {"beta": 0.5} for name in ("greedy_mini_eg", "random_mini_eg", "watchdog_max")
}


class Case(NamedTuple):
    problem: object
    operator: object
    project: object = np.asarray
    easy: bool = True


@cache
def cases():
    rng = np.random.default_rng(0)
    M, q, root = (
        formulas.random_monotone_matrix(rng, 6, 0.3),
        rng.standard_normal(6),
        np.r_[0, 0, 1, 2, 3, 4.0],
    )
    L, norm = np.linalg.norm(M, 2), np.linalg.norm
    X, y = rng.standard_normal((12, 7)), np.tile([1.0, -1.0], 6)
    A, b = X / norm(X, 2), rng.standard_normal(12)
    game, market, roads = problems.matrix_game(3, 4), problems.cournot(4), problems.grid_traffic(3)
    harker, ratio, ncp = problems.harker_pang(6), problems.fractional(6), problems.planted_ncp(6)
    pde, triangular, saddle = (
        problems.FreeBoundary(9, 0.5),
        problems.p_matrix_lcp(6, merit="natural"),
        problems.bilinear(3, 2),
    )

    noise = np.array([-0.1, 0, 0.1])[:, None] * q

    def terms(x, indices):
        return M @ x + q + noise[indices].mean(axis=0)

    def affine(x):
        return M @ x + q

    def shifted(x):
        return M @ (x - root)

    def ball(x):
        return x * min(1, 0.5 / norm(x))

    def cournot(x):
        price = (5000 / x.sum()) ** (1 / 1.1)
        cost = market.unit_cost + (x / market.capacity) ** (1 / market.exponent)
        return cost - price + x * price / (1.1 * x.sum())

    def traffic(x):
        load = roads.incidence @ x / roads.capacity
        return roads.incidence.T @ (roads.free_time * (1 + 0.15 * load**4))

    blocks = roads.domain.blocks
    trips = formulas.simplices([part.stop - part.start for _, part in blocks], [s.total for s, _ in blocks])
    positive = formulas.non_negative
    return {
        "bare": Case(Equation(affine, sets.Box(np.full(6, -np.inf), np.inf)), affine),
        "linear": Case(problems.LinearEquation(M, q), affine),
        "constrained": Case(Equation(shifted, sets.Box(np.zeros(6), 9), L, np.diag(M)), shifted, positive),
        "logistic": Case(problems.LogisticRegression(X, y), formulas.logistic(X, y, 0.1)),
        "sparse logistic": Case(
            problems.LogisticRegression(scipy.sparse.coo_array(X), y), formulas.logistic(X, y, 0.1)
        ),
        "lasso": Case(problems.Lasso(A, b, 0.1, tight_lipschitz=True), formulas.lasso(A, b, 0.1), positive),
        "rotation": Case(saddle, lambda z: saddle.M @ z, easy=False),
        "lcp": Case(problems.LinearComplementarity(M, q), affine, positive),
        "sparse lcp": Case(problems.LinearComplementarity(scipy.sparse.csr_matrix(M), q), affine, positive),
        "ball": Case(VariationalInequality(affine, sets.Ball(np.zeros(6), 0.5), L), affine, ball),
        "finite sum": Case(FiniteSum(terms, 3, sets.Ball(np.zeros(6), 0.5), None, L, L), affine, ball),
        "projection": Case(problems.AffineInequality(M, q, ball), affine, ball),
        "harker_pang": Case(harker, lambda x: harker.M @ x + harker.q, lambda x: x.clip(0, 20), False),
        "fractional": Case(ratio, formulas.fractional(ratio), lambda x: x.clip(2, 10)),
        "ncp": Case(ncp, formulas.ncp(ncp), positive, False),
        "pde": Case(pde, formulas.free_boundary(pde), positive, False),
        "p_matrix": Case(triangular, lambda x: triangular.M @ x + triangular.q, positive, False),
        "game": Case(
            game,
            lambda z: np.r_[game.A @ z[3:], -game.A.T @ z[:3]],
            formulas.simplices([3, 4], [1, 1]),
            False,
        ),
        "cournot": Case(market, cournot, positive, False),
        "traffic": Case(roads, traffic, trips, False),
    }


def expected_refusal(method, problem):
    if method in EQUATION_ONLY and isinstance(problem, VariationalInequality):
        return "needs an equation"
    if method in SPECIALISTS and not isinstance(problem, SPECIALISTS[method][0]):
        return SPECIALISTS[method][1]
    if method in SAMPLING and problem.terms is None:
        return "needs the terms"
    if method == "newton" and isinstance(problem.domain, sets.Projection):
        return "needs a set that"
    if method in NEED_L and problem.lipschitz is None:
        return "needs the Lipschitz constant"
    is_game = isinstance(problem, problems.MatrixGame)
    return "needs a simplex" if method == "mirror_prox" and not is_game else None


@pytest.mark.parametrize("name", cases())
@pytest.mark.parametrize("method", NAMES)
def test_contract(method, name):
    problem, operator, project, easy = cases()[name]
    x0, easy = np.linspace(1, 2, problem.dimension), easy and method not in NOISY
    tol = 1e-2 if method in SUBLINEAR else 1e-7
    arguments = {"tol": tol, "max_iter": 20_000 if easy or method == "auto" else 300, "seed": 1}
    if reason := expected_refusal(method, problem):
        with pytest.raises(IncompatibleMethod, match=reason):
            solve(problem, x0, method, **arguments)
        return
    result = solve(problem, x0, method, **arguments, **OPTIONS.get(method, {}))
    x = result.x
    assert np.array_equal(x0, np.linspace(1, 2, problem.dimension))
    assert result.success or not (easy or method == "auto"), result
    if not (name == "traffic" and x.min() < 0):
        value = operator(x) if isinstance(problem, Equation) else x - project(x - operator(x))
        assert result.residual == pytest.approx(np.linalg.norm(value), rel=1e-6, abs=1e-11)
    if result.success:
        assert result.residual <= tol
        assert np.allclose(project(x), x, rtol=0, atol=1e-11)
    again = solve(problem, x0, method, **arguments, **OPTIONS.get(method, {}))
    assert (again.nit, again.nfev, again.x.tobytes()) == (result.nit, result.nfev, x.tobytes())


@pytest.mark.parametrize("method", sorted(NAMES.keys() - {*SPECIALISTS, *SAMPLING, "mirror_prox"}))
def test_evaluations_are_counted_at_the_oracle(method):
    calls = {"full": 0, "component": 0}
    M = formulas.random_monotone_matrix(np.random.default_rng(1), 5)

    def F(x):
        calls["full"] += 1
        return M @ x

    def component(x, i):
        calls["component"] += 1
        return M[i] @ x

    problem = Equation(F, lipschitz=3 * np.linalg.norm(M, 2), component=component)
    result = solve(problem, np.ones(5), method, tol=1e-3, max_iter=400, seed=0)
    assert result.nfev == pytest.approx(calls["full"] + calls["component"] / 5)
    assert (calls["component"] > 0) == (method in ("watchdog_max", "random_mini_eg"))


@pytest.mark.parametrize("method", NAMES)
def test_an_inclusion_is_solved_or_refused(method):
    # With g = 3‖x‖₁, the solution is planted: −H there is a subgradient. No step of length 1 would do.
    M = 7 * formulas.random_monotone_matrix(np.random.default_rng(0), 5, 0.5)
    solution, subgradient = np.array([1, -2, 0, 0, 0.5]), np.array([3, -3, 1, -2, 3])
    problem = Inclusion(
        lambda x: M @ (x - solution) - subgradient,
        lambda x, t: np.sign(x) * np.maximum(abs(x) - 3 * t, 0),
        np.linalg.norm(M, 2),
    )
    if method not in TAKE_PROX:
        with pytest.raises(IncompatibleMethod, match="inclusion"):
            solve(problem, np.zeros(5), method)
        return
    tol = 0.1 if method in SUBLINEAR else 1e-8
    result = solve(problem, np.zeros(5), method, tol)
    assert result.success
    assert np.allclose(result.x, solution, rtol=0, atol=tol)


def test_auto_does_not_cycle_where_eg_anderson_does():
    problem, x0 = cases()["ball"].problem, np.linspace(1, 2, 6)
    cycling = solve(problem, x0, "eg_anderson", max_iter=2000)
    assert cycling.residual > 1e-3
    assert cycling.info["anderson_steps"] > cycling.nit / 2
    assert solve(problem, x0, max_iter=100).success


@pytest.mark.parametrize("method", [*sorted(TAKE_PROX), "eg_anderson", "eg", "watchdog_max"])
def test_a_solution_of_the_inequality_is_not_passed_off_as_a_root(method):
    result = solve(Equation(lambda x: x + 1, sets.NonNegative(), 1.0), [3.0], method, max_iter=10_000, seed=0)
    assert not result.success
    assert "has a solution in its set" in result.message


@pytest.mark.parametrize(
    ("method", "option"),
    [("fbf", {"growth": 0.5}), ("fbf", {"theta": 1}), ("fast_ogda", {"alpha": 2}), ("flex", {"memory": 0})],
)
def test_options_outside_the_theory_are_refused(method, option):
    with pytest.raises(InputError, match=next(iter(option))):
        solve(problems.bilinear(2), None, method, **option)
