"""The table with a row for each case."""

import pytest
from by_hand import runs_of, sample
from command_line import mine
from toy_studies import EXPERIMENT, study_folder

from mini_eg.harness.plan.model import Looks
from mini_eg.report import tables
from mini_eg.report.wide import wide_table


@pytest.fixture
def samples():
    return [
        sample("a", [12], "line n=1 start=ones", itr=3, tcpu=0.01234),
        sample("b", [20], "line n=1 start=ones", itr=2),
        sample("a", [2], "line n=2 start=ones", "diverged"),
        sample("b", [7], "line n=2 start=ones", "skipped"),
    ]


def test_single_runs_have_whole_counts_and_a_mark_for_a_failure(samples):
    text = tables.to_markdown(wide_table(runs_of(*samples)))
    assert "| n | a Itr | a NF | a Tcpu | a ‖F‖ | b Itr | b NF | b Tcpu | b ‖F‖ |" in text
    assert "| 1 | 3 | **12** | **0.0123** | 1.0e-07 | 2 | 20 | 1.00 | 1.0e-07 |" in text
    assert "| 2 | fail | fail | fail | 5.0e-01 | – | – | – | – |" in text
    for note in ("The problem is line start=ones.", "“fail” marks", "at most 1e-06"):
        assert note in text


def test_the_columns_that_were_asked_for_keep_their_order(samples):
    table = wide_table(runs_of(*samples, looks=Looks(columns=("nf", "itr"))))
    assert "| n | a NF | a Itr | b NF | b Itr |" in tables.to_markdown(table)
    assert "a Solved" in tables.to_csv(table)


def test_a_mean_over_some_unsolved_runs_says_how_many_were_solved():
    table = wide_table(runs_of(sample("a", [4, 8], status=["converged", "max_iter"])))
    assert "1 of 2" in tables.to_markdown(table)


def test_a_limit_that_differs_has_a_column():
    runs = runs_of(sample("a", [1], "p"), sample("a", [1], "q", config={"tol": 0.1}))
    assert "| Problem | Tolerance | a Itr |" in tables.to_markdown(wide_table(runs))


def test_an_experiment_asks_for_it_and_the_terminal_has_a_short_form(tmp_path):
    experiment = EXPERIMENT.replace("100% of my runs.", "With $x^2$.") + "\nlayout: wide\n"
    assert "Each cell has NF/Closeness." in mine(study_folder(tmp_path, experiment)).stdout
    assert r"\begin{longtable}" in (tmp_path / "results/mine.tex").read_text("utf-8")
    assert (tmp_path / "results/mine_wins.csv").exists()
    assert 'With <svg role="img"' in (tmp_path / "results/report.html").read_text("utf-8")
