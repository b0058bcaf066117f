"""Success needs a root nearby. Each problem is known to have none, or has one in closed form."""

import numpy as np
import pytest
import scipy.sparse
from scipy.special import digamma, expit, ndtr, softmax

from mini_eg import VariationalInequality, sets, solve
from mini_eg.problems import LinearEquation


def logit(n, kind):
    """The score of a logistic regression with an intercept, and a start of zero."""
    rng = np.random.default_rng(n)
    X, w = np.c_[np.ones(20 * n), rng.normal(size=(20 * n, n - 1))], rng.normal(size=n) / np.sqrt(n)
    y, group = rng.random(20 * n) < expit(X @ w), rng.integers(3, size=20 * n)
    if kind == "separable":
        y = X @ w > 0
    elif kind == "full cell":
        X[:, 1], y = group == 0, y | (group == 0)
    elif kind == "zero baseline":
        X[:, 1], X[:, 2], y = group == 1, group == 2, y & (group != 0)
    else:
        X[:, 1] = X[:, 0] + X[:, 2]
    return lambda w: X.T @ (expit(X @ w) - y), np.zeros(n)


EVEN_COUNTS = np.array([3, 4, 5, 4, 3, 5, 4, 4, 6, 2])
NO_ROOT = {
    "exp": (np.exp, 0.0),
    "tanh": (lambda x: np.tanh(x) - 1, 1.0),
    "tanh, from far out": (lambda x: np.tanh(x) - 1, 30.0),
    "one tanh of many": (lambda x: np.tanh(x) - np.linspace(1, 0, 200), np.zeros(200)),
    "saturation": (lambda x: x / (2 + x) - 1, 1.0),
    "normal": (lambda x: ndtr(x) - 1, 0.0),
    "in large units": (lambda x: 1e9 * (expit(x) - 1), 0.0),
    "softmax": (lambda x: softmax(np.r_[x, 0])[:2] - 0.5, np.zeros(2)),
    "on the orthant": (VariationalInequality(lambda x: -np.exp(-x), sets.NonNegative()), np.zeros(3)),
    "underdispersed": (lambda k: [-(digamma(EVEN_COUNTS + k) - digamma(k) + np.log(k / (k + 4))).sum()], 1.0),
    "zero baseline": logit(10, "zero baseline"),
    **{f"{kind}, {n}": logit(n, kind) for kind in ("separable", "full cell") for n in (3, 110)},
}


@pytest.mark.parametrize("name", NO_ROOT)
def test_an_asymptote_is_no_root_and_ends_the_solve_early(name):
    result = solve(*NO_ROOT[name], max_nfev=20_000)
    assert result.status == "stalled" and "run off" in result.message


@pytest.mark.parametrize(
    ("problem", "start"),
    [
        (lambda x: np.minimum(x - 1, 0), 0.0),
        (lambda x: np.maximum(x, 0) ** 3, 1.0),
        (lambda x: np.minimum(x - 1, 0), np.zeros(120)),
        (lambda x: (x @ x - 1) * x, [2.0, 1.0]),
        (lambda x: np.full(3, x.sum() - 1), np.ones(3)),
        logit(10, "collinear"),
    ],
)
def test_roots_that_are_not_isolated_are_roots(problem, start):
    assert solve(problem, start).success


@pytest.mark.parametrize("n", [1, 120])
def test_a_root_where_the_operator_has_nearly_faded(n):
    result = solve(lambda x: np.exp(x) - 1e-30, np.zeros(n))
    assert result.success and result.x == pytest.approx(np.log(1e-30), rel=1e-5)


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_trend_against_unix_time_has_its_slope(as_matrix):
    t, y = 1.7e9 + 3600 * np.arange(24), 20 + np.arange(24) / 5
    X = np.c_[t, np.ones(24)]
    problem = LinearEquation(X.T @ X, -X.T @ y) if as_matrix else lambda w: X.T @ (X @ w - y)
    result = solve(problem, np.zeros(2))
    assert result.success and result.x[0] == pytest.approx(1 / 5 / 3600, rel=1e-3)


def test_a_weak_link_decides_the_level():
    result = solve(lambda v: [v[0] - v[1] + 1e-9 * (v[0] - 5), v[1] - v[0]], [1.0, 0.0])
    assert result.success and result.x == pytest.approx(5, rel=1e-4)


def test_a_residual_that_no_slope_can_remove_is_no_success():
    result = solve(lambda v: [v[0] - v[1] + 1e-9, v[1] - v[0]], [1.0, 1.0], "fbf", max_iter=100)
    assert not result.success and "no root near x" in result.message


def test_such_a_residual_ends_the_solve_before_x_drifts():
    stretch, load = np.diff(np.eye(10), axis=0), np.linspace(-1, 1, 10) + 1e-9
    result = solve(lambda x: stretch.T @ (stretch @ x) - load, np.zeros(10))
    assert not result.success and result.nfev < 500 and abs(result.x.mean()) < 1


@pytest.mark.parametrize("n", [1, 120])
def test_a_start_with_a_large_offset_is_moved_to_the_root(n):
    result = solve(lambda t: 2e-11 * (t - 1.7e9) - 6e-9, np.full(n, 1.7e9))
    assert result.success and result.x - 1.7e9 == pytest.approx(300, rel=1e-3)


def test_a_beam_is_solved_though_its_terms_dwarf_its_load():
    n = 1000
    s = np.arange(1, n + 1) / (n + 1)
    bending = scipy.sparse.diags([-1.0, 2, -1], [-1, 0, 1], shape=(n, n)) * (n + 1) ** 2
    result = solve(LinearEquation(bending @ bending, -np.ones(n)))
    assert result.success and result.x == pytest.approx((s**4 - 2 * s**3 + s) / 24, abs=1e-5)


def test_poissons_equation_in_float32():
    n = 1000
    s = np.arange(1, n + 1) / (n + 1)

    def operator(u):
        return -np.diff(np.pad(u.astype(np.float32), 1), 2) * np.float32((n + 1) ** 2) - np.float32(1)

    result = solve(operator, np.zeros(n))
    assert result.success and result.x == pytest.approx(s * (1 - s) / 2, abs=1e-4)
