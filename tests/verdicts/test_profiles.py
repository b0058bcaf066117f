"""Dolan-Moré ratios, against their definition."""

import itertools
from math import inf

import numpy as np
import pytest
from by_hand import runs_of, sample

from mini_eg.report.drawing.profiles import performance_profiles
from mini_eg.verdicts.profiles import performance_ratios, wins

CASES, METHODS, SEEDS = "pqr", "abc", range(5)


def random_grid():
    """The samples, and their ratios by the definition, as an array over cases, methods and seeds."""
    rng = np.random.default_rng(0)
    counts = rng.integers(1, 9, (len(CASES), len(METHODS), len(SEEDS)))
    is_solved = rng.random(counts.shape) < 0.7
    is_solved[0, :, 0] = False
    statuses = np.where(is_solved, "converged", "max_iter")
    samples = [
        sample(method, counts[i, j].tolist(), case, statuses[i, j].tolist())
        for (i, case), (j, method) in itertools.product(enumerate(CASES), enumerate(METHODS))
    ]
    costs = np.where(is_solved, counts, inf)
    return samples, costs, np.where(is_solved, counts / costs.min(axis=1, keepdims=True), inf)


@pytest.mark.parametrize("measure", ["itr", "nf"])
def test_a_ratio_is_the_cost_over_the_least_on_that_case_and_seed(measure):
    samples, costs, ratios = random_grid()
    frame = performance_ratios(samples, measure).set_index(["case", "method", "seed"]).sort_index()
    assert frame.index.tolist() == [*itertools.product(CASES, METHODS, SEEDS)]
    assert frame["cost"].tolist() == costs.ravel().tolist()
    assert frame["ratio"].tolist() == ratios.ravel().tolist()


def test_a_curve_is_the_share_of_the_ratios_within_each_factor():
    samples, _, ratios = random_grid()
    (plot,) = performance_profiles(runs_of(*samples))
    curves = {line.get_label(): line.get_xydata() for line in plot.figure.axes[0].lines}
    for j, method in enumerate(METHODS):
        factors, shares = curves[method].T
        assert shares == pytest.approx([np.mean(ratios[:, j] <= factor) for factor in factors])


def test_only_the_shared_seeds_count():
    frame = performance_ratios([sample("a", [1, 2, 3]), sample("b", [8, 1], seed=[1, 2])], "nf")
    rows = frame[["method", "seed", "ratio"]].to_numpy().tolist()
    assert rows == [["a", 1, 1], ["a", 2, 3], ["b", 1, 4], ["b", 2, 1]]


def test_the_variants_of_a_method_are_rivals():
    frame = performance_ratios([sample("a", [6], options={"t": 1}), sample("a", [2], options={"t": 2})], "nf")
    rows = frame[["variant", "label", "ratio"]].to_numpy().tolist()
    assert rows == [["t=1", "a (t=1)", 3], ["t=2", "a (t=2)", 1]]


def test_near_times_tie_but_keep_their_costs():
    times = [1.0, 1.2, 3.0]
    samples = [sample(method, [5], tcpu=time) for method, time in zip(METHODS, times, strict=True)]
    frame = performance_ratios(samples, "tcpu")
    assert (frame["cost"].tolist(), frame["ratio"].tolist()) == (times, [1, 1, 3])


def test_with_nothing_to_compare_the_frame_keeps_its_columns():
    frame = performance_ratios([sample("a", [1], status="skipped")], "nf")
    assert frame.empty
    assert [*frame] == ["case", "seed", "method", "variant", "label", "cost", "ratio"]


def test_a_share_of_wins_counts_ties_for_all_and_unsolved_cases_for_none():
    samples, costs, _ = random_grid()
    is_solved = costs < inf
    is_best = is_solved & (costs == costs.min(axis=1, keepdims=True))
    table = wins(samples)
    assert table["method"].tolist() == [*METHODS]
    assert table["solved"].tolist() == is_solved.sum(axis=(0, 2)).tolist()
    for measure in ("itr", "nf"):
        assert table[measure].tolist() == pytest.approx(is_best.mean(axis=(0, 2)))
    # All the times are equal.
    assert table["tcpu"].tolist() == pytest.approx(is_solved.mean(axis=(0, 2)))
