"""A failed solve gives its best point, and a message that fits the cause."""

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

from mini_eg import Equation, VariationalInequality, problems, sets, solve
from mini_eg.errors import InputError


@pytest.mark.parametrize("method", ["auto", "korpelevich"])
def test_a_decreasing_function(method):
    result = solve(lambda v: 9e-3 - v / 1e3 - 1e-13 * np.exp(v / 0.025), 0.5, method, max_iter=3000)
    assert result.x == pytest.approx(0.628766) if result.success else "negative, -F" in result.message
    result = solve(lambda x: -np.exp(x) - 1, [0.0, 1.0], method, max_iter=3000)
    assert "negative, -F" in result.message


def test_a_function_that_is_not_monotone():
    result = solve(lambda x: np.r_[x[0] - 1, -np.exp(x[1]) - 1], [0.0, 0.0], patience=200)
    assert "not monotone" in result.message
    assert "-F" not in result.message


@pytest.mark.parametrize("scale", [1e-10, 1, 1e10])
def test_an_infeasible_lcp(scale):
    M, q = scale * np.array([[0, 0, 1], [0, 0, -1], [-1, 1, 0]]), scale * np.array([1, -1.001, 3])
    result = solve(problems.LinearComplementarity(M, q))
    assert result.status == "stalled"
    assert result.nit < 500
    assert "infeasible" in result.message
    assert (
        "infeasible"
        in solve(
            VariationalInequality(lambda x: M @ x + q, sets.NonNegative()), [0] * 3, patience=500
        ).message
    )


@pytest.mark.parametrize("tol", [None, 1e-8])
@pytest.mark.parametrize("scale", [1e-4, 1, 1e12])
@pytest.mark.parametrize("n", [2, 4, 64])
def test_rounding_far_out_on_a_ray_is_no_solution(n, scale, tol):
    M = 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    M[0, 0] = M[-1, -1] = 1
    M, q = scale * M, -np.ones(n)
    for problem in (
        problems.LinearComplementarity(M, q),
        problems.LinearEquation(scipy.sparse.csr_array(M), q),
        VariationalInequality(lambda x: M @ x + q, sets.NonNegative(), dimension=n),
        Equation(lambda x: M @ x + q, dimension=n),
    ):
        assert not solve(problem, None, "newton", tol).success
        result = solve(problem, tol=tol, patience=300)
        assert not result.success
        assert "no solution" in result.message or (scale != 1 and not problem.is_affine)


def test_a_root_at_infinity():
    result = solve(np.exp, np.zeros(3))
    assert "no solution" in result.message
    assert "tol" not in result.message


def test_separable_classes():
    result = solve(problems.LogisticRegression([[1, 0, 1], [1, 0, 1], [1, 2, 1], [1, 1, 1]], [1, 1, 0, 0], 0))
    assert not result.success
    assert "separable" in result.message
    assert "tol" not in result.message


def test_auto_ends_on_its_best_point_and_accuses_nothing_falsely():
    problem = problems.bilinear(30, 1e4)
    for max_iter in (40, 300, 700):
        result = solve(problem, np.ones(60), max_iter=max_iter, trace=True, second_order=False, max_memory=5)
        assert result.residual == result.trace["residual"].min()
        assert result.residual == pytest.approx(problem.residual(result.x))
        assert "not monotone" not in result.message
        assert "auto" not in result.message


def test_a_stalled_auto_does_not_advise_auto():
    result = solve(Equation(np.ones_like), [1.0, 2.0])
    assert not result.success
    assert "auto" not in result.message


@pytest.mark.parametrize("width", [1e-3, 1, 60])
def test_a_decreasing_function_that_is_flat_at_the_start(width):
    result = solve(lambda v: 5 - np.exp(14 * (v / width - 1)), 0.0, patience=300)
    if result.success:
        assert result.x == pytest.approx(width * (1 + np.log(5) / 14))
    else:
        assert "negative, -F" in result.message and "no solution" not in result.message


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: solve(np.sinh, [1.0], jac=np.cosh), r"Equation\(F, jacobian="),
        (lambda: solve(np.sinh, [1.0], "fbf", bounds=(0, 2)), "VariationalInequality.*Box"),
        (lambda: solve(np.sinh, [1.0], maxiter=5), "max_iter"),
        (lambda: problems.LinearEquation(aslinearoperator(np.eye(2)), [1, 1]), r"Equation\(lambda"),
        (lambda: solve(np.sinh, [1j]), "real and imaginary"),
    ],
)
def test_a_refusal_names_the_way_forward(call, advice):
    with pytest.raises(InputError, match=advice):
        call()


def test_the_advice_for_complex_unknowns_works():
    result = solve(lambda x: ((2 + 1j) * x.view(complex) - 5).view(float), np.array([1j]).view(float))
    assert result.x.view(complex) == pytest.approx([2 - 1j])


def test_a_stiff_problem_is_solved_though_its_terms_are_huge_and_cancel():
    stretch = np.diff(np.eye(6), axis=0)
    M = 1e10 * stretch.T @ stretch + np.diag([0.1, 0, 0, 0, 0, 0])
    for jacobian in (None, M):
        result = solve(Equation(lambda x: M @ x - 10, jacobian=jacobian), np.zeros(6), patience=500)
        # The spring of 0.1 bears all six loads.
        assert result.success and result.x == pytest.approx(600, rel=1e-3)


def test_a_short_solve_is_not_diagnosed_after_its_time_limit():
    calls = []
    result = solve(lambda x: calls.append(x) or (x - 1) ** 3, [3.0, 0.0], time_limit=0)
    assert result.status == "time_limit" and len(calls) <= 5
