"""The rule for success, on points whose distance from the solution is known."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import spsolve

from mini_eg import Equation, Inclusion, Method, VariationalInequality, problems, sets, solve
from mini_eg.termination.rule import Rows, judge
from mini_eg.termination.tuning import DEVIATIONS, ROUNDINGS

EPSILON = np.finfo(float).eps


@dataclass(frozen=True, eq=False)
class Offer(Method):
    """Proposes one point and ends, so that the rule alone decides."""

    point: tuple
    multipliers: tuple | None = None
    takes_prox = True

    def finds_multipliers(self, problem):
        return self.multipliers is not None

    def steps(self, oracle, x):
        yield x, 1.0
        multipliers = None if self.multipliers is None else np.array(self.multipliers, float)
        oracle.propose(np.array(self.point, float), None, multipliers)


def passes(problem, point, multipliers=None, start=None, **options):
    """Whether this point is accepted, and not some other that is far from it."""
    result = solve(problem, point if start is None else start, Offer(point, multipliers), **options)
    return result.success and np.allclose(result.x, point, rtol=1e-6, atol=1e-12)


def test_each_row_is_held_to_its_own_terms():
    terms = np.array([1e3, 1e-12])
    assert judge(Rows(1e-9, left=9e-13 * terms, terms=terms), 1e-6).passes
    verdict = judge(Rows(1e-9, left=np.array([0, 1e-17]), terms=terms), 1e-6)
    assert not verdict.passes and verdict.errors == pytest.approx([0, 1e-5])


@pytest.mark.parametrize("precision", [EPSILON, np.finfo("f4").eps])
@pytest.mark.parametrize(("roundings", "is_explained"), [(8, True), (128, False)])
def test_rounding_explains_a_few_errors_and_no_more(precision, roundings, is_explained):
    terms = np.array([1e12])
    left = roundings * float(precision) * terms
    assert judge(Rows(left[0], float(precision), left=left, terms=terms), 1e-6).passes == is_explained


@pytest.mark.parametrize("domain", [None, sets.NonNegative(), sets.Ball(0, 9)])
def test_the_rounding_floor_of_a_whole_solve(domain):
    problem = VariationalInequality(lambda x: 1e12 * (x - 1), domain)
    assert passes(problem, [1 + 4 * EPSILON])
    result = solve(problem, [1 + 400 * EPSILON], max_iter=0)
    assert not result.success or abs(result.x[0] - 1) <= 32 * EPSILON


def test_the_rounding_floor_of_a_projection():
    problem = VariationalInequality(lambda x: 1e-3 * (x - [7e11, 3e11]), sets.Simplex(1e12))
    for error, is_explained in ((1e-3, True), (100, False)):
        assert solve(problem, [7e11 + error, 3e11 - error], max_iter=0).success == is_explained


@pytest.mark.parametrize("unit", [1e-10, 1])
@pytest.mark.parametrize("far", [1e9, 1e17])
def test_a_point_far_out_on_a_ray(unit, far):
    problem = problems.LinearEquation(unit * np.array([[1, -1], [-1, 1]]), [-unit, 0])
    assert not passes(problem, [far, far], start=[0, 0])


def test_a_variable_in_small_units_excuses_no_row_that_it_is_in():
    units = np.array([1e9, 1e9, 1e-9])
    M = np.array([[1, 0, 0], [0, 1, 1], [0, -1, 1]])
    problem = Equation(lambda x: M @ (x / units - 1) / units)
    result = solve(problem, units * [1, 1.01, 1.01], max_iter=0)
    assert not result.success


def test_neither_curvature_nor_a_jump_is_taken_for_rounding():
    assert not solve(lambda x: (x - 1e6) ** 3 + (x - 1e6), [1e6 + 0.01], max_iter=0).success
    assert not passes(lambda x: np.sign(x - 1) + 0.5, [1.0 + 1e-9])
    assert not passes(lambda x: 1e-9 * np.tanh(1e9 * x - 50), [0.0])


@pytest.mark.parametrize("small", [1e-6, 1e-12, 1e-30])
def test_a_small_row_borrows_no_size(small):
    for F, right in [
        (lambda x: (x - 1) * [1, small], [1, 1]),
        (lambda x: x - [1, small], [1, small]),
        (lambda x: np.r_[x[0] - 1, small * (x[1] - x[0])], [1, 1]),
    ]:
        assert passes(F, right)
        for wrong in (0, 1.001 * right[1]):
            result = solve(F, [1, wrong], max_iter=0)
            assert not result.success or result.x == pytest.approx(right, rel=1e-6, abs=0)
        assert solve(F, [0, 0]).x == pytest.approx(right, rel=1e-5, abs=0)


@pytest.mark.parametrize("cost", [1e3, 1e15, 1e20])
@pytest.mark.parametrize(
    "domain",
    [sets.NonNegative(), sets.Simplex(), lambda x: np.maximum(x, 0), sets.Product((sets.Simplex(), 3))],
)
def test_what_the_set_holds_back_excuses_nothing(domain, cost):
    problem = VariationalInequality(lambda x: 1e-10 * (x - [0.7, 0.3, -cost]), domain)
    assert passes(problem, [0.7, 0.3, 0])
    assert not passes(problem, [0.6999, 0.3001, 0])


def test_a_common_toll_excuses_nothing():
    problem = VariationalInequality(lambda x: 1e-12 * (x - [0.7, 0.3] + 1e7), sets.Simplex())
    assert passes(problem, [0.7, 0.3]) and not passes(problem, [0.6999, 0.3001])


def test_an_inclusion_with_a_huge_weight():
    weights = 1e-10 * np.array([1, 1e18])
    problem = Inclusion(
        lambda x: 1e-10 * (x - 3), lambda x, t: np.sign(x) * np.maximum(np.abs(x) - t * weights, 0)
    )
    assert passes(problem, [2, 0]) and not passes(problem, [2.001, 0])


def test_strays_are_put_on_zero_and_on_bounds():
    problem = VariationalInequality(lambda x: x - [1, 0, 1, 9], sets.Box([-5, -5, 2, 0], 3))
    result = solve(problem, [1, 1, 3, 0], Offer([1, 1e-11, 2 + 1e-11, 3 - 1e-11]))
    assert result.success and result.x.tolist() == [1, 0, 2, 3]


def test_the_origin_on_the_edge_of_a_ball():
    center = np.array([0.3, -1.7, 0.9])
    assert passes(
        VariationalInequality(lambda x: x + center, sets.Ball(center, math.hypot(*center))), [0] * 3
    )


def test_multipliers_are_judged_without_a_projection(monkeypatch):
    # Both constraints are in small units. The first is active, with the multiplier 0.5 in plain ones.
    domain = sets.Polyhedron(1e-10 * np.array([[1, 1], [1, 0]]), [1e-10, 5e-10])
    problem = problems.AffineInequality(np.eye(2), [-1, -1], domain)
    with monkeypatch.context() as patch:
        patch.setattr(domain, "nearest", lambda x: pytest.fail("The driver projected."))
        assert passes(problem, [0.5, 0.5], [5e9, 0], start=[7, 7])
    assert not passes(problem, [1, 1], [0, 0]), "infeasible"
    assert not passes(problem, [0.4, 0.4], [6e9, 0]), "a multiplier on a slack row"
    assert not passes(problem, [0.5, 0.5], [4e9, 0]), "the wrong multiplier"


def test_a_rounding_error_in_place_of_a_zero_on_the_right():
    for right_side, is_noise in ((-5e-17, True), (-1e-9, False)):
        M, q = [[1, 0, 0], [0, 0, 1], [0, -1, 0]], [-1, 1, right_side]
        problem = problems.AffineInequality(M, q, sets.Box([0, 0, -np.inf], np.inf))
        assert passes(problem, [1, 0, 0]) == is_noise


@pytest.mark.parametrize("method", ["auto", "agraal"])
def test_a_solution_that_decays(method):
    M = scipy.sparse.diags_array([-1.0, 3, -1], offsets=[-1, 0, 1], shape=(2000, 2000)).tocsr()
    source = np.eye(1, 2000, 700)[0]
    result = solve(lambda x: M @ x - source, np.zeros(2000), method, max_iter=1000)
    assert result.success and result.x == pytest.approx(spsolve(M, source), abs=1e-12)


def allowed_in_float32(jacobian, x):
    """The most that the rule can leave of each row of an operator in float32, from a start of 1."""
    epsilon, longest_probe = float(np.finfo("f4").eps), 1.5
    terms = longest_probe * np.abs(jacobian) @ np.abs(x)
    # The operator rounds its input and its result, and the rule measures that by differences of four values.
    own_error = 2 * epsilon
    share = Equation.relative_tol + ROUNDINGS * epsilon + DEVIATIONS * 2 * own_error + own_error
    # A row that cannot see a move of ε/1000 is taken to add x to a constant of the start's size.
    is_blind = np.abs(jacobian) @ np.spacing(np.abs(x).astype("f4")) > epsilon / 2000
    return share * terms + is_blind * longest_probe * ROUNDINGS * epsilon * np.abs(jacobian).sum(axis=1)


@pytest.mark.parametrize("method", ["auto", "agraal"])
def test_float32(method):
    rng = np.random.default_rng(0)
    A, b = rng.normal(size=(200, 200)), rng.normal(size=200).astype("f4")
    M = (A @ A.T / 200 + np.eye(200)).astype("f4")
    root, sizes = np.linalg.solve(M.astype(float), b), np.geomspace(1e-5, 1, 200).astype("f4")
    angles = np.arcsinh(sizes.astype(float))
    for F, jacobian, right in [
        (lambda x: M @ x.astype("f4") - b, M, root),
        (lambda x: M @ x.astype("f4") - b.astype(float), M, root),
        (lambda x: np.sinh(x.astype("f4")) - sizes, np.diag(np.cosh(angles)), angles),
    ]:
        result = solve(F, np.ones(200), method)
        assert result.success and result.nfev < 3000
        assert (np.abs(jacobian @ (result.x - right)) <= allowed_in_float32(jacobian, right)).all()
    assert "float32" in result.message


@pytest.mark.parametrize("tol", [None, 1e-3])
@pytest.mark.parametrize("method", ["auto", "eg"])
@pytest.mark.parametrize("precision", ["f8", "f4"])
def test_noise_above_the_tolerance_is_never_solved(method, tol, precision):
    rng = np.random.default_rng(0)
    problem = Equation(lambda x: (x - 1 + 1e-3 * rng.normal(size=2)).astype(precision), lipschitz=1)
    result = solve(problem, [3, 4], method, tol, max_iter=300)
    assert not result.success and "random" in result.message


def test_noise_just_above_a_number_as_tol_is_named_at_once():
    rng = np.random.default_rng(0)
    result = solve(lambda x: x - 1 + 1e-8 * rng.normal(size=3), np.zeros(3), tol=1e-8)
    assert not result.success and "random" in result.message and result.nfev < 100


@pytest.mark.parametrize("start", [10, 25])
def test_a_steep_start_excuses_no_noise(start):
    rng = np.random.default_rng(0)
    result = solve(lambda x: np.exp(x) - 2 + 1e-3 * rng.normal(size=1), [start], max_iter=3000)
    assert not result.success and "random" in result.message


@pytest.mark.parametrize(("noise", "tol"), [(1e-10, None), (1e-10, 1e-8), (1e-4, 1e-2)])
@pytest.mark.parametrize("method", ["auto", "eg"])
def test_noise_below_the_tolerance_is_harmless(method, noise, tol):
    rng = np.random.default_rng(0)
    problem = Equation(lambda x: x - 1 + noise * rng.normal(size=2), lipschitz=1)
    result = solve(problem, [3, 4], method, tol, max_iter=300)
    assert result.success and result.x == pytest.approx([1, 1], abs=2 * (tol or 1e-8))


@pytest.mark.parametrize("tol", [None, 1e-8])
def test_a_minibatch_that_gives_zero_is_no_root(tol):
    rng = np.random.default_rng(0)
    for _ in range(20):
        result = solve(lambda x: x * (rng.random() > 0.3), [3.0], "eg", tol, step=1e-3)
        assert not result.success and "random" in result.message


def test_sums_in_another_order_are_not_randomness():
    rng = np.random.default_rng(0)
    terms = rng.uniform(0, 1, (50, 3))
    for tol in (None, 1e-8):
        assert solve(lambda x: (x - rng.permutation(terms)).sum(axis=0), np.zeros(3), tol=tol).success


def test_a_callback_that_stops_the_search_for_more_digits_gets_the_last_point():
    seen = []

    def stop(state):
        seen.append(state.x)
        return state.nit >= 1764

    # On a ball there is no Newton's correction, which would end the search at once.
    problem = Equation(lambda x: [1, 0.01] * (x - 1000), sets.Ball(0, 1e4))
    result = solve(problem, [999.999] * 2, "fbf", callback=stop)
    assert result.success and result.nit == 1764 and result.x.tolist() == seen[-1].tolist()


@pytest.mark.parametrize(("unit", "root", "start"), [(1, 1, 3), (1e-6, 1, 3), (1, 1000, 999.999)])
def test_a_method_may_update_its_own_point_in_place(unit, root, start):
    def descend(in_place):
        class Descent(Method):
            def steps(self, oracle, x):
                x = x.copy()
                while True:
                    value = oracle(x)
                    yield x, oracle.residual(x, value)
                    x = np.subtract(x, 0.9 * value / unit, out=x if in_place else None)

        result = solve(lambda x: unit * (x - root) * [1, 0.01], [start] * 2, Descent)
        return result.status, result.nit, result.nfev, result.x.tolist()

    assert descend(in_place=True) == descend(in_place=False)


def test_a_refused_point_is_told_how_far_it_got():
    result = solve(Equation(lambda x: (x - 1) * [1, 1e-12], lipschitz=1), [0, 0.5], "eg", max_iter=300)
    assert not result.success and "row 1" in result.message


@pytest.mark.parametrize("seed", range(5))
def test_the_answer_on_a_small_polyhedron_is_in_it(seed):
    rng = np.random.default_rng(seed)
    A, q = rng.normal(size=(5, 8)), 3 * rng.normal(size=8)
    domain = sets.Polyhedron(A, np.ones(5), np.ones(8), 0, lower=-1, upper=1)
    problem = VariationalInequality(lambda x: x + x**3 / 5 + q, domain)
    result = solve(problem)
    assert result.success and problem.residual(result.x) <= 1e-8
    assert max((A @ result.x - 1).max(), abs(result.x.sum())) <= 1e-12
