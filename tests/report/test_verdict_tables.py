"""The verdicts on one experiment, in its files and in the terminal."""

import re

import pandas as pd
import pytest
from any_paper import METHODS, Damped, assert_rulings, claim, judged, runs_for, true_table
from command_line import mine, project, run, stored

from mini_eg.report.drawing import forest
from mini_eg.report.verdict_tables import VerdictReport
from mini_eg.verdicts.assessment import assess
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.words import not_tested


@pytest.mark.parametrize("column", ["nf", "tcpu"])
def test_the_plot_speaks_of_the_papers_times_only_if_it_has_some(column):
    table = true_table().assign(**{column: [30, 90] * 2})
    runs = runs_for(trials=3, published=table, claims=[claim(measure="work")])
    (plot,) = forest.plot(assess(Evidence(runs)).claims, "The claims", "claims")
    assert ("in time" in plot.caption) == (column == "tcpu")


def test_fitted_counts_are_tallied_apart_and_last():
    text = " ".join(str(judged(published=true_table().assign(inferred=["the rate", "", "", ""]))).split())
    assert re.search("3 in all: 3 equivalent. The 1 that settings were fitted to", text)


def test_the_weakest_part_is_quoted_even_if_another_has_its_name():
    labelled = [{"leader": leader, "label": "same"} for leader in ("Quick", "Middling")]
    report = VerdictReport(runs_for(METHODS | {"Middling": Damped(0.4)}, claims=[claim(parts=labelled)]))
    namesakes = report.frames.claims
    namesakes["part"] = "same"
    assert namesakes["is_weakest"].tolist() == [False, True]
    assert f"same: {namesakes['effect'][1]:.1f}" in report.lines()[0]


EXPERIMENT = """\
methods: [toy, eg]
labels: {toy: Half steps}
cases:
  - {problem: shift, n: [3, 30]}
standard: {trials: 4}
plots: []
published: table.csv
claims:
  - {says: "=<b>Toy</b> wins 100% & more_so.", leader: toy, rivals: [eg], measure: nf}
"""


def test_from_the_command_line(tmp_path):
    project(tmp_path, EXPERIMENT.replace("rivals: [eg]", "rivals: [fbf]"), report=None)
    # Halving a residual of about 5 takes 29 steps to reach 1e-8.
    (tmp_path / "table.csv").write_text("n,method,itr\n30,half steps,29\n30,eg,1000\n")
    assert "fbf" in mine(tmp_path, code=2).stderr
    assert stored(tmp_path).empty

    project(tmp_path, EXPERIMENT.replace("plots: []\n", ""), report=None)
    assert "holds: =<b>Toy</b> wins" in mine(tmp_path).stdout
    results = tmp_path / "results"
    assert pd.read_csv(results / "mine_published.csv")["verdict"].tolist() == ["equivalent", "differs"]
    assert pd.read_csv(results / "mine_claims.csv")["says"][0].startswith("'=<b>")
    assert r"100\% \& more\_so" in (results / "mine_claims.tex").read_text("utf-8")
    page = (results / "report.html").read_text("utf-8")
    assert "&lt;b&gt;Toy" in page
    assert "<b>Toy" not in page
    assert (tmp_path / "figures/mine_claims.pdf").stat().st_size > 1000

    project(tmp_path, EXPERIMENT, report=None)
    (tmp_path / "table.csv").write_text("n,method,itr\n30,toy,58\n")
    assert "0 computed" in mine(tmp_path).stdout
    assert pd.read_csv(results / "mine_published.csv")["verdict"].tolist() == ["differs"]


def test_a_metric_that_the_stored_runs_lack_is_not_comparable(tmp_path):
    bare = EXPERIMENT.partition("published:")[0]
    mine(project(tmp_path, bare, report=None))
    with_metric = "metrics: [distance]\n" + EXPERIMENT.replace("measure: nf", "measure: distance")
    (tmp_path / "table.csv").write_text("n,method,distance\n30,toy,1e-8\n")
    run(project(tmp_path, with_metric, report=None), "report")
    assert pd.read_csv(tmp_path / "results/mine_published.csv")["verdict"].tolist() == ["not comparable"]
    assert_rulings(pd.read_csv(tmp_path / "results/mine_claims.csv"), [not_tested("distance")])
