"""Performance profiles."""

from dataclasses import replace

import numpy as np
from by_hand import note_of, ratios_by_label, runs_of, sample
from toy_studies import (
    Plain,
    compared,
    drawn,
)

import mini_eg
from mini_eg.harness.plan.model import PROFILE
from mini_eg.report.drawing import profiles


def test_a_profile_can_draw_every_class_of_problems():
    takers = {"x": "ab", "y": "ac", "z": "cd", "w": "ef"}
    runs = runs_of(*(sample(method, [5], case) for case, methods in takers.items() for method in methods))
    assert "of 4 cases; rivals=all" in note_of(drawn(runs, PROFILE))
    assert not note_of(drawn(replace(runs, rivals=["all"]), PROFILE))


def test_a_profile_counts_the_failures_on_seeds_that_it_leaves_out():
    runs = runs_of(sample("a", [5, 9], status=["converged", "stalled"]), sample("b", [7]))
    assert "unsolved runs on the others: 1." in note_of(drawn(runs, PROFILE))


def test_performance_ratios_count_failures_and_leave_out_skips():
    runs = runs_of(
        sample("a", [10, 40]),
        sample("b", [20, 10]),
        sample("c", [1, 1], status="diverged"),
        sample("d", [1, 1], status="skipped"),
    )
    assert ratios_by_label(runs, "itr") == {"a": [1, 4], "b": [2, 1], "c": [np.inf, np.inf]}


def test_a_profile_is_named_after_a_method_only_if_it_has_all_of_that_methods_problems():
    def box(n):
        return mini_eg.VariationalInequality(lambda x: x - 1, mini_eg.sets.Box(0, 5), dimension=n)

    def titles(runs):
        (plot,) = profiles.performance_profiles(runs)
        return {" ".join(panel.get_title().split()).partition(", on ")[2] for panel in plot.figure.axes}

    lines = {f"line {n}": mini_eg.Equation(lambda x: x - 1, dimension=n, lipschitz=1) for n in (1, 2, 3)}
    problems = lines | {f"box {n}": box(n) for n in (1, 2, 3)}
    runs = compared(problems, [Plain, "eg", "fbf"], trials=1)
    assert titles(runs) == {"the 3 problems run with EG", "the 3 problems run without EG"}
    # EG still runs on three lines, but the user's method on only two of them.
    fewer = [s for s in runs.samples if not (s.is_users and s.case == "line 3")]
    assert titles(runs.only(fewer)) == {
        "2 of the 6 problems, such as line 1",
        "the 3 problems run without EG",
    }
