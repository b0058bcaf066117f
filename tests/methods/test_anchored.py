import numpy as np
import pytest
from methods.guarantees import iterates
from numpy.linalg import norm

from mini_eg import problems, solve
from mini_eg.methods.anchored import EAGV


def test_feg_attains_its_bound_in_the_exact_case():
    z = iterates(problems.LinearEquation([[0, 3], [-3, 0]]), [1, 0], "feg", 42)
    for j in range(11):
        assert z[4 * j + 2] == pytest.approx([0, 1 / (2 * j + 1)], abs=1e-13)
        assert norm(3 * z[4 * j + 2]) ** 2 == pytest.approx(4 * 9 / (4 * j + 2) ** 2)


@pytest.mark.parametrize("rho", [-0.45, -1 / 3, 0.0, 0.4])
def test_feg_bound_and_potential(rho):
    problem = problems.comonotone(rho)
    z = iterates(problem, [1, 1], "feg", 200, rho=rho)
    k, Fz = np.arange(len(z)), z @ problem.M.T
    squares = (Fz**2).sum(axis=1)
    assert np.all(squares[1:] <= (1 + 1e-9) * 8 / ((1 + 2 * rho) * k[1:]) ** 2)
    potential = (k**2 / 2 * (1 + 2 * rho) - k * rho) * squares - k * (Fz * (z[0] - z)).sum(axis=1)
    assert np.all(np.diff(potential) <= 1e-10)


@pytest.mark.parametrize("method", ["eg_plus", "eag_c", "eag_v"])
def test_the_others_diverge_where_feg_converges(method):
    assert solve(problems.comonotone(), [1, 1], method, max_iter=200).residual > 10


@pytest.mark.parametrize("seed", range(3))
def test_bounds_on_monotone_problems(seed):
    problem, z0 = problems.bilinear(10, 100, seed), np.random.default_rng(seed).standard_normal(20)
    k, D2 = np.arange(1, 501), z0 @ z0

    def squares(method):
        return solve(problem, z0, method, 0, 500, trace=True).trace["residual"][1:] ** 2

    assert np.all(squares("feg") <= 4 * D2 / k**2)
    assert np.all(squares("eag_c") <= 260 * D2 / (k + 1) ** 2)
    assert np.all(squares("eag_v") <= 27 * D2 / ((k + 1) * (k + 2)))


def test_eag_v_steps_tend_to_their_limit():

    steps = EAGV.step_sizes(2.0)
    assert [next(steps) for _ in range(20_000)][-1] == pytest.approx(0.4365 / 2, abs=5e-5)


@pytest.mark.parametrize(("rho", "L"), [(0.0, 1.0), (-1 / 3, 1.0), (-0.05, 5.0)])
def test_feg_a_bound_without_constants(rho, L):
    M = problems.comonotone(rho, L).M
    trace = solve(lambda z: M @ z, [1, 1], "feg_a", 0, 300, trace=True, step=3.0, eta=3.0).trace
    k = trace["nit"][1:]
    assert k.size == 300
    assert np.all(trace["residual"][1:] ** 2 <= 8 / (((k - 1) * 0.9 + 1) * (0.9 / L + 2 * rho)) ** 2)


def test_s_feg_needs_the_variance_to_fall():
    def mean_squares(**noise):
        runs = [
            solve(problems.bilinear(5, 100), np.ones(10), "s_feg", 0, 400, seed=s, trace=True, **noise)
            for s in range(40)
        ]
        return np.mean([run.trace["residual"][1:] ** 2 for run in runs], axis=0)

    assert np.all(mean_squares(epsilon=0.05) <= 40 / np.arange(1, 401) ** 2 + 0.05)
    constant = mean_squares(variance=0.05 / 6)
    assert constant[-20:].mean() > 2 * constant[80:100].mean()
