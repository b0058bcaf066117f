"""Budgets, metrics and sampling in the driver."""

import functools
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import psutil
import pytest

from mini_eg import Equation, FiniteSum, Method, VariationalInequality, solve
from mini_eg.errors import InputError
from mini_eg.kernels.children import ChildrenClock
from mini_eg.kernels.timing import Preparation, counting_all_threads
from mini_eg.metrics import of_x
from mini_eg.peers import DFSane, ScipyAnderson
from mini_eg.sets import Box

ILL_CONDITIONED = np.diag(np.geomspace(1e-3, 1, 30)) + np.eye(30, k=1) - np.eye(30, k=-1)


@dataclass(frozen=True)
class Halving(Method):
    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - value / 2


@dataclass(frozen=True)
class Sampling(Method):
    step: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, None
            x = oracle.step(x, self.step, oracle.sample(x, oracle.draw(2)))


def burn(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


@pytest.mark.parametrize("method", ["auto", "newton", "fbf", "watchdog_max", "korpelevich", DFSane])
def test_a_budget_is_never_exceeded(method):
    calls = []
    F = Equation(
        lambda x: calls.append(0) or ILL_CONDITIONED @ x + x**3 - 1, lipschitz=9, coordinate_lipschitz=9
    )
    result = solve(F, np.zeros(30), method, tol=1e-12, max_nfev=20)
    assert (result.status, result.success) == ("max_nfev", False)
    assert result.nfev <= 20 and len(calls) <= 22
    assert result.residual == pytest.approx(F.residual(result.x))


def test_metrics_follow_the_exact_iterates_and_cost_nothing():
    problem = VariationalInequality(lambda x: x, None, gap=lambda x: 3 * x[0], solution=[0])
    plain = solve(problem, [8.0], Halving, tol=1)
    result = solve(problem, [8.0], Halving, tol=1, metrics=["distance", "gap", "mean_gap"])
    assert result.trace["distance"].tolist() == [8, 4, 2, 1]
    assert result.trace["gap"].tolist() == [24, 12, 6, 3]
    assert result.trace["mean_gap"] == pytest.approx([24, 12, 9, 7])
    slow = solve(problem, [8.0], Halving, tol=1, metrics={"slow": lambda x: burn(0.02) or x.fill(9) or 0})
    assert (slow.nfev, slow.x[0]) == (plain.nfev, 1) and slow.cpu_time < 0.02


def test_the_mean_of_a_circling_method_converges_where_its_iterates_do_not():
    class Circling(Method):
        def steps(self, oracle, x):
            while True:
                yield x, 1.0
                x = np.array([-x[1], x[0]])

    problem = VariationalInequality(lambda x: x, None, solution=[0, 0])
    trace = solve(problem, [1.0, 0], Circling, 0, 4, metrics=["distance", "mean_distance"]).trace
    assert trace["distance"].tolist() == [1] * 5
    assert trace["mean_distance"] == pytest.approx([1, 1, np.sqrt(0.5), 1 / 3, 0])


def test_a_gap_is_taken_in_the_set_and_at_the_mean_that_the_method_chooses():
    class Outside(Method):
        def steps(self, oracle, x):
            yield x, 1.0
            for point, weight in ((0.2, 1), (0.6, 3)):
                oracle.average(np.array([point]), weight)
                yield np.array([-5.0]), 1.0

    problem = VariationalInequality(lambda x: x + 1, Box(0, 1), gap=lambda x: x[0])
    trace = solve(problem, [1.0], Outside, tol=0, metrics=["gap", "mean_gap"]).trace
    assert trace["gap"].tolist() == [1, 0, 0] and trace["mean_gap"] == pytest.approx([1, 0.2, 0.5])


@pytest.mark.parametrize(
    ("metrics", "words"),
    [
        (["gap"], "Pass gap="),
        (["distance"], "Pass solution="),
        (["gaps"], "gaps"),
        ({"nfev": sum}, "name of its own"),
        ([lambda x: 0], "name of its own"),
        ({"pair": lambda x: [1, 2]}, "one number"),
    ],
)
def test_a_bad_metric_is_named(metrics, words):
    with pytest.raises(InputError, match=words):
        solve(lambda x: x, [1.0], Halving, metrics=metrics)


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


def test_work_on_other_threads_is_counted_or_told_of():
    with ThreadPoolExecutor(1) as pool:

        def F(x):
            return pool.submit(burn, 0.02).result() or x

        solve(lambda x: x, [8.0], Halving, tol=1)
        assert "Other threads worked" in solve(F, [8.0], Halving, tol=1).message
        with counting_all_threads():
            result = solve(F, [8.0], Halving, tol=1)
    assert result.cpu_time >= 0.08 and "thread" not in result.message


def test_a_point_reached_with_the_last_of_the_budget_is_a_success():
    calls = []
    unlimited = solve(lambda x: calls.append(0) or x, [1.0], Halving, tol=1e-3)
    assert (unlimited.nit, unlimited.nfev) == (10, len(calls))
    assert solve(lambda x: x, [1.0], Halving, tol=1e-3, max_nfev=11).success
    assert not solve(lambda x: x, [1.0], Halving, tol=1e-3, max_nfev=10).success


def offset(x, reference):
    return x[0] - reference


def passing_on(function):
    return functools.wraps(function)(lambda *args, **kwargs: function(*args, **kwargs))


@pytest.mark.parametrize(
    "function",
    [
        functools.update_wrapper(functools.partial(offset, reference=1), offset),
        functools.wraps(offset)(lambda x: offset(x, 1)),
        lambda x, reference=1: offset(x, reference),
        lambda problem, x=None: offset(x, problem.dimension),
        passing_on(lambda p, w: offset(w, p.dimension)),
        passing_on(lambda w: offset(w, 1)),
    ],
)
def test_a_metric_gets_the_arguments_that_it_takes(function):
    assert of_x(function, Equation(np.sin, dimension=1))([3]) == 2


@pytest.mark.parametrize("function", [lambda w, power=1: w[0] ** power, lambda w, *rest: w[0], np.max])
def test_a_metric_that_could_take_either_gets_x_alone(function):
    assert of_x(function, Equation(np.sin))([3]) == 3


def test_listing_the_child_processes_stays_off_the_clock_where_waitid_is_missing(monkeypatch):
    def slow_listing(*args, **kwargs):
        burn(0.02)
        return []

    monkeypatch.delattr("os.waitid", raising=False)
    monkeypatch.setattr(psutil.Process, "children", slow_listing)
    ChildrenClock(off_the_clock := Preparation()).read()
    assert off_the_clock.seconds >= 0.02


@pytest.mark.parametrize("peer", [DFSane, ScipyAnderson])
def test_a_peer_that_reaches_its_cap_has_not_stalled(peer):
    assert (
        solve(lambda x: ILL_CONDITIONED @ x - 1, np.zeros(30), peer, tol=1e-8, max_iter=5).status
        == "max_iter"
    )
