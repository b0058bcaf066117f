"""What makes a lead: runs that fail, tie, stop short or begin at a solution make none."""

import numpy as np
import pytest
from any_paper import Damped, assert_rulings, claim, error, judged, judged_after, shift, with_fact

import mini_eg
from mini_eg.harness.cell import INFEASIBILITY, SOLVED_AT_START
from mini_eg.verdicts.words import IN_EVERY_CASE, NEAR_TIE, ON_AVERAGE, REFUTED, TOO_CLOSE, not_tested


def test_a_method_that_breaks_off_early_has_not_won():
    methods = {"Quick": Damped(1e12), "Slow": Damped(0.2)}
    assert_rulings(judged(methods, claims=[claim()]).claims, [REFUTED])


def test_a_lead_in_the_residual():
    claims = [claim(measure="residual"), claim(measure="residual", leader="Slow", rivals=["Quick"])]
    assert_rulings(judged(max_iter=10, claims=claims).claims, [IN_EVERY_CASE, REFUTED])
    assert_rulings(judged(claims=claims).claims, [not_tested("both converge")] * 2)


@pytest.mark.parametrize(
    ("of_quick", "of_slow", "higher_is_better", "ruling"),
    [
        (1, np.inf, False, IN_EVERY_CASE),
        (np.inf, 1, False, REFUTED),
        (np.inf, np.inf, False, not_tested("finite, positive values")),
        (np.inf, 1, True, not_tested("finite, positive values")),
    ],
)
def test_an_infinite_metric_makes_no_tie(of_quick, of_slow, higher_is_better, ruling):
    def value(problem, x):
        # Ten steps leave a thousandth of the residual to Quick, and a tenth to Slow.
        return of_quick if problem.residual(x) < 0.01 * problem.residual(0 * x) else of_slow

    metrics = {"value": mini_eg.Metric(value, higher_is_better=higher_is_better)}
    found = judged(trials=3, max_iter=10, metrics=metrics, claims=[claim(measure="value")]).claims
    assert_rulings(found, [ruling])


def test_two_methods_that_both_diverge_are_not_tied():
    methods = {"Quick": Damped(1e200), "Slow": Damped(1e300)}
    found = judged(methods, trials=3, claims=[claim(measure="residual"), claim()]).claims
    assert_rulings(found, [TOO_CLOSE] * 2)


def test_trials_that_are_all_alike_count_as_one_run():
    methods = {"Quick": Damped(0.5), "Slow": Damped(0.47)}
    found = mini_eg.compare(shift(4)(seed=0), methods, claims=[claim()]).claims
    assert_rulings(found, [NEAR_TIE])
    assert "count as one run" in found["measured"][0]


def test_a_rival_that_breaks_off_still_has_its_cost_of_an_iteration():
    methods = {"Quick": Damped(0.5), "Slow": Damped(1e12)}
    assert_rulings(judged(methods, claims=[claim(measure="work_per_iteration", factor=5)]).claims, [REFUTED])


@pytest.mark.parametrize(
    ("cases", "trials", "ruling"),
    [
        (["n=4", "n=400"], slice(None), not_tested("already a solution")),
        (["n=4"], slice(None), ON_AVERAGE),
        (["n=4"], slice(2), IN_EVERY_CASE),
    ],
)
def test_a_start_that_is_a_solution_settles_no_lead(cases, trials, ruling):
    def change(sample):
        if sample.case in cases:
            nf = sample["nf"]
            nf[trials] = 2 if sample.label == "Quick" else 1
            return with_fact(sample, SOLVED_AT_START, True, trials) | {"nf": nf}

    found = judged_after(change, claims=[claim(measure="nf", factor=2.5)])
    assert_rulings(found, [ruling])
    assert ("already a solution" in found["measured"][0]) == (ruling != IN_EVERY_CASE)


@pytest.mark.parametrize(
    ("outside", "leader", "rival", "ruling"),
    [
        ("Quick", "Quick", "Slow", TOO_CLOSE),
        ("Quick", "Slow", "Quick", TOO_CLOSE),
        ("Slow", "Quick", "Slow", IN_EVERY_CASE),
        ("Slow", "Slow", "Quick", REFUTED),
    ],
)
def test_a_value_from_outside_the_set_wins_nothing(outside, leader, rival, ruling):
    def change(sample):
        if sample.label == outside:
            return with_fact(sample, INFEASIBILITY, 0.3)

    claims = [claim(measure="residual", leader=leader, rivals=[rival])]
    assert_rulings(judged_after(change, trials=3, max_iter=10, claims=claims), [ruling])


@pytest.mark.parametrize("status", ["max_nfev", "time_limit", "stalled"])
def test_one_unfinished_run_in_twenty_confirms_no_lead(status):
    def change(sample):
        if sample.label == "Quick":
            return {"status": np.array([status, *sample["status"][1:]])}

    found = judged_after(change, trials=20, claims=[claim()])
    assert_rulings(found, [TOO_CLOSE])
    assert "did not finish" in found["measured"][0]


def test_a_method_that_never_finishes_does_not_beat_one_that_diverges():
    found = judged(
        {"Quick": Damped(1e-9), "Slow": Damped(1e12)}, trials=3, max_iter=20, claims=[claim()]
    ).claims
    assert_rulings(found, [TOO_CLOSE])


def test_errors_that_the_tolerance_has_left_are_a_tie():
    methods = {"Quick": Damped(0.999), "Slow": Damped(0.1)}
    claims = [claim(measure="error"), claim(measure="error", leader="Slow", rivals=["Quick"])]
    found = judged(methods, metrics={"error": error}, claims=[*claims, claim(measure="error", at_most=9)])
    assert_rulings(found.claims, [NEAR_TIE, NEAR_TIE, TOO_CLOSE])


@pytest.mark.parametrize("measure", ["residual", "error"])
@pytest.mark.parametrize(("failing", "ruling"), [("Quick", TOO_CLOSE), ("Slow", IN_EVERY_CASE)])
def test_a_leader_that_fails_in_some_runs_has_no_lead_in_accuracy(measure, failing, ruling):
    def change(sample):
        if sample.label == failing:
            return {"status": np.array(["diverged", *sample["status"][1:]])}

    found = judged_after(change, max_iter=10, metrics={"error": error}, claims=[claim(measure=measure)])
    assert_rulings(found, [ruling])
    assert ("broke off" in found["measured"][0]) == (failing == "Quick")


def test_an_error_of_zero_beats_one_that_is_far_from_it():
    claims = [claim(measure="error"), claim(measure="error", leader="Slow", rivals=["Quick"])]
    methods = {"Quick": Damped(1.0), "Slow": Damped(0.2)}
    found = judged(methods, max_iter=10, metrics={"error": error}, claims=claims).claims
    assert_rulings(found, [IN_EVERY_CASE, REFUTED])


def test_a_bound_refutes_only_a_range_that_it_has_passed():
    # Quick takes about 30 steps, so the lead is at least 2.
    claims = [claim(at_most=1.2), claim(at_most=9), claim(factor=2.8, at_most=9)]
    found = judged(max_iter=60, claims=claims).claims
    assert_rulings(found, [REFUTED, TOO_CLOSE, TOO_CLOSE])


def test_a_method_that_never_evaluates_has_no_lead_in_evaluations():
    def lcp(seed):
        return mini_eg.problems.p_matrix_lcp(4, seed=seed)

    claims = [claim(measure="nf"), claim(measure="nf", leader="Slow", rivals=["Quick"])]
    found = mini_eg.compare({"p": lcp}, {"Quick": "lemke", "Slow": "fbf"}, trials=3, claims=claims).claims
    assert_rulings(found, [not_tested("has no NF")] * 2)


@pytest.mark.parametrize(
    ("count", "ruling", "words"),
    [
        ("newton_steps", IN_EVERY_CASE, "leaves out the Newton"),
        ("library_solves", not_tested("has no NF"), "no NF"),
    ],
)
def test_a_claim_on_evaluations_says_what_they_leave_out(count, ruling, words):
    def change(sample):
        if sample.label == "Quick":
            return with_fact(sample, count, 1)

    found = judged_after(change, claims=[claim(measure="nf")])
    assert_rulings(found, [ruling])
    assert words in found["measured"][0]
