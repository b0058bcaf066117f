"""The driver: what it accepts, what it refuses, and how it reports failure."""

import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from toy_solves import Halving

from mini_eg import Equation, FiniteSum, Method, VariationalInequality, problems, sets, solve
from mini_eg.errors import InputError
from mini_eg.methods import NAMES
from mini_eg.problems import Lasso, LinearComplementarity, LogisticRegression

# These need more than a function: a matrix, a simplex or the terms of a sum.
SPECIAL = "semismooth_newton chambolle_pock mirror_prox regret_matching seg sgda speg vr_eg"
GENERAL = sorted(NAMES.keys() - SPECIAL.split())
X = np.array([[1, 0, 2, 0], [0, 0, -1, 3], [2, 0, 1, -1], [-1, 0, 0, 2]])
Y = np.array([1, -1, 1, -1])


def identity(x):
    return x


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: solve(identity, [1, np.nan]), "x0 must be finite"),
        (lambda: solve(np.transpose, np.ones((2, 3))), r"shape \(3, 2\)"),
        (lambda: solve(identity, []), "non-empty"),
        (lambda: solve(identity, [1j]), "complex"),
        (lambda: solve(identity), "Give a start"),
        (lambda: solve(3, [1]), "must be a function"),
        (lambda: solve(lambda x: x[:1], [1, 2]), r"returned shape \(1,\)"),
        (lambda: solve(lambda x: None, [1]), "returned None"),
        (lambda: solve(LogisticRegression(X, Y), [1, 2]), "length is 2, but must be 4"),
        (lambda: solve(identity, [1], "watchdog"), "Did you mean 'watchdog_max'"),
        (lambda: solve(identity, [1], "eg", betta=0.5), "option 'betta'. Did you mean 'beta'"),
        (lambda: solve(identity, [1], "eg", beta=1), r"beta must lie in the open interval \(0, 1\)"),
        (lambda: solve(identity, [1], "watchdog_max", beta=np.nan), "beta must be a finite"),
        (lambda: solve(identity, [1], "watchdog_max", reset="rescn"), "Did you mean 'rescan'"),
        (lambda: solve(identity, [1], "random_mini_eg", gamma=1), "coordinate constants"),
        (lambda: solve(identity, [1], "korpelevich", step=0), "step must be positive"),
        (lambda: solve(Equation(identity, lipschitz=1), [1], "feg", rho=-0.5), "rho must be above"),
        (lambda: solve(identity, [1], tol=-1), "tol must not be negative"),
        (lambda: solve(identity, [1], max_iter=1.5), "max_iter must be a whole number"),
        (lambda: solve(identity, [1], seed=-1), "seed"),
        (lambda: solve(LinearComplementarity([[1]], [1]), args=(2,)), "has none"),
        (lambda: Equation(identity, jacobian=np.ones((2, 3))), "square"),
        (lambda: Equation(identity, jacobian=[[np.nan]]), "jacobian must be finite"),
        (lambda: Equation(identity, jacobian=np.eye(2), dimension=3), "3 × 3"),
        (lambda: solve(Equation(identity, jacobian=lambda x: x), [1, 2], "newton"), r"Jacobian must be a 2"),
        (lambda: Equation(identity, dimension=0), "dimension"),
        (lambda: Equation(identity, lipschitz=0), "lipschitz must be positive"),
        (lambda: Equation(identity, coordinate_lipschitz=[1, 0]), "coordinate_lipschitz must be positive"),
        (lambda: Equation(identity, sets.Box([0, 0], 1), None, [1, 1, 1]), "dimension 2"),
        (lambda: VariationalInequality(identity, sets.NonNegative), "domain must be a set"),
        (lambda: LogisticRegression(X * np.nan, Y), "X must be finite"),
        (lambda: LogisticRegression(scipy.sparse.csr_array([[np.inf], [1]]), [1, -1]), "X must be finite"),
        (lambda: LogisticRegression(X * 1e200, Y), "too large"),
        (lambda: LogisticRegression(X, [0, 1, 2, 1]), "two classes"),
        (lambda: LogisticRegression(X, Y[:3]), "length is 3"),
        (lambda: LogisticRegression(X, Y, reg=-1), "reg"),
        (lambda: Lasso(X, Y, 0), "penalty must be positive"),
        (lambda: Lasso(Y, Y, 1), "matrix"),
        (
            lambda: Lasso(scipy.sparse.csr_array(([1.0], [7], [0, 1]), shape=(1, 2)), [1], 1),
            "not a valid sparse",
        ),
        (lambda: LinearComplementarity(X[:3], Y), "square"),
        (lambda: problems.FreeBoundary(10, 0.5), "perfect square"),
        (lambda: problems.FractionalProgram(np.eye(1), [1], 1, [-1], 5), "denominator"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("after", [0, 3])
@pytest.mark.parametrize("method", GENERAL)
def test_an_operator_that_turns_non_finite(method, after, bad):
    calls = []

    def F(x):
        calls.append(x)
        return x**3 + x - [1, 2, 3] if len(calls) <= after else np.full(3, bad)

    result = solve(Equation(F, sets.Box(0, 2), lipschitz=20), [2, 2, 2], method, seed=0)
    assert result.status in ("non_finite", "stalled")
    assert "NaN" in result.message
    assert np.isfinite(result.x).all()


def test_an_infinity_is_not_clipped_into_a_solution():
    problem = VariationalInequality(lambda x: np.full(1, np.inf), sets.NonNegative())
    assert solve(problem, [0]).status == "non_finite"


@pytest.mark.parametrize("method", ["eg_plus", "peg", "feg", "eag_v"])
def test_a_wrong_lipschitz_constant_says_what_to_try(method):
    result = solve(Equation(lambda x: 100 * x, lipschitz=1), [1, 2], method)
    assert result.status == "diverged"
    assert "larger L" in result.message


@pytest.mark.parametrize("method", GENERAL)
def test_no_solution_is_no_success(method):
    result = solve(Equation(np.ones_like, lipschitz=1), [1, 2], method, max_iter=3000, seed=0)
    assert not result.success
    assert "solution" in result.message


def test_an_infeasible_lcp_ends_by_itself():
    for method in ("auto", "semismooth_newton"):
        assert solve(LinearComplementarity([[0]], [-1]), method=method).status == "stalled"


def read_only(values):
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def with_wide_indices(values):
    matrix = scipy.sparse.csr_array(values)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


DENSE = [
    np.ndarray.tolist,
    np.asarray,
    np.float32,
    read_only,
    np.asfortranarray,
    pd.DataFrame,
    lambda a: np.repeat(a, 2, -1)[..., ::2],
]
SPARSE = [
    getattr(scipy.sparse, f"{f}_{k}")
    for f in ("csr", "csc", "coo", "lil", "dok", "bsr", "dia")
    for k in ("array", "matrix")
]


@pytest.mark.parametrize("form", [*DENSE, *SPARSE, with_wide_indices])
def test_every_kind_of_array_gives_the_same_answer(form):
    vector = form if form in DENSE else np.asarray
    for make, matrix in (
        (LogisticRegression, X),
        (lambda A, b: Lasso(A, b, 0.5), X),
        (LinearComplementarity, X.T @ X + np.eye(4, dtype=int)),
    ):
        reference = solve(make(matrix.astype(float), Y.astype(float)))
        start = vector(np.zeros(reference.x.size, dtype=int))
        assert np.allclose(solve(make(form(matrix), vector(Y)), start).x, reference.x, atol=1e-6)


def test_the_callers_arrays_are_neither_changed_nor_kept():
    unsorted = scipy.sparse.csr_array(([1.0, 2.0, 3.0], [1, 0, 1], [0, 3, 3]), shape=(2, 2))
    Lasso(unsorted, [1, 1], 0.1)
    assert unsorted.indices.tolist() == [1, 0, 1]
    A = np.asfortranarray(X, dtype=float)
    problem = Lasso(A, Y, 0.5)
    before = solve(problem).x
    assert np.array_equal(A, X)
    A[:] = 0
    assert np.array_equal(solve(problem).x, before)


@pytest.mark.parametrize("method", GENERAL)
def test_degenerate_problems(method):
    solved = solve(Equation(identity, lipschitz=1), [0, 0], method, seed=0)
    assert solved.success
    assert solved.nit <= 1
    buffer = np.empty(1)

    def reuses_its_output(x):
        return np.multiply(x, 1, out=buffer)

    def spoils_its_argument(x):
        value = x.copy()
        x[:] = 99
        return value

    functions = np.copy, identity, reuses_its_output, spoils_its_argument, lambda x: float(x[0])
    results = [solve(Equation(F, lipschitz=3), 1, method, 1e-2, seed=0) for F in functions]
    assert results[0].success
    assert len({(result.nit, result.x[0]) for result in results}) == 1
    for problem in (LogisticRegression(0 * X, Y, reg=0), Lasso(0 * X, Y, 1)):
        assert solve(problem, None, method, seed=0).success


def test_success_means_inside_the_set():
    @dataclass(frozen=True)
    class FromBelow(Method):
        def steps(self, oracle, x):
            for point in (np.array([-1e-3]), np.array([1.0])):
                yield point, 0.0 if point[0] < 0 else oracle.residual(point, oracle(point))

    result = solve(Equation(lambda x: x - 1, sets.NonNegative()), [5], FromBelow)
    assert (result.success, result.x[0], result.nit) == (True, 1.0, 1)


def test_a_method_cannot_send_a_kernel_the_wrong_shape():
    class Faulty(Method):
        def steps(self, oracle, x):
            yield x, oracle.residual(x, oracle(x[:1]))

    with pytest.raises(InputError, match=r"passed shape \(1,\)"):
        solve(Lasso(X, Y, 1), method=Faulty)


def test_args_and_a_start_of_any_shape():
    target, shapes = np.arange(6.0).reshape(2, 3), []
    problem = Equation(
        lambda x, c, k: k * (x - c) + (x - c) ** 3,
        jacobian=lambda x, c, k: np.diag(k + 3 * (x - c).ravel() ** 2),
    )
    for method in ("auto", "newton"):
        result = solve(
            problem, np.ones((2, 3)), method, args=(target, 2), callback=lambda s: shapes.append(s.x.shape)
        )
        assert result.x == pytest.approx(target, abs=1e-7)
        assert "Jacobian" not in result.message
    assert set(shapes) == {(2, 3)}
    assert solve(Equation(lambda x, c: x - c, dimension=2), args=3).x == pytest.approx([3, 3])
    column = np.array([[1.0], [2.0]])
    assert solve(lambda x: x - column, 0 * column).x == pytest.approx(column)
    assert solve(lambda x: x - [1, 2], 0 * column).x == pytest.approx([1, 2])
    clipped = VariationalInequality(lambda x: x - target, lambda x: np.minimum(x, [[1], [4]]))
    assert solve(clipped, 0 * target).x == pytest.approx(np.array([[0, 1, 1], [3, 4, 4]]), abs=1e-7)


def test_callback_trace_and_limits():
    problem, seen = Equation(identity, lipschitz=100), []
    result = solve(
        problem, [1], "eg", trace=True, callback=lambda state: seen.append(state) or state.nit == 3
    )
    assert (result.status, [state.nit for state in seen]) == ("stopped", [1, 2, 3])
    assert result.trace["nfev"].tolist() == [1, 2, 4, 6]
    assert result.trace["residual"][-1] == result.residual == seen[-1].residual
    assert solve(problem, [1], "eg", time_limit=0).status == "time_limit"
    capped = solve(problem, [1], "random_mini_eg", max_iter=0)
    assert (capped.status, capped.nit, capped.residual) == ("max_iter", 0, 1)


def test_the_clock_stops_for_callbacks_and_constants(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "thread_time", lambda: now[0])

    def spend(seconds, value=None):
        now[0] += seconds
        return value

    class SlowSetup(Equation):
        def compute_lipschitz(self):
            return spend(500, 10.0)

    result = solve(SlowSetup(lambda x: spend(1, x)), [1], "eg", max_iter=4, callback=lambda _: spend(100))
    assert (result.cpu_time, result.setup_time) == pytest.approx((8, 500))


def test_the_library_loads_none_of_the_harness():
    script = (
        "import sys, mini_eg; assert 'numba' not in sys.modules; mini_eg.solve(lambda x: x, [1]); "
        "mini_eg.problems, mini_eg.datasets; print({'hydra', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@dataclass(frozen=True)
class Sampling(Method):
    step: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, None
            x = oracle.step(x, self.step, oracle.sample(x, oracle.draw(2)))


def test_a_method_keeps_its_own_options_of_those_names():
    @dataclass(frozen=True)
    class Own(Halving):
        metrics: str = ""
        max_nfev: int = 0

        def steps(self, oracle, x):
            oracle.info["got"] = self.metrics, self.max_nfev
            yield from super().steps(oracle, x)

    result = solve(lambda x: x, [1.0], Own, tol=1e-3, metrics="mine", max_nfev=2)
    assert result.success and result.info["got"] == ("mine", 2) and result.trace is None


def test_only_the_true_residual_ends_a_sampling_method_and_it_is_free():
    slopes, passes = np.linspace(0.5, 1.5, 40), []
    problem = FiniteSum(
        lambda x, i: slopes[i].mean() * (x - 1), 40, H=lambda x: passes.append(0) or x - 1, dimension=1
    )
    result = solve(problem, method=Sampling(0.05), tol=1e-6, seed=0, trace=True)
    assert result.success and abs(result.x[0] - 1) == result.residual <= 1e-6
    assert result.nfev == result.nit * 2 / 40 and len(passes) <= result.nfev + 1
    assert result.trace["nit"][-1] == result.nit
    noisy = FiniteSum(lambda x, i: x - slopes[i].mean(), 40, dimension=1)
    stopped = solve(noisy, method=Sampling(), tol=1e-6, seed=0, max_nfev=7.5)
    assert (stopped.status, stopped.nit) == ("max_nfev", 150)
    assert stopped.residual == pytest.approx(abs(stopped.x[0] - 1))
    blown = solve(noisy, method=Sampling(1e30), tol=1e-6, seed=0)
    assert blown.status == "non_finite" and np.isfinite(blown.x).all()
