"""The default method, with default settings, to a residual of 1e-8."""

import formulas
import numpy as np
import pytest

from mini_eg import Equation, VariationalInequality, problems, sets, solve


@pytest.mark.parametrize("name", ["colon-cancer", "duke", "leu"])
def test_at_most_500_evaluations_on_table_1(name):
    problem = problems.LogisticRegression(*formulas.real_data(name))
    for x0 in np.random.default_rng(0).uniform(-2, 2, (5, problem.dimension)):
        result = solve(problem, x0)
        assert result.success
        assert result.nfev <= 500


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (problems.harker_pang, {"line_search": False}),
        (problems.fractional, {"step": 0.6}),
        (problems.planted_ncp, {"step": 0.27}),
        (lambda n: problems.FreeBoundary(n, 0.9), {"step": 0.01}),
        (lambda n: problems.FreeBoundary(n, 0.8), {"step": 0.005}),
        (problems.p_matrix_lcp, {"line_search": False}),
    ],
)
def test_no_more_evaluations_than_eg_anderson(make, options):
    problem = make(100)
    for x0 in np.abs(np.random.default_rng(0).standard_normal((5, 100))):
        result = solve(problem, x0)
        assert result.success
        assert result.nfev <= solve(problem, x0, "eg_anderson", max_iter=10_000, **options).nfev


def hard_problems(seed):
    rng = np.random.default_rng(seed)
    c, K, units = rng.standard_normal(12), rng.standard_normal((12, 12)), np.geomspace(1e-4, 1e4, 12)
    K, scaled = K - K.T, problems.badly_scaled(30, 1e5, seed)
    A = rng.standard_normal((30, 80)) * np.geomspace(0.3, 30, 80)
    far = rng.standard_normal(100)
    return {
        "rotation": (problems.bilinear(20, 100, seed), rng.standard_normal(40)),
        "rotation in the orthant": (Equation(lambda x: K @ x, sets.NonNegative()), np.abs(c)),
        "badly scaled": (problems.badly_scaled(seed=seed), None),
        "badly scaled lcp": (problems.LinearComplementarity(scaled.M, scaled.q), None),
        "mixed units": (lambda x: units * (x - c), np.zeros(12)),
        "many mixed units": (lambda x: np.geomspace(1e-4, 1e4, 100) * (x - far), np.zeros(100)),
        "tiny": (lambda x: 1e-6 * (K @ x + x - c), np.zeros(12)),
        "huge": (lambda x: 1e5 * (K @ x + x - c), np.zeros(12)),
        "flat far away": (lambda x: np.arctan(x - 3), 1000 * c),
        "overflowing": (lambda x: np.exp(x) - 2, 10 * c),
        "linear program": (VariationalInequality(lambda x: c, sets.Box(-1e4, 1e4)), np.zeros(12)),
        "lasso whose F is not monotone": (problems.relative_lasso(A, rng.standard_normal(30)), None),
        "game": (problems.matrix_game(seed=seed), None),
        "cournot": (problems.cournot(seed=seed), np.ones(20)),
        "traffic": (problems.grid_traffic(seed=seed), None),
        "square root": (problems.root_inequality(seed=seed), None),
    }


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", hard_problems(0))
def test_hard_monotone_problems(name, seed):
    problem, x0 = hard_problems(seed)[name]
    result = solve(problem, x0)
    assert result.success, result
    assert np.linalg.norm(problem(result.x)) <= 1e-8 or isinstance(problem, VariationalInequality)


@pytest.mark.parametrize(
    "domain", [sets.NonNegative(), sets.Simplex(3.0), sets.Ball(2.0, 1.5), sets.Box(1, 2)]
)
def test_an_inequality_is_evaluated_only_inside_its_set(domain):
    rng = np.random.default_rng(0)
    K, q = rng.standard_normal((20, 20)), 3 * rng.standard_normal(20)

    def H(x):
        assert np.allclose(domain.project(x), x, rtol=0, atol=1e-13)
        assert x.min() >= 0
        return np.sqrt(x) + (K - K.T) @ x + q

    assert solve(VariationalInequality(H, domain), -np.ones(20)).success


def test_the_safeguard_alone_converges(monkeypatch):
    monkeypatch.setattr("mini_eg.methods.secants.Secants.extrapolate", lambda self, x, gap: x + 7.0)
    result = solve(problems.bilinear(3, 2), np.ones(6))
    assert result.success
    assert result.info["anderson_steps"] == 0


def test_a_small_solve_does_not_depend_on_where_its_arrays_lie_in_memory():
    n, rng = 6, np.random.default_rng(2)
    draws = rng.normal(size=(n, n))
    problem = problems.AffineInequality(draws - draws.T, draws[0], sets.Ball(np.zeros(n), 1))
    clutter, answers = [], set()
    for _ in range(300):
        # Arrays that come and go leave other gaps for the solve's own to fill.
        clutter += [np.empty(size) for size in rng.choice([n, 2 * n, 5 * n], 40)]
        for _ in range(37):
            clutter.pop(rng.integers(len(clutter)))
        answers.add(solve(problem, np.zeros(n), tol=1e-8, second_order=False).x.tobytes())
    assert len(answers) == 1
