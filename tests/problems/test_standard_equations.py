from math import cos, exp, log, sin

import numpy as np
import pytest
import scipy.sparse

from mini_eg.errors import InputError
from mini_eg.problems.literature import equation, standard_equation

N = 7
# Row i of each function, from x_(i−1), x_i and x_(i+1).
ROWS = {
    "strictly_convex_1": lambda i, left, x, right: exp(x) - 1,
    "sin_abs": lambda i, left, x, right: 2 * x - sin(abs(x)),
    "logarithmic": lambda i, left, x, right: log(1 + abs(x)) - x / N,
    "shifted_sin_abs": lambda i, left, x, right: x - sin(abs(x - 1)),
    "exp_cos": lambda i, left, x, right: x - exp(cos((left + x + right) / (N + 1))),
    "laplace_exp": lambda i, left, x, right: 2 * x - left - right + exp(x) - 1,
    "tridiagonal": lambda i, left, x, right: left + 2.5 * x + right - 1,
    "weighted_exp": lambda i, left, x, right: i / N * exp(x) - 1,
    "exp_cos_index": lambda i, left, x, right: x - exp(cos((left + x + right) / max(i, 2))),
    "exp_sin_cos": lambda i, left, x, right: exp(x) ** 2 + 3 * sin(x) * cos(x) - 1,
    "bidiagonal_sin_plus": lambda i, left, x, right: (2 * left if i < N else 0) + 2 * x + sin(x) - 1,
    "cubic_chain": lambda i, left, x, right: x * (left**2 + (2 if 1 < i < N else 1) * x**2 + right**2) - 1,
}
SIZES = dict.fromkeys(ROWS, N) | {"pseudo_2d": 2, "pseudo_3d": 3}
WITHOUT_SOLUTION = {
    "logarithmic",
    "exp_cos",
    "exp_cos_index",
    "bidiagonal_sin_plus",
    "cubic_chain",
    "pseudo_2d",
}


@pytest.mark.parametrize("model", ROWS)
def test_each_function_matches_its_rows_inside_and_outside_its_set(model):
    x = np.random.default_rng(0).uniform(-2, 2, N)
    padded = [0, *x, 0]
    rows = [ROWS[model](i, *padded[i - 1 : i + 2]) for i in range(1, N + 1)]
    assert standard_equation(model, N)(x) == pytest.approx(rows, rel=1e-12)


@pytest.mark.parametrize("model", SIZES)
def test_jacobians_match_differences_and_obey_the_constant(model):
    problem = standard_equation(model, SIZES[model])
    for x in np.random.default_rng(0).uniform(-2, 2, (3, problem.dimension)):
        differences = np.transpose([problem(x + h) - problem(x - h) for h in 1e-6 * np.eye(x.size)]) / 2e-6
        jacobian = scipy.sparse.csr_array(problem.compute_jacobian(x)).toarray()
        assert np.abs(jacobian - differences).max() <= 1e-7 * np.abs(differences).max()
        assert np.linalg.norm(jacobian, 2) <= (problem.lipschitz or np.inf)


@pytest.mark.parametrize("model", sorted(SIZES.keys() - WITHOUT_SOLUTION))
def test_solutions_are_roots_in_the_set(model):
    problem = standard_equation(model, SIZES[model])
    assert problem.residual(problem.solution) < 1e-14
    assert problem.domain.holds(problem.solution)


@pytest.mark.parametrize(
    ("model", "x", "nearest"),
    [
        ("exp_cos", [-3, 20], [0, 20]),
        ("shifted_sin_abs", [-3, 20], [-1, 3]),
        ("pseudo_2d", [-30, 20], [-10, 10]),
        ("pseudo_3d", [-30, 20, 1], [-5, 5, 1]),
    ],
)
def test_sets(model, x, nearest):
    assert standard_equation(model, len(x)).domain.project(x) == pytest.approx(nearest)


def test_default_sizes():
    assert [standard_equation(model).dimension for model in ("sin_abs", "pseudo_2d")] == [1000, 2]


def test_the_logarithm_on_the_whole_space_has_no_absolute_value():
    assert equation("logarithmic", 2)([-0.5, 0])[0] == pytest.approx(log(0.5) + 0.25)


@pytest.mark.parametrize(
    ("model", "n", "cause"),
    [("sin", 5, "sin_abs"), ("sin_abs", 1, "at least 2"), ("pseudo_2d", 3, "has 2 unknowns")],
)
def test_bad_arguments(model, n, cause):
    with pytest.raises(InputError, match=cause):
        standard_equation(model, n)
