"""A published number beside the mean of our runs."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from altered_runs import capped, changed, reference_runs, with_fresh_runs
from any_paper import METHODS, TOL, error, judged, root_of, shift, study, true_table, verdicts_on

import mini_eg
from mini_eg.frames.runs import of_method
from mini_eg.verdicts import numbers
from mini_eg.verdicts.evidence import Evidence


@pytest.mark.parametrize("seed", [0, 50])
def test_a_true_table_is_equivalent_and_a_doubled_count_differs(seed):
    table = true_table()
    found = study(published=table, seed=seed).published
    assert found["verdict"].tolist() == ["equivalent"] * 4
    assert found["paper"].tolist() == table["itr"].tolist()
    assert found["ratio"].tolist() == pytest.approx(found["ours"] / found["paper"])
    table.loc[2, "itr"] *= 2
    doubled = study(published=table, seed=seed).published
    assert doubled["verdict"].tolist() == ["equivalent", "equivalent", "differs", "equivalent"]
    assert doubled["ours"].equals(found["ours"])


def test_a_noisy_mean_that_hits_the_published_one_is_not_exact():
    def far(seed):
        return mini_eg.Equation(lambda x: x - 30.0**seed, dimension=1)

    ours = mini_eg.compare({"far": far}, METHODS, trials=10, tol=0.1).runs.groupby("method")["itr"].mean()
    table = ours.round(1).reset_index()
    found = mini_eg.compare({"far": far}, METHODS, trials=10, tol=0.1, published=table).published
    assert found[["verdict", "why"]].to_numpy().tolist() == [["inconclusive", ""]] * 2


@pytest.mark.parametrize(
    ("factor", "their_trials", "verdict", "why"),
    [
        (2, 10, "not comparable", "all alike.*published_trials"),
        (1.1, 10, "not comparable", "all alike.*published_trials"),
        (1, 10, "equivalent", "exact"),
        (1, 1, "equivalent", "exact"),
        (1.1, 1, "differs", "rounding does not move it"),
    ],
)
def test_identical_trials_are_one_run_beside_a_published_number(factor, their_trials, verdict, why):
    steps = np.ceil(np.log(TOL / np.linalg.norm(root_of(4, 0))) / np.log(0.5))
    table = pd.DataFrame({"method": ["Quick"], "itr": [factor * steps]})
    found = mini_eg.compare(
        shift(4)(seed=0), METHODS, trials=10, tol=TOL, published=table, published_trials=their_trials
    )
    row = found.published.iloc[0]
    assert row["verdict"] == verdict and re.search(why, row["why"])
    assert np.isnan(row["percentile"])


@pytest.mark.parametrize("cap", [{"max_iter": 10}, {"max_nfev": 10}])
@pytest.mark.parametrize("counts", [{"itr": 96}, {"nf": 97}, {"itr": 96, "nf": 97}, {"itr": ">50"}])
def test_a_cap_of_ours_makes_no_true_residual_differ(cap, counts):
    assert set(verdicts_on(counts | {"residual": 9e-9}, **cap)["verdict"]) == {"not comparable"}


@pytest.mark.parametrize(("cap", "verdict"), [(50, "equivalent"), (70, "not comparable")])
def test_a_capped_residual_is_judged_only_at_the_papers_cap(cap, verdict):
    # The start is about 20 from the root, and each step leaves 0.8 of that.
    assert (
        verdicts_on({"itr": ">50", "residual": 20 * 0.8**50}, max_iter=cap)["verdict"]["residual"] == verdict
    )


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [("0.001", "inconclusive"), ("1e-3", "inconclusive"), ("0.0010", "differs"), ("1.0e-3", "differs")],
)
def test_a_printed_number_stands_for_all_that_rounds_to_it(printed, verdict):
    metrics = {"error": mini_eg.Metric(lambda x: 0.0014)}
    assert verdicts_on({"error": printed}, metrics=metrics)["verdict"]["error"] == verdict


def test_runs_that_stopped_short_of_a_count_give_it_no_percentile():
    assert np.isnan(verdicts_on({"itr": 96}, trials=10, max_iter=10)["percentile"]["itr"])


@pytest.mark.parametrize("measure", ["residual", "error"])
def test_what_convergence_has_left_is_not_set_beside_a_published_value(measure):
    table = pd.DataFrame({"n": 4, "method": [*METHODS], measure: ["1e-12", "1.0e-2"]})
    found = judged(metrics={"error": error}, published=table).published
    assert found["verdict"].tolist() == ["not comparable", "differs"]


def test_a_mean_of_capped_runs_makes_no_count_unlikely():
    def percentile(runs):
        evidence = Evidence(runs)
        (twin,) = (each for each in runs.samples if each.place == chosen.place)
        return numbers.compare(evidence, twin).percentile

    runs = reference_runs()["mini_eg_table2"]
    rows = Evidence(runs).rows
    chosen = next(s for s in rows if not s.unconverged and s.trials >= 10)
    most = float(np.quantile(chosen["itr"], 0.4))
    table = pd.read_csv(runs.paper.published)
    (line,) = table.index[table["itr"] == rows[chosen].value("itr")]
    table.loc[line, "itr"] = most
    runs = replace(runs, paper=replace(runs.paper, published=table))
    assert percentile(runs) < 97.5
    assert np.isnan(percentile(changed(runs, lambda each: each is chosen and capped(each, most))))


def test_fresh_runs_that_were_cut_short_narrow_no_interval():
    runs = with_fresh_runs(lambda each: capped(each, np.quantile(each["itr"], 0.1)))["anderson_table2"]
    counts = [number for number in numbers.judge_all(Evidence(runs)) if number.measure == "itr"]
    assert {number.verdict for number in counts} == {"not comparable"}


def test_only_the_comparison_leaves_out_andersons_first_step():
    runs = reference_runs()["anderson_table5"]
    sample = of_method(runs.samples, "anderson")
    assert numbers.compare(Evidence(runs), sample).ours == pytest.approx(sample.mean("itr") - 1)
