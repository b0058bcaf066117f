"""`solve`, with its defaults, on problems of everyday kinds whose solutions are known."""

import numpy as np
import pytest
import scipy.sparse
from everyday import KINDS, cones, degenerate, draw
from scipy.optimize import brentq
from scipy.special import softmax

from mini_eg import Inclusion, VariationalInequality, problems, sets, solve
from mini_eg.linalg import feasibility


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_a_sample_of_each_kind_is_solved(kind):
    for seed in range(5):
        case = draw(kind, seed)
        result = solve(case.problem, case.start, max_nfev=20_000)
        assert result.success and case.error(result.x) <= 1e-4, seed


@pytest.mark.parametrize("method", ["korpelevich", "fbf", "agraal", "eg_anderson"])
@pytest.mark.parametrize("kind", [degenerate, cones])
def test_plain_methods_meet_the_default_tolerance(kind, method):
    case = draw(kind, 0)
    result = solve(case.problem, case.start, method)
    assert result.success and case.error(result.x) <= 1e-4


def test_an_offset_does_not_make_a_wrong_start_look_like_noise():
    now = 1.7e9
    result = solve(lambda t: 1e-6 * np.tanh((t - now) / 60 - 1), [now])
    assert result.success and result.x[0] == pytest.approx(now + 60, abs=1e-2)


def test_a_game_with_a_tiny_probability():
    A, temperature = np.array([[1.0, 0.0], [2.0, 1.5]]), 0.05

    def H(z):
        return np.r_[A @ z[2:], -A.T @ z[:2]] + temperature * (1 + np.log(z))

    simplices = sets.Product((sets.Simplex(), 2), (sets.Simplex(), 2))
    with np.errstate(divide="ignore"):
        result = solve(VariationalInequality(H, simplices), np.full(4, 0.5), max_nfev=20_000)
    x, y = np.split(result.x, 2)
    replies = np.r_[softmax(-A @ y / temperature), softmax(A.T @ x / temperature)]
    assert result.success and result.x == pytest.approx(replies, rel=1e-4)


def test_an_empty_simplex_does_not_blur_a_tiny_probability_beside_it():
    simplices = sets.Product((sets.Simplex(), 2), (sets.Simplex(0), 1))
    assert simplices.nearby(np.array([2, 2e-20, 3])).tolist() == [1, 1e-20, 0]


def test_a_road_that_is_closed_by_a_tiny_capacity():
    flow = brentq(lambda f: 10 + 1.5 * (f / 1000) ** 4 - 12 - 1.8 * ((3000 - f) / 1500) ** 4, 0, 3000)
    result = solve(problems.TrafficEquilibrium(np.eye(3), [3], [3000], [10, 12, 15], [1000, 1500, 1e-6]))
    assert result.success and result.x == pytest.approx([flow, 3000 - flow, 0], abs=1e-2)


def test_a_game_whose_operator_vanishes_at_the_equilibrium():
    A, zero = np.array([[0, 1, -1], [-1, 0, 1], [1, -1, 0]]), np.zeros((3, 3))
    simplices = sets.Polyhedron(A_eq=np.kron(np.eye(2), np.ones(3)), b_eq=[1, 1], lower=0)
    result = solve(problems.AffineInequality(np.block([[zero, A], [-A.T, zero]]), np.zeros(6), simplices))
    assert result.success and result.x == pytest.approx(np.full(6, 1 / 3))


@pytest.mark.parametrize("start", [0, 1])
def test_an_answer_of_zero_is_cheap_to_check(start):
    rng = np.random.default_rng(0)
    A, b = rng.normal(size=(50, 400)), rng.normal(size=50)
    penalty = 2 * np.abs(A.T @ b).max()
    problem = Inclusion(
        lambda x: A.T @ (A @ x - b), lambda x, t: np.sign(x) * np.maximum(np.abs(x) - t * penalty, 0)
    )
    result = solve(problem, np.full(400, start))
    assert result.success and not result.x.any() and result.nfev < 100


@pytest.mark.parametrize("kind", ["eq", "ub"])
def test_a_row_of_zeros_may_have_a_rounding_error_on_its_right(kind):
    rows = {f"A_{kind}": [[0, 0, 0], [-1, -1, -1]], f"b_{kind}": [0.3 - 0.1 - 0.2, -1]}
    result = solve(problems.AffineInequality(np.eye(3), [1, 0, 0], sets.Polyhedron(**rows, lower=0)))
    assert result.success and result.x == pytest.approx([0, 0.5, 0.5])


def test_the_answer_to_a_small_program_takes_at_most_one_projection(monkeypatch):
    rng = np.random.default_rng(0)
    A, x, multipliers = rng.normal(size=(20, 40)), rng.normal(size=40), rng.random(20) * (np.arange(20) < 10)
    domain, projected = sets.Polyhedron(A, A @ x + (multipliers == 0)), []
    nearest = domain.nearest
    monkeypatch.setattr(domain, "nearest", lambda point: projected.append(point) or nearest(point))
    result = solve(problems.AffineInequality(np.eye(40), -x - A.T @ multipliers, domain))
    assert result.success and result.x == pytest.approx(x) and len(projected) <= 1


def test_the_search_for_a_ray_has_a_budget_while_the_solve_goes_on(monkeypatch):
    n, by_simplex, budgets = 5000, feasibility.by_simplex, []

    def watched(cost, rows, seconds, pivots):
        budgets.append(pivots)
        return by_simplex(cost, rows, seconds, pivots)

    monkeypatch.setattr(feasibility, "by_simplex", watched)
    M = scipy.sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(n, n))
    problem = problems.LinearComplementarity(M, np.sin(np.arange(n) / 200) / 1e4)
    assert solve(problem).success
    assert budgets and max(budgets) < n
