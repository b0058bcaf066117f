"""The phases of `auto` beyond Anderson's, against independent solvers and planted solutions."""

import itertools
import tracemalloc

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import approx_fprime, linprog

from mini_eg import Equation, Inclusion, VariationalInequality, problems, sets, solve
from mini_eg.problems import AffineInequality, LinearComplementarity


def program(seed, rows=40, columns=60):
    """min cᵀx with Ax ≥ b and x ≥ 0, with rows, columns and costs in very different units."""
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((rows, columns)) * (rng.random((rows, columns)) < 0.15)
    b, c = A @ rng.random(columns) - rng.random(rows), rng.random(rows) @ A + rng.random(columns)
    optimum = 1e4 * linprog(c, -A, -b).fun
    r, s = 10 ** rng.uniform(-3, 3, rows), 10 ** rng.uniform(-3, 3, columns)
    return scipy.sparse.csr_array(r[:, None] * A * s), r * b, 1e4 * s * c, optimum


@pytest.mark.parametrize("method", ["auto", "newton"])
@pytest.mark.parametrize("seed", range(4))
def test_badly_scaled_linear_programs(seed, method):
    A, b, c, optimum = program(seed)
    M, q = scipy.sparse.block_array([[None, -A.T], [A, None]], format="csr"), np.r_[c, -b]
    black_box = VariationalInequality(lambda z: M @ z + q, sets.NonNegative(), dimension=q.size)
    for problem in (LinearComplementarity(M, q), LinearComplementarity(M.toarray(), q), black_box):
        result = solve(problem, method=method)
        assert result.success, result
        assert result.info["factorisations"] <= 50
        assert c @ result.x[: c.size] == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_a_program_whose_rows_have_units_of_their_own(seed):
    A, b, c, optimum = program(seed)
    M, q = scipy.sparse.block_array([[None, -A.T], [A, None]], format="csr"), np.r_[c, -b]
    units = 10 ** np.random.default_rng(seed).uniform(-3, 3, q.size)
    result = solve(LinearComplementarity(scipy.sparse.diags_array(units) @ M, units * q))
    assert result.success
    assert c @ result.x[: c.size] == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("method", ["auto", "newton"])
def test_a_planted_solution_in_friction_cones(method):
    rng = np.random.default_rng(0)
    slopes, angles = rng.uniform(0.2, 1, 30), rng.uniform(0, 6, 30)
    around = np.column_stack((np.cos(angles), np.sin(angles)))
    x, velocity = np.column_stack((np.ones(30), slopes[:, None] * around)), np.column_stack((slopes, -around))
    x[:10], x[10:20, 1:], velocity[10:20] = 0, x[10:20, 1:] / 2, 0
    velocity[:10, 0] += 1
    B = rng.standard_normal((90, 90)) * np.geomspace(1, 1e-3, 90)
    M = B @ B.T
    cones = sets.Product(*((sets.SecondOrderCone(slope), 3) for slope in slopes))
    result = solve(AffineInequality(M, velocity.ravel() - M @ x.ravel(), cones), method=method)
    assert result.success
    assert result.info["factorisations"] <= 40
    assert result.x == pytest.approx(x.ravel(), abs=1e-3)


@pytest.mark.parametrize("scale", [1, 1e-10, 1e10])
def test_a_polyhedron_is_lifted_and_its_multipliers_reported(scale, monkeypatch):
    rng = np.random.default_rng(0)
    A, b, c = rng.standard_normal((15, 20)), rng.random(15), rng.standard_normal(20)
    rows = {"A_ub": A, "b_ub": b, "A_eq": np.ones((1, 20)), "b_eq": [0.0]}
    right, domain = linprog(c, **rows, bounds=(-1, 1)), sets.Polyhedron(**rows, lower=-1, upper=1)
    projections, nearest = [], domain.nearest
    monkeypatch.setattr(domain, "nearest", lambda x: projections.append(x) or nearest(x))
    problem = VariationalInequality(lambda x: scale * c, domain)
    result = solve(problem, np.zeros(20))
    assert len(projections) <= 20
    for found in (result, solve(problem, result.x)):
        assert found.success
        assert found.x == pytest.approx(right.x, abs=1e-7)
        multipliers = {name: values / scale for name, values in found.info["multipliers"].items()}
        assert multipliers["ub"] == pytest.approx(-right.ineqlin.marginals, abs=1e-6)
        assert multipliers["eq"] == pytest.approx(-right.eqlin.marginals, abs=1e-6)
        assert multipliers["lower"] == pytest.approx(right.lower.marginals, abs=1e-6)
        assert multipliers["upper"] == pytest.approx(-right.upper.marginals, abs=1e-6)


@pytest.mark.parametrize(
    "problem",
    [
        problems.fractional(5),
        problems.planted_ncp(5),
        problems.FreeBoundary(9, 0.5),
        problems.cournot(5),
        problems.grid_traffic(3),
        problems.matrix_game(3, 4),
        problems.MatrixGame(np.arange(40.0)[None], "rows"),
        problems.TrafficEquilibrium(scipy.sparse.eye_array(2), [2], [1], [1, 2], [1, 1], [1, 2], [2, 3]),
    ],
)
def test_built_in_jacobians(problem):
    x = np.linspace(0.2, 0.5, problem.dimension)
    jacobian = scipy.sparse.csr_array(problem.compute_jacobian(x)).toarray()
    assert jacobian == pytest.approx(approx_fprime(x, problem, 1e-7), rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_matrix, None])
def test_a_jacobian_spares_the_differences_which_are_counted(form):
    M, calls = problems.badly_scaled(30).M, []
    jacobian = form and (lambda x: form(M + np.diag(3 * x**2)))
    problem = Equation(lambda x: calls.append(x) or M @ (x - 1) + x**3 - 1, jacobian=jacobian, dimension=30)
    result = solve(problem, method="newton")
    assert result.x == pytest.approx(1)
    assert result.nfev == len(calls)
    assert (result.nfev < 5 * result.info["factorisations"]) == (form is not None)


def test_a_wrong_jacobian_is_reported_and_not_used():
    M = problems.badly_scaled(30).M
    for method in ("auto", "newton"):
        result = solve(Equation(lambda x: M @ (x - 1), jacobian=M.T), method=method)
        assert result.success
        assert "Jacobian disagrees" in result.message


def peak_bytes(problem, **options):
    tracemalloc.start()
    result = solve(problem, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.success
    return peak


def test_large_problems_stay_sparse():
    n = 20_000
    M = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n), format="csr")
    q = np.full(n, -1e-6)
    solve(problems.LinearEquation(M[:200, :200], q[:200]), method="newton")
    assert peak_bytes(problems.LinearEquation(M, q)) < 400 * 8 * n
    assert peak_bytes(Equation(lambda x: M @ x + 1e-9 * np.tanh(x) + q, dimension=n)) < 400 * 8 * n


@pytest.mark.parametrize("black_box", [False, True])
def test_mixed_units_with_no_factorisation(black_box):
    rng = np.random.default_rng(0)
    S, units = rng.standard_normal((300, 300)) / 25, rng.permutation(np.geomspace(1e-3, 1e3, 300))
    M = units[:, None] * (np.eye(300) + S - S.T) * units
    problem = problems.LinearEquation(M, -M @ (1 / units))
    result = solve(Equation(problem, dimension=300) if black_box else problem, second_order=False)
    assert result.nfev < 1500
    assert result.x * units == pytest.approx(1, abs=1e-5)


def test_halpern_takes_over_on_a_rotation_that_is_too_wide_for_the_memory(monkeypatch):
    rng = np.random.default_rng(0)
    Q = np.linalg.qr(rng.standard_normal((64, 64))).Q
    B = (Q * np.geomspace(1 / 300, 1, 64)) @ Q.T
    problem = problems.LinearEquation(np.block([[0 * B, B], [-B, 0 * B]]))
    x0, options = rng.standard_normal(128), {"tol": 1e-6, "second_order": False, "max_memory": 10}
    result = solve(problem, x0, **options)
    assert result.success
    monkeypatch.setattr("mini_eg.methods.auto.first_order.FirstOrder.halpern", lambda *_: iter(()))
    assert not solve(problem, x0, max_nfev=2 * result.nfev, **options).success


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_each_block_of_a_product_gets_its_own_scale(unit):
    rng = np.random.default_rng(0)
    S, y = rng.standard_normal((400, 400)) / 30, np.r_[rng.standard_normal(200), rng.uniform(0.5, 1, 200)]
    units = np.repeat([1, unit], 200)
    M = (np.eye(400) + S - S.T) / units / units[:, None]
    domain = sets.Product((sets.Ball(0, 100), 200), (sets.Simplex(unit * y[200:].sum()), 200))
    result = solve(AffineInequality(M, -M @ (units * y), domain), second_order=False)
    assert result.nfev < 800
    assert result.x / units == pytest.approx(y, abs=1e-5)


def test_no_factorisation_is_begun_that_would_overrun_the_time_limit():
    n = 20_000
    S = scipy.sparse.random_array((n, n), density=3 / n, rng=0)
    problem = problems.LinearEquation(S - S.T + 1e-6 * scipy.sparse.eye_array(n), np.ones(n))
    result = solve(problem, method="newton", time_limit=30)
    assert result.info["factorisations"] == 0
    assert "time_limit" in result.message


def test_a_jacobian_that_the_budget_cannot_pay_for_is_not_begun():
    M, calls = problems.badly_scaled(300).M, []
    solve(Equation(lambda x: calls.append(x) or M @ (x - 1), dimension=300), max_nfev=330)
    assert not any(np.count_nonzero(a != b) == 2 for a, b in itertools.pairwise(calls))


@pytest.mark.parametrize("scale", [1, 1e-10, 1e10])
def test_an_inclusion(scale):
    c = np.array([3, -2, 0.5])
    problem = Inclusion(lambda x: scale * (x - c), lambda x, t: x - np.clip(x, -scale * t, scale * t))
    result = solve(problem, np.zeros(3))
    assert result.success
    assert result.x == pytest.approx([2, -1, 0], abs=1e-6)
