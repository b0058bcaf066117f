"""How `auto` and `newton` solve on polyhedra without projecting."""

import math

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg

from mini_eg import VariationalInequality, sets, solve
from mini_eg.problems import AffineInequality
from mini_eg.sets import Polyhedron


@pytest.fixture
def no_projections(monkeypatch):
    monkeypatch.setattr(Polyhedron, "nearest", lambda *_: pytest.fail("It projected."))


def planted_program(n, curvature, seed=0):
    """A degenerate program in mixed units, with its optimal value."""
    rng, m = np.random.default_rng(seed), n // 2
    A = scipy.sparse.random_array((m, n), density=4 / m, rng=rng, data_sampler=rng.standard_normal).tocsr()
    x, y = rng.random(n) * (rng.random(n) < 0.4), rng.random(m) * (rng.random(m) < 0.6)
    P = scipy.sparse.diags_array(curvature * (rng.random(n) < 0.2))
    q = rng.random(n) * (x == 0) * (rng.random(n) < 0.8) - P @ x - A.T @ y
    b, k = A @ x + rng.random(m) * (y == 0) * (np.arange(m) >= m // 2), m // 2
    D, rows = scipy.sparse.diags_array(10 ** rng.uniform(-2, 2, n)), 10 ** rng.uniform(-2, 2, m)
    A, b = (scipy.sparse.diags_array(rows) @ A @ D).tocsr(), rows * b
    domain = Polyhedron(A[k:], b[k:], A[:k], b[:k], lower=0)
    return AffineInequality(D @ P @ D, D @ q, domain), x @ (P @ x) / 2 + q @ x


@pytest.mark.parametrize("curvature", [0.0, 1.0])
@pytest.mark.parametrize("tol", [None, 1e-7])
def test_a_library_proposes_the_solution_of_a_program_and_that_is_recorded(curvature, tol, no_projections):
    problem, optimum = planted_program(800, curvature)
    result = solve(problem, tol=tol)
    assert result.success
    assert result.info["library_solves"] >= 1
    assert result.x @ (problem.M @ result.x) / 2 + problem.q @ result.x == pytest.approx(optimum, rel=1e-8)
    y, domain = result.info["multipliers"], problem.domain
    forces = domain.A_eq.T @ y["eq"] + domain.A_ub.T @ y["ub"] - y["lower"]
    assert problem(result.x) + forces == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("options", [{"method": "newton"}, {"second_order": False}])
def test_no_library_is_asked_by_newton_or_without_second_order(options):
    result = solve(AffineInequality(np.zeros((2, 2)), [-1, -2], Polyhedron([1, 1], 1, lower=0)), **options)
    assert result.success
    assert result.info["library_solves"] == 0


def test_only_the_operator_is_differenced_and_not_the_rows(no_projections):
    costs, domain = np.linspace(0, 1, 1500), Polyhedron(A_eq=np.ones(1500), b_eq=100, lower=0)
    result = solve(VariationalInequality(lambda x: costs + np.log1p(x), domain), method="newton")
    assert result.success
    assert result.x == pytest.approx(np.maximum(np.expm1(-result.info["multipliers"]["eq"] - costs), 0))
    assert result.nfev < 1500


@pytest.mark.parametrize("off", [math.inf, 1e20, 1e30, np.finfo(float).max])
def test_rows_that_are_switched_off_change_nothing(off):
    problem, optimum = planted_program(100, 0.0)
    c, more = problem.domain, np.random.default_rng(1).standard_normal((5, 100))
    domain = Polyhedron(np.r_[more, c.A_ub.toarray()], np.r_[[off] * 5, c.b_ub], c.A_eq, c.b_eq, lower=0)
    result = solve(AffineInequality(problem.M, problem.q, domain))
    assert result.success
    assert problem.q @ result.x == pytest.approx(optimum, rel=1e-8)
    assert result.info["multipliers"]["ub"].shape == (30,)
    assert not result.info["multipliers"]["ub"][:5].any()


def test_variables_that_are_fixed_and_no_other_bounds():
    n = 300
    steps = scipy.sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n))
    bound = np.r_[0, np.full(n - 1, np.inf)]
    domain = Polyhedron(A_eq=steps, b_eq=np.ones(n - 1), lower=-bound, upper=bound)
    result = solve(AffineInequality(scipy.sparse.eye_array(n), np.zeros(n), domain), method="newton")
    assert result.success
    assert result.x == pytest.approx(np.arange(n))


@pytest.mark.parametrize("method", ["auto", "newton"])
@pytest.mark.parametrize("M", [np.zeros((2, 2)), [[1, -1], [-1, 1]]])
@pytest.mark.parametrize("domain", [Polyhedron([1, -1], 1, lower=0), sets.NonNegative()])
def test_an_unbounded_program_is_not_called_infeasible(domain, M, method):
    problem = AffineInequality(M, [-1, 0], domain)
    result = solve(problem, method=method)
    assert "unbounded" in result.message
    assert "infeasible" not in result.message
    far = 1e6 * result.info["ray"]
    assert domain.project(far) == pytest.approx(far)
    assert far @ (problem.M @ far) / 2 + problem.q @ far < -1e5


@pytest.mark.parametrize("tol", [None, 1e-9])
def test_an_operator_that_is_defined_only_within_the_rows(tol):
    def H(x):
        return x - [1, 0, 0.3] + (math.log(x.sum()) if abs(x.sum() - 1) < 1e-9 else math.nan)

    domain = Polyhedron(A_eq=[1, 1, 1], b_eq=1, lower=0)
    result = solve(VariationalInequality(H, domain), tol=tol, patience=100)
    assert result.success
    assert result.x == pytest.approx([0.85, 0, 0.15])
