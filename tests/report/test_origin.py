"""The notes and warnings under a table."""

import pytest
from any_paper import Damped
from command_line import mine, stored
from toy_studies import (
    Plain,
    authored,
    boxed,
    loss,
)

import mini_eg


def test_random_instances_are_shared_or_else_the_report_warns(tmp_path):
    cases = "cases: [drawn, {problem: drawn, seeded: false}]"
    mine(authored(tmp_path, f"methods: [descent]\n{cases}\nmax_iter: 0\nplots: []\n"))
    done = mine(tmp_path, "add_methods=[toy]")
    assert stored(tmp_path).groupby("case")["residual"].nunique().tolist() == [1, 2]
    assert "different instances of drawn seeded=False, so" in done.stdout


@pytest.mark.parametrize(("rate", "metrics"), [(0.5, []), (1e30, [loss])])
def test_nothing_is_said_of_metrics_outside_the_set_if_there_are_none(rate, metrics):
    study = mini_eg.compare(boxed(), {"Free": Plain(rate)}, 1, x0=0.0, max_iter=20, metrics=metrics)
    assert "win nothing" not in str(study)


def test_a_method_that_meets_a_rule_on_the_step_by_standing_still_is_named():
    methods = {"Still": Damped(1e-9), "Quick": Damped(0.5)}
    problem = mini_eg.Equation(lambda x: x - 1, dimension=1)
    study = mini_eg.compare(problem, methods, trials=1, stop="step", tol=1e-6)
    assert "Warning: Still met the stopping rule" in str(study)
