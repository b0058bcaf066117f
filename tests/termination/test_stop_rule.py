"""Runs that stop on the step, the method's own number or a metric, against counts worked out by hand."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

import mini_eg
from mini_eg.errors import InputError

# From zero, iterate k of `Halving` is 1 − 2⁻ᵏ. So its step and its distance are 2⁻ᵏ, and its residual 8·2⁻ᵏ.
STEEP = mini_eg.Equation(lambda x: 8 * (x - 1), dimension=1, solution=[1])


@dataclass(frozen=True)
class Halving(mini_eg.Method):
    has_a_number: bool = True

    def steps(self, oracle, x):
        x, number = x.copy(), math.inf
        while True:
            yield x, number if self.has_a_number else None
            move = oracle(x) / 16
            x -= move
            number = float(move @ move)


def study_of(stop, method=Halving, problem=STEEP, **options):
    return mini_eg.compare({"steep": problem}, [method], 1, stop=stop, **{"tol": 1e-3} | options)


@pytest.mark.parametrize(
    ("stop", "options", "iterations"),
    [
        ("step", {}, 10),
        ("step", {"method": Halving(has_a_number=False)}, 10),
        ("own", {}, 5),
        ("distance", {}, 10),
        ("cube", {"metrics": {"cube": lambda x: (1 - x[0]) ** 3}}, 4),
        # The mean of k iterates lies at the distance (1 − 2⁻ᵏ)/k.
        ("mean_distance", {"tol": 0.24}, 4),
    ],
)
def test_a_run_is_solved_where_it_meets_its_rule_and_keeps_its_true_residual(stop, options, iterations):
    study = study_of(stop, **options)
    run = study.runs.iloc[0]
    assert run[["status", "itr", "nf"]].tolist() == ["converged", iterations, iterations]
    assert run["residual"] == 8 * 0.5**iterations
    assert np.array_equal(study.traces["residual"], 8 * 0.5 ** study.traces["nit"])


def test_a_small_residual_does_not_stand_in_for_a_number_that_is_never_yielded():
    run = study_of("own", Halving(has_a_number=False), max_iter=30).runs.iloc[0]
    assert run["status"] == "max_iter" and "yielded no number" in run["message"]


def test_a_metric_that_the_problem_lacks_is_named():
    with pytest.raises(InputError, match="stop: distance, steep needs a known solution"):
        study_of("distance", problem=mini_eg.Equation(lambda x: x - 1, dimension=1))
