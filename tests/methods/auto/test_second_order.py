"""The phases of `auto` beyond Anderson's, against independent solvers and planted solutions."""

import tracemalloc

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import linprog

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


def test_no_factorisation_is_begun_that_would_overrun_the_time_limit():
    n = 20_000
    S = scipy.sparse.random_array((n, n), density=3 / n, rng=0)
    problem = problems.LinearEquation(S - S.T + 1e-6 * scipy.sparse.eye_array(n), np.ones(n))
    result = solve(problem, method="newton", time_limit=30)
    assert result.info["factorisations"] == 0
    assert "time_limit" in result.message


@pytest.mark.parametrize("scale", [1, 1e-10, 1e10])
def test_an_inclusion(scale):
    c = np.array([3, -2, 0.5])
    problem = Inclusion(lambda x: scale * (x - c), lambda x, t: x - np.clip(x, -scale * t, scale * t))
    result = solve(problem, np.zeros(3))
    assert result.success
    assert result.x == pytest.approx([2, -1, 0], abs=1e-6)
