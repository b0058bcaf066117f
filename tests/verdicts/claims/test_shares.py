"""Claims on shares, on solving, on a method's own counts and on times, from runs with chosen numbers."""

from pathlib import Path

import pytest
from by_hand import runs_of, sample

from mini_eg.errors import InputError
from mini_eg.harness.plan.paper import paper_of
from mini_eg.study.results import Study
from mini_eg.verdicts.claims import stated

FIXED = {"instance_per_trial": False, "start": "ones"}


def single_runs(method, counts, **more):
    """A case for each count. None stands for a run that fails."""
    return [
        sample(method, [count or 1], f"c{i}", "converged" if count else "diverged", config=FIXED, **more)
        for i, count in enumerate(counts)
    ]


def verdict_on(samples, **keys):
    claim = {"says": "So.", "leader": "a", "rivals": ["b"], "measure": "itr"} | keys
    runs = runs_of(*samples, paper=paper_of({"claims": [claim]}, Path()))
    runs.samples.sort(key=lambda each: each.case)
    return next(Study([runs]).claims.itertuples())


# a wins the first, ties the second, loses the third and fails the fourth. Nobody solves the last.
A, B = [10, 20, 31, None, None], [11, 20, 30, 40, None]


@pytest.mark.parametrize(("share", "verdict"), [(0.4, "holds"), (0.41, "does not hold")])
def test_a_share_counts_ties_and_keeps_unsolved_cases_in_its_denominator(share, verdict):
    found = verdict_on([*single_runs("a", A), *single_runs("b", B)], share=share)
    assert (found.verdict, found.effect) == (verdict, pytest.approx(0.4))


def test_a_share_is_won_against_all_the_rivals_at_once():
    samples = [*single_runs("a", [10, 10]), *single_runs("b", [9, 11]), *single_runs("c", [11, 9])]
    assert verdict_on(samples, rivals=["b", "c"], share=0.5).effect == 0


def test_solving_is_a_share_or_a_lead():
    samples = [*single_runs("a", A), *single_runs("b", B)]
    assert verdict_on(samples, measure="solved", share=0.6, rivals=None).verdict == "holds"
    assert verdict_on(samples, measure="solved").verdict == "does not hold"
    assert verdict_on(samples, measure="solved", leader="b", rivals=["a"]).verdict == "holds"


def test_a_share_of_random_runs_needs_trials_and_has_an_interval():
    assert "needs 3 seeds" in verdict_on([sample("a", [1]), sample("b", [2])], share=0.5).why
    found = verdict_on([sample("a", [1, 1, 3, 1]), sample("b", [2, 2, 2, 2])], share=0.5)
    assert (found.verdict, found.effect) == ("undecided", 0.75)


@pytest.mark.parametrize(
    ("rival", "verdict"), [(101, "holds"), (100, "does not hold"), (99, "does not hold")]
)
def test_a_lead_between_single_deterministic_runs_is_a_fact(rival, verdict):
    assert verdict_on([*single_runs("a", [100]), *single_runs("b", [rival])]).verdict == verdict


def test_a_methods_own_count_keeps_the_case_of_its_name():
    samples = [*single_runs("a", [9], info={"nProx": 5}), *single_runs("b", [1], info={"nProx": 15})]
    found = verdict_on(samples, measure="info.nProx")
    assert (found.verdict, found.effect) == ("holds", 3)


@pytest.mark.parametrize("keys", [{}, {"share": 1}])
@pytest.mark.parametrize(
    ("own", "rival", "verdict"),
    [
        (1.0, 3.0, "holds"),
        (3.0, 1.0, "does not hold"),
        (1.0, 1.1, "undecided"),
        (1e-4, 3e-4, "undecided"),
        (1.0, float("nan"), "not tested"),
    ],
)
def test_times_are_judged_only_on_one_machine_and_beyond_their_noise(own, rival, verdict, keys):
    samples = [*single_runs("a", [5], tcpu=own), *single_runs("b", [5], tcpu=rival)]
    assert verdict_on(samples, measure="tcpu", **keys).verdict == verdict


@pytest.mark.parametrize("keys", [{}, {"share": 1}])
@pytest.mark.parametrize(("own", "rival"), [(0.010, 0.018), (0.018, 0.010)])
def test_one_timing_decides_nothing_within_a_factor_of_two(own, rival, keys):
    samples = [*single_runs("a", [5], tcpu=own), *single_runs("b", [5], tcpu=rival)]
    assert verdict_on(samples, measure="tcpu", **keys).verdict == "undecided"


@pytest.mark.parametrize(
    ("keys", "words"), [({"share": 50}, "at most 1"), ({"share": 0.5, "factor": 2}, "factor")]
)
def test_a_bad_share_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        stated.read([{"says": "So.", "leader": "a", "rivals": ["b"], "measure": "itr"} | keys], "e")
