"""The table of results shows what happened."""

import re

import numpy as np
import pytest
from command_line import mine, project
from toy_studies import (
    Plain,
    authored,
    line,
    loss,
    shown,
)

import mini_eg
from mini_eg import Metric


def mostly_steep(seed):
    return mini_eg.Equation(lambda x: (1.0 if seed % 3 == 0 else 20.0) * (x - 1), dimension=1)


@pytest.mark.parametrize("metric", [loss, Metric(lambda x: 1 / (1 + loss(x)), higher_is_better=True)])
def test_a_method_that_mostly_fails_has_the_worst_median_and_the_worst_curve(metric):
    methods = {"Wild": Plain(0.5), "Steady": Plain(0.004)}
    study = mini_eg.compare(mostly_steep, methods, trials=9, max_nfev=60, metrics={"merit": metric})
    assert shown(study).loc["Wild", "merit"] == "failed"
    assert shown(study).loc["Wild", "NF"].endswith("(6 failed)")
    assert shown(study).loc["Steady", "merit"].startswith("**")
    (panel,) = study.plot("merit").axes
    (low, high), (wild, steady) = panel.get_ylim(), (curve.get_ydata()[-1] for curve in panel.lines)
    assert low < steady < high
    assert wild > high if metric is loss else wild < low


def test_a_difference_far_below_the_spread_is_a_tie():
    def shifted(seed):
        return mini_eg.Equation(lambda x: x - 1 - seed, dimension=1)

    study = mini_eg.compare(shifted, {"A": Plain(0.5), "B": Plain(0.5 + 1e-8)}, metrics=[loss], max_iter=1)
    assert shown(study)["loss"].tolist() == ["**0.250 (0.8)**"] * 2


def test_a_mean_that_leaves_runs_out_says_so(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nplots: []\n", report=None)
    shift = (tmp_path / "shift.py").read_text()
    (tmp_path / "shift.py").write_text(shift.replace("    root =", "    assert seed != 1\n    root ="))
    mine(tmp_path, "trials=3", code=1)
    row = (tmp_path / "results/mine.md").read_text("utf-8").splitlines()[4]
    assert "2 of 3, 1 failed" in row
    assert len(re.findall(r"\(2 of 3\)", row)) == 4


@pytest.mark.parametrize("unit", [1, 1e-6, 1e-12])
def test_small_units_make_no_tie_of_metrics_that_differ(unit):
    # Both converge, but to different points of a line of solutions.
    problem = mini_eg.Equation(lambda x: np.array([1, 2]) * (x[0] + 2 * x[1] - 5), dimension=2)
    entrants = {"even": Plain(0.1), "uneven": Plain((0.3, 0.01))}
    study = mini_eg.compare(
        {"line": problem}, entrants, trials=1, x0=1, metrics={"first": lambda x: unit * x[0]}
    )
    assert shown(study)["first"].str.startswith("**").tolist() == [True, False]


def test_a_metric_that_starts_at_zero_still_ties_within_the_tolerance():
    metrics = {"bump": lambda x: x[0] * (1 - x[0])}
    study = mini_eg.compare({"line": line()}, {"a": Plain(0.5), "b": Plain(0.3)}, trials=1, metrics=metrics)
    assert shown(study)["bump"].str.startswith("**").all()


def test_a_table_names_each_rule_and_shows_the_residual_unasked(tmp_path):
    cases = "[{problem: line, stop: step}, {problem: line, stop: distance}]"
    authored(
        tmp_path,
        f"methods: [descent]\ncases: {cases}\nstart: [zeros, 3]\ncolumns: [itr]\nplots: []",
    )
    mine(tmp_path)
    table = (tmp_path / "results/mine.md").read_text("utf-8")
    headings = {heading.strip() for heading in table.splitlines()[2].split("|")}
    assert {"start", "Itr", "Residual", "Stop"} <= headings
    assert "(stop: distance)" in table and "(stop: step)" in table
