"""Metrics follow the iterates, and cost a method nothing."""

import functools

import numpy as np
import pytest
from toy_solves import Halving, burn

from mini_eg import Equation, Method, VariationalInequality, solve
from mini_eg.errors import InputError
from mini_eg.metrics import of_x
from mini_eg.sets import Box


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
