"""The default tolerance gives the right answer on everyday problems, and in any units."""

import numpy as np
import pytest
from everyday import KINDS, cones, degenerate, draw
from scipy.optimize import brentq, linprog, nnls
from scipy.special import softmax

from mini_eg import Equation, Inclusion, VariationalInequality, problems, sets, solve
from mini_eg.errors import IncompatibleMethod
from mini_eg.methods import NAMES
from mini_eg.problems import AffineInequality, LinearComplementarity, MatrixGame

SCALES = [(1e-10, 1), (1e10, 1), (1, 1e-10), (1, 1e10), (1e-10, 1e10), (1e10, 1e-10), (1, 1)]


def planted(rng, n, kind):
    """M, q, the lower bound and the one solution of a monotone problem."""
    A, S = rng.standard_normal((2, n, n)) / np.sqrt(n)
    M, x = A @ A.T + 0.1 * np.eye(n) + S - S.T, rng.uniform(0.5, 2, n)
    if kind == "free":
        return M, -M @ x, -np.inf, x
    if kind == "program":
        M[: n // 2, : n // 2] = M[n // 2 :, n // 2 :] = 0
        M -= M.T.copy()
    slack = np.where(np.arange(n) % (n // 2) == 0, rng.uniform(0.5, 2, n), 0)
    x[slack > 0] = 0
    return M, slack - M @ x, 0.0, x


def in_other_units(M, q, lower, outer, inner, black_box):
    domain = sets.Box(lower, np.inf)
    if black_box:
        return VariationalInequality(lambda y: outer * (M @ (inner * y) + q), domain, dimension=q.size)
    return AffineInequality(outer[:, None] * M * inner, outer * q, domain)


@pytest.mark.parametrize("black_box", [False, True])
@pytest.mark.parametrize("kind", ["free", "bounded", "program"])
@pytest.mark.parametrize("seed", range(3))
def test_the_same_answer_in_any_units(seed, kind, black_box):
    rng = np.random.default_rng(seed)
    M, q, lower, right = planted(rng, 14, kind)
    for F_scale, x_scale in SCALES:
        for units in (np.ones(14), rng.permutation(np.geomspace(1e-3, 1e3, 14))):
            problem = in_other_units(M, q, lower, F_scale * units, units / x_scale, black_box)
            result = solve(problem)
            assert result.success, (F_scale, x_scale, result)
            assert result.x * units / x_scale == pytest.approx(right, abs=1e-4)
            assert solve(problem, result.x).success


@pytest.mark.parametrize(("F_scale", "x_scale"), SCALES)
def test_other_sets_and_a_warm_start_in_any_units(F_scale, x_scale):
    c = np.array([0.9, 0.5, -0.2])
    for domain, right in [
        (sets.Simplex(x_scale), [0.7, 0.3, 0]),
        (sets.Ball(0, x_scale), c / np.linalg.norm(c)),
        (sets.Box(0, 0.6 * x_scale), [0.6, 0.5, 0]),
    ]:
        problem = VariationalInequality(lambda x: F_scale * (x / x_scale - c), domain)
        result = solve(problem, np.zeros(3))
        assert result.success
        assert result.x / x_scale == pytest.approx(right, abs=1e-5)
        again = solve(problem, result.x)
        assert again.success and again.nit <= 10


@pytest.mark.parametrize("method", NAMES)
def test_no_method_reports_a_false_success(method):
    M, q, _, right = planted(np.random.default_rng(0), 14, "bounded")
    for F_scale, x_scale in ((1e-10, 1), (1e3, 1e-10)):
        problem, root = LinearComplementarity(F_scale / x_scale * M, F_scale * q), right
        for other in (problems.LinearEquation(F_scale / x_scale * M, -F_scale * M @ root), problem):
            try:
                result = solve(other, None, method, max_iter=300, seed=0)
            except IncompatibleMethod:
                continue
            assert not result.success or result.x / x_scale == pytest.approx(root, abs=1e-4)
            assert result.success or method not in ("auto", "newton")


@pytest.mark.parametrize("method", ["auto", "korpelevich", "agraal"])
def test_well_scaled_problems_stop_where_the_absolute_bound_does(method):
    for problem in (problems.harker_pang(30), problems.cournot(5), problems.planted_ncp(20)):
        default, absolute = (solve(problem, np.ones(problem.dimension), method, tol) for tol in (None, 1e-8))
        assert default.success
        assert (default.nit, default.x.tobytes()) == (absolute.nit, absolute.x.tobytes())


def test_a_solution_at_zero():
    for F in (
        np.expm1,
        lambda x: -np.cos(np.pi / 2 + x / 2),
        lambda x: x**3,
        lambda x: np.r_[x[0], x[1] - 1],
    ):
        result = solve(F, [1.0, 2.0])
        assert result.success
        assert result.nit <= solve(F, [1.0, 2.0], tol=1e-8).nit
        assert solve(F, result.x).nit == 0
    assert solve(lambda x: x - 1e-9, [1.0]).x == pytest.approx(1e-9, rel=1e-6, abs=0)


def test_a_root_is_not_traded_for_the_trivial_one():
    assert solve(lambda x: x * (x - 1), [1000.0]).x == pytest.approx(1)
    assert solve(lambda x: 1e-10 * (x - x.mean()), [-1.0, 1.002]).x == pytest.approx(0.001, rel=1e-4)


def test_a_number_is_an_absolute_bound():
    assert solve(lambda x: 1e-9 * (x - 5), [0.0], tol=1e-8).nit == 0
    result = solve(Equation(lambda x: 1e-9 * (x - 5), lipschitz=1e-6), [0.0], "eg", max_iter=20)
    assert "small only because of the units" in result.message


def test_small_units():
    assert solve(LinearComplementarity([[1e-9]], [-5e-9])).x == pytest.approx(5)
    assert solve(LinearComplementarity([[1e9]], [-1]), [5e-9]).x == pytest.approx(1e-9, abs=0)
    diode = solve(lambda v: 1e-12 * np.expm1(v / 0.02585) - 1e-9, [0.0])
    assert diode.x == pytest.approx(0.02585 * np.log(1001))
    game = solve(MatrixGame(1e-9 * np.array([[4, 1], [1, 2]])))
    assert game.x == pytest.approx([0.25, 0.75, 0.25, 0.75], rel=1e-5)
    lasso = problems.relative_lasso(1e-5 * np.array([[1], [2], [3]]), [2e-5, 4e-5, 6e-5])
    assert lasso.signal(solve(lasso).x) == pytest.approx(1.8)


def test_large_units():
    assert solve(lambda x: 1e10 * (np.exp(x) - 1 - 1e-5), [1.0]).success
    area = np.array([1400, 1600, 1700, 1875, 1100, 1550, 2350, 2450.0])
    price = 1000 * np.array([245, 312, 279, 308, 199, 219, 405, 324.0])
    lasso = problems.relative_lasso(area[:, None], price)
    assert (result := solve(lasso)).success
    assert lasso.signal(result.x) == pytest.approx(0.9 * (area @ price) / (area @ area))
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((20, 10)), rng.standard_normal(20)
    result = solve(LinearComplementarity(1e11 * A.T @ A, -1e11 * A.T @ b))
    assert result.success
    assert "rounding" in result.message
    assert result.x == pytest.approx(nnls(A, b)[0], abs=1e-9)


def test_a_point_far_out_on_a_ray_is_no_solution():
    M = np.array([[1.0, -1], [-1, 1]])
    for scale in (1e-10, 1, 1e10):
        assert not solve(problems.LinearEquation(scale * M, [-scale, 0]), patience=300).success
        assert not solve(
            Equation(lambda x, s=scale: s * np.exp(x)), [0.0], patience=300, max_iter=500
        ).success


def test_the_transport_model():
    cost = 0.09 * np.array([2.5, 1.7, 1.8, 2.5, 1.8, 1.4])
    B = np.vstack([-np.kron(np.eye(2), np.ones(3)), np.kron(np.ones(2), np.eye(3))])
    limits = np.array([350, 600, -325, -300, -275])
    M = np.block([[np.zeros((6, 6)), -B.T], [B, np.zeros((5, 5))]])
    result = solve(LinearComplementarity(M, np.r_[cost, limits]))
    assert result.success
    assert cost @ result.x[:6] == pytest.approx(linprog(cost, -B, limits).fun)


def test_who_maximises():
    for maximiser, value in (("columns", 2), ("rows", 3)):
        game = MatrixGame([[1, 2], [3, 4]], maximiser)
        assert game.value(solve(game).x) == pytest.approx(value)


def awkward(rng, kind, n=6):
    """A set, a normal to it at the solution y, and the units of the variables and of the rows."""
    y = np.r_[1, rng.uniform(0.5, 2, n - 1) * (rng.random(n - 1) < 0.6)]
    ones, spread = np.ones(n), 10 ** rng.uniform(-6, 6, n)
    closed, unit = (y == 0) * 10 ** rng.uniform(0, 20, n), spread[0]
    return y, *{
        "rows": (None, 0, ones, 10 ** rng.uniform(-12, 3, n)),
        "both": (None, 0, spread, 10 ** rng.uniform(-9, 3, n)),
        "variables": (sets.NonNegative(), closed, spread, 1 / spread),
        "closed road": (sets.Simplex(unit * y.sum()), closed, unit * ones, ones / unit),
        "ball": (sets.Ball(0, unit * np.linalg.norm(y)), -spread[1] * y, unit * ones, 1e-9 * ones),
        "projection": (lambda x: np.maximum(x, 0), closed, unit * ones, ones / unit),
    }[kind]


@pytest.mark.parametrize("kind", ["rows", "both", "variables", "closed road", "ball", "projection"])
@pytest.mark.parametrize("seed", range(8))
def test_a_planted_solution_in_awkward_units(kind, seed):
    rng = np.random.default_rng(seed)
    y, domain, normal, columns, rows = awkward(rng, kind)
    M = np.eye(6) + (seed % 2) * planted(rng, 6, "free")[0]
    problem = VariationalInequality(lambda x: rows * (M @ (x / columns - y) + normal), domain)
    result = solve(problem if domain else Equation(problem), columns)
    assert result.success and result.x / columns == pytest.approx(y, abs=1e-4)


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
