"""Claims that one method beats another, beside the paper's own table."""

import pytest
from any_paper import METHODS, SIZES, assert_rulings, claim, judged, shift, true_table

import mini_eg
from mini_eg.verdicts.words import CONTRADICTED, IN_EVERY_CASE, NEEDS_A_CLOCK, REFUTED


@pytest.mark.parametrize(("their_lead", "ruling"), [(6, NEEDS_A_CLOCK), (2, REFUTED)])
def test_work_refutes_a_claim_about_time_only_if_the_papers_times_do(their_lead, ruling):
    table = true_table().assign(tcpu=["1.0", f"{their_lead:.1f}"] * 2)
    assert_rulings(judged(published=table, claims=[claim(measure="work", factor=5)]).claims, [ruling])


@pytest.mark.parametrize(
    ("times", "ruling"), [(["0.01", "0.01"], IN_EVERY_CASE), (["0.010", "0.010"], CONTRADICTED)]
)
def test_rounded_times_contradict_a_claim_only_if_all_that_they_stand_for_do(times, ruling):
    table = true_table().assign(tcpu=times * 2)
    assert_rulings(
        judged(published=table, trials=3, claims=[claim(measure="work", factor=2)]).claims, [ruling]
    )


def test_a_ratio_is_named_the_way_up_that_it_is_computed():
    metrics = {"fit": mini_eg.Metric(lambda problem, x: 1 / problem.residual(x), higher_is_better=True)}
    found = judged(max_iter=10, metrics=metrics, claims=[claim(measure="fit")]).claims
    assert found["effect"][0] > 1 and "Quick / Slow" in found["part"][0]


def test_growth_over_trials_that_are_all_alike_counts_as_one_run():
    fixed = {f"n={n}": shift(n)(seed=0) for n in SIZES}
    found = mini_eg.compare(fixed, METHODS, claims=[claim(grows_with="n")]).claims
    assert "count as one run" in found["measured"][0]
