"""Each stated guarantee, on seeded random monotone problems and on the exact cases."""

from itertools import pairwise

import formulas
import numpy as np
import pytest
from numpy.linalg import norm
from scipy.sparse.linalg import LinearOperator, eigsh

from mini_eg import Equation, VariationalInequality, problems, sets, solve
from mini_eg.methods.anchored import EAGV
from mini_eg.methods.contraction import farthest_half_space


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


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("beta", [0.1, 0.5, 0.999])
@pytest.mark.parametrize("method", ["eg", "greedy_mini_eg", "random_mini_eg", "watchdog_max"])
def test_one_step_guarantee(method, beta, seed):
    problem, F, root, asked = monotone(seed)
    probes, following = [], []

    def note(state):
        probes.append(state.x)
        following.append(len(asked))

    x = np.random.default_rng(seed).uniform(0, 5, 8)
    solve(problem, x, method, 1e-6, 40, seed=seed, beta=beta, callback=note)
    assert len(probes) > 5
    for y, position in zip(probes, following[:-1], strict=False):
        new, i = asked[position], np.abs(x - y).argmax()
        if method == "eg":
            progress = norm(F(x)) ** 2 / problem.lipschitz
        else:
            assert np.count_nonzero(x - y) <= 1
            progress = F(x)[i] ** 2 / problem.coordinate_lipschitz[i]
        gain = (beta * (1 - beta) * progress / norm(F(y))) ** 2
        assert norm(new - root) ** 2 <= norm(x - root) ** 2 - gain + 1e-12
        x = new


@pytest.mark.parametrize("scale", [1e-4, 1, 1e4])
@pytest.mark.parametrize("method", ["greedy_mini_eg", "random_mini_eg", "watchdog_max", "block_mini_eg"])
def test_estimated_constants_find_the_root_at_any_scale(method, scale):
    _, F, root, _ = monotone(0)
    result = solve(lambda x: scale * F(x), np.full(8, 5.0), method, 1e-9 * scale, 20_000, seed=0)
    assert result.success
    assert np.allclose(result.x, root, atol=1e-7)


@pytest.mark.parametrize("size", [1, 3, 8])
def test_block_guarantee(size):
    problem, F, root, asked = monotone(size)
    marks = []
    x = np.full(8, 4.0)
    solve(problem, x, "block_mini_eg", 1e-6, 30, callback=lambda _: marks.append(len(asked)), block_size=size)
    for mark in marks[:-1]:
        y, new = asked[mark - 1], asked[mark]
        assert np.count_nonzero(x - y) == size
        gain = (0.1 * (x - y) @ F(x) / norm(F(y))) ** 2
        assert norm(new - root) ** 2 <= norm(x - root) ** 2 - gain + 1e-12
        x = new


def test_double_mini_eg_updates_few_coordinates_until_it_stalls():
    problem, _, root, asked = monotone(0)
    marks = []
    options = {"block_size": 2, "update_size": 2, "callback": lambda _: marks.append(len(asked))}
    result = solve(problem, np.full(8, 4.0), "double_mini_eg", **options)
    assert all(np.count_nonzero(asked[a] - asked[b]) <= 2 for a, b in pairwise(marks[:20]))
    assert np.allclose(result.x, root, atol=1e-6)
    rotation = solve(problems.bilinear(4), np.ones(8), "double_mini_eg", block_size=1, update_size=1)
    assert rotation.success
    assert rotation.info["update_size"] > 1


@pytest.mark.parametrize("reset", ["rescan", "adopt"])
def test_watchdog_pays_for_a_full_evaluation_only_on_a_rescan(reset):
    problem = monotone(0)[0]
    result = solve(problem, np.full(8, 3.0), "watchdog_max", 0, 200, seed=0, beta=0.5, reset=reset)
    assert result.info["resets"] > 0
    assert result.nfev == 1 + 200 * (1 + 2 / 8) + result.info["resets"] * (reset == "rescan")


def test_sampling_follows_the_constants_to_the_power_gamma():
    drawn = []
    problem = Equation(
        np.ones_like, coordinate_lipschitz=[1, 2, 3], component=lambda x, i: drawn.append(i) or 1
    )
    solve(problem, None, "random_mini_eg", max_iter=5000, seed=0, gamma=2)
    assert np.bincount(drawn) / 5000 == pytest.approx(np.array([1, 4, 9]) / 14, abs=0.02)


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


def test_eg_plus_best_residual_falls_as_one_over_k():
    trace = solve(problems.comonotone(-0.1), [1, 1], "eg_plus", 0, 300, trace=True).trace
    assert np.all(np.minimum.accumulate(trace["residual"] ** 2) * (trace["nit"] + 1) <= 2 * 2 / (1 / 4 - 0.2))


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


@pytest.mark.parametrize("seed", range(3))
def test_line_searched_extragradient_approaches_every_solution(seed):
    _, F, root, _ = monotone(seed)
    z = iterates(VariationalInequality(F, sets.Box(0, 3)), np.full(8, 3.0), "korpelevich", 30, step=10.0)
    assert np.all(np.diff(norm(z - root, axis=1)) < 0)


def test_anderson_with_full_memory_solves_a_linear_system_as_gmres_does():
    rng = np.random.default_rng(0)
    M, q = formulas.random_monotone_matrix(rng, 8), rng.standard_normal(8)
    result = solve(problems.LinearEquation(M, q), None, "anderson", memory=20)
    assert result.nit <= 10
    assert np.allclose(result.x, np.linalg.solve(M, -q))


def test_ipa_l_picks_the_farthest_half_space():
    problem = problems.p_matrix_lcp(10, seed=3)
    M, q, t, x = problem.M, problem.q, 0.7 / problem.lipschitz, np.random.default_rng(0).uniform(0, 30, 10)
    ours, planes = iterates(problem, x, "ipa_l", 60), []
    for expected in ours[1:]:
        y = np.maximum(x - t * (M @ x + q), 0)
        d = (x - y) - t * M @ (x - y)
        planes.append((d / norm(d), y))
        distances = [normal @ (x - point) for normal, point in planes]
        x = x - max(distances) * planes[np.argmax(distances)][0]
        assert np.allclose(x, expected)

    # An old half-space whose bound is stale is measured again, and wins.
    assert farthest_half_space(np.eye(2), np.zeros(2), np.array([9.0, 1.0]), 1, np.array([3.0, 1.0])) == (
        0,
        3.0,
    )


@pytest.mark.parametrize(("measurements", "at_most"), [(512, -0.5), (768, -0.3), (1024, -0.1)])
def test_the_sensing_operator_is_not_monotone_beside_its_solution(measurements, at_most):
    problem = problems.sensing(2048, measurements, 8, seed=0)
    A, solution = problem.A, solve(problem).x
    is_active = solution > 1e-9

    def hessian(d):
        gradient = A.T @ (A @ np.subtract(*np.split(d, 2)))
        return np.r_[gradient, -gradient]

    def symmetric_part(d):
        """Twice that of the Jacobian, whose rows are the Hessian's where z > 0, and else the identity's."""
        return np.where(is_active, hessian(d), 2 * d) + hessian(np.where(is_active, d, 0))

    worst = eigsh(LinearOperator((4096, 4096), symmetric_part), 1, which="SA", v0=1.0 * is_active, tol=1e-3)
    step = 1e-6 * worst[1][:, 0]
    # Both points lie inside the set.
    z = solution + 1e-6
    assert (problem(z + step) - problem(z)) @ step / (step @ step) < at_most
