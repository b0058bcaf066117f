"""A comparison says how each step was chosen, and shows what tuning did."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from altered_runs import runs_of_study

import mini_eg
from mini_eg import methods, problems
from mini_eg.errors import InputError
from mini_eg.harness import tuning
from mini_eg.methods import create
from mini_eg.report.drawing.sensitivity import sensitivity
from mini_eg.report.standings import standings


@dataclass(frozen=True)
class Silent(mini_eg.Method):
    rate: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - self.rate * value


class Stated(Silent):
    def step_rule(self, problem):
        return "fixed"


class Rewritten(type(create("korpelevich", {}))):
    rate, steps = 0.5, Silent.steps


def line(slope=1.0, **constants):
    return mini_eg.Equation(lambda x: slope * (x - 1), dimension=2, lipschitz=slope, **constants)


def step_rules(study, folder):
    study.save("study", folder, plots=[])
    return pd.read_csv(folder / "results/study.csv")["Step rule"].tolist()


def test_the_step_rule_is_that_of_the_run(tmp_path):
    games = {"with l_i": line(coordinate_lipschitz=np.ones(2)), "without": line()}
    searching, fixed = (create("korpelevich", {"line_search": flag}) for flag in (True, False))
    entrants = {"a": "watchdog_max", "b": searching, "c": fixed, "d": Silent, "e": Stated, "f": Rewritten}
    study = mini_eg.compare(games, entrants, trials=1, max_iter=5)
    others = ["Adaptive", "Fixed", "Not stated", "Fixed", "Not stated"]
    assert step_rules(study, tmp_path) == ["Fixed", *others, "Adaptive", *others]


def test_a_method_may_require_an_option_that_is_called_step_rule(tmp_path):
    @dataclass(frozen=True)
    class Optioned(mini_eg.Method):
        step_rule: str
        rate: float
        steps = Silent.steps

    study = mini_eg.compare({"line": line()}, [Optioned("armijo", 0.5), "agraal"], trials=1)
    assert step_rules(study, tmp_path) == ["Not stated", "Adaptive"]


def test_tuning_makes_a_fixed_step_tuned_and_leaves_an_adaptive_one(tmp_path):
    tune = {"Stated": {"rate": [0.5, 1]}, "agraal": {"phi": [1.2, 1.5]}}
    study = mini_eg.compare({"line": line()}, [Stated, "agraal"], trials=1, tune=tune)
    assert step_rules(study, tmp_path) == ["Tuned", "Adaptive"]


@pytest.mark.parametrize("name", methods.NAMES)
def test_every_method_of_ours_states_its_step_rule(name):
    assert create(name, {}).step_rule(line()) in ("fixed", "adaptive")


def test_a_winner_is_named_with_its_class_and_the_best_of_the_others():
    tune = {"Stated": {"rate": [0.5, 1]}}
    study = mini_eg.compare({"a line": line()}, [Stated, "agraal", "forb"], trials=1, tune=tune)
    runs = runs_of_study(study, {"agraal": "aGRAAL"}, focus=("agraal",))
    (finding,) = standings(runs)
    assert finding.text.startswith("On a line, Stated with a tuned step does best (solved in 2 evaluations)")
    assert "the best with an adaptive step is aGRAAL" in finding.text
    assert "the best with a fixed step is" in finding.text


@pytest.mark.parametrize(("chosen", "edges"), [(0.1, ["beta"]), (0.5, []), (0.999, [])])
def test_the_end_of_a_grid_is_no_edge_where_the_option_ends_too(chosen, edges):
    grid = {"beta": [0.1, 0.5, 0.999]}
    limits = tuning.at_limits(grid, lambda option, value: create("eg", {option: value}))
    assert tuning.edges(grid, {"beta": chosen}, limits) == edges


@pytest.mark.parametrize(("slope", "is_warned"), [(3.0, True), (1.0, False)])
def test_a_winner_that_fails_on_the_reported_seeds_is_warned_of(slope, is_warned):
    def steeper_when_reported(seed):
        return line(1.0 if seed >= tuning.FIRST_SEED else slope)

    tune = {"Silent": {"rate": [0.5, 1, 1.5]}}
    study = mini_eg.compare({"line": steeper_when_reported}, [Silent], trials=3, tune=tune)
    assert ("the tuned setting fails on reported seeds" in str(study)) == is_warned


def test_settings_of_a_solver_with_no_evaluations_do_not_all_tie(tmp_path):
    X = np.random.default_rng(0).standard_normal((30, 3))
    fit = problems.LogisticRegression(X, np.sign(X[:, 0]))
    tune = {"scikit_learn": {"solver": ["newton-cg", "newton-cholesky"]}}
    mini_eg.compare({"fit": fit}, ["scikit_learn"], trials=1, tune=tune).save("study", tmp_path, plots=[])
    tried = pd.read_csv(tmp_path / "results/study_tuning.csv")
    assert tried["Solved"].tolist() == ["1 of 1"] * 2 and tried["Chosen"].dropna().tolist() == ["yes"]


def test_the_tuning_figure_draws_each_value_against_its_result(tmp_path):
    rates = [0.25, 0.5, 1, 1.5]
    study = mini_eg.compare({"line": line()}, [Silent], trials=1, tol=1e-3, tune={"Silent": {"rate": rates}})
    (plot,) = sensitivity(runs_of_study(study))
    x, y = plot.figure.axes[0].lines[0].get_data()
    # The residual starts at √2, and each step multiplies it by |1 − rate|.
    steps = [np.ceil(np.log(1e-3 / np.sqrt(2)) / np.log(abs(1 - rate))) if rate != 1 else 1 for rate in rates]
    assert list(x) == rates and list(y) == pytest.approx(np.add(steps, 1))
    assert tmp_path / "figures/study_tuning.pdf" in study.save("study", tmp_path, plots=[])


def test_metrics_that_point_different_ways_cannot_rank_runs_together():
    metrics = {"accuracy": mini_eg.Metric(lambda x: x[0], higher_is_better=True)}
    with pytest.raises(InputError, match="more is better for only some"):
        mini_eg.compare({"line": line()}, ["fbf"], metrics=metrics, rank_by=["accuracy", "residual"])
