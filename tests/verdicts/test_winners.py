"""Only a real lead, on like runs, makes a winner: in bold, in a sentence or in a profile."""

import io

import numpy as np
import pandas as pd
import pytest
from by_hand import ratios_by_label, runs_of, sample
from ranked_samples import bold, losses, sentence, table_of
from scipy import stats

from mini_eg.harness.cell import INFEASIBILITY, SIGNATURE, SOLVED_AT_START
from mini_eg.report import tables
from mini_eg.verdicts import winners


@pytest.mark.parametrize("trials", [1, 2, 10])
@pytest.mark.parametrize("seconds", [3e-4, 0.02, 5])
def test_noise_picks_no_winner_among_identical_methods(trials, seconds):
    rng = np.random.default_rng(0)
    for _ in range(10):
        # A few per cent of noise, and up to 0.2 ms for the process.
        times = seconds * rng.uniform(0.95, 1.05, (3, trials)) + rng.uniform(0, 2e-4, (3, trials))
        twins = [sample(name, [5] * trials, tcpu=[*own]) for name, own in zip("abc", times, strict=True)]
        assert bold(twins, "tcpu") == ["a", "b", "c"]
        assert winners.best(twins, "tcpu") is None
        assert ratios_by_label(runs_of(*twins), "tcpu") == dict.fromkeys("abc", [1] * trials)


@pytest.mark.parametrize(
    ("times", "leaders"),
    [
        ([0.0008, 0.00126, 0.00133, 0.005], 3),
        ([1, 1.24, 1.26], 3),
        ([1, 1.3, 1.31], 1),
        ([1, 1.24, 1.54, 1.56], 2),
        ([1, 1.2, 1.4, 1.6, 1.8, 2, 2.2], 2),
    ],
)
def test_bold_neither_parts_twins_nor_follows_a_chain_of_ties(times, leaders):
    samples = [sample(name, [5], tcpu=[time]) for name, time in zip("abcdefg", times, strict=False)]
    assert bold(samples, "tcpu") == [*"abcdefg"[:leaders]]


def test_a_noisy_method_makes_no_slow_one_bold():
    times = {"a": [1, 1, 1], "noisy": [0.5, 1, 13.5], "slow": [5, 5, 5]}
    assert bold([sample(name, [5] * 3, tcpu=own) for name, own in times.items()], "tcpu") == ["a", "noisy"]


def test_a_real_lead_in_time_wins_however_the_instances_differ():
    times = np.array([0.01, 1, 100])
    fast, slow = sample("a", [5] * 3, tcpu=[*times]), sample("b", [5] * 3, tcpu=[*2 * times])
    assert bold([slow, fast], "tcpu") == ["a"] and winners.best([slow, fast], "tcpu") is fast
    assert ratios_by_label(runs_of(fast, slow), "tcpu") == {"a": [1] * 3, "b": [2] * 3}


def test_past_the_floors_the_rule_is_a_paired_t_test():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(50):
        times, rival = rng.lognormal([[0], [1]], 0.8, (2, 4))
        if rival.mean() > 1.25 * times.mean():
            p = stats.ttest_rel(np.log(rival), np.log(times), alternative="greater").pvalue
            assert winners.is_faster(times, rival) == (p < 0.05)
            outcomes.add(p < 0.05)
    assert outcomes == {True, False}


def test_winners_are_decided_on_shared_seeds():
    # The first needs less on both seeds that they share, and has a hard third one too.
    better, thinned = sample("a", [8, 16, 900]), sample("b", [10, 20])
    assert bold([better, thinned]) == ["a"] and winners.best([thinned, better], "nf") is better
    assert "seeds that all methods share, a with" in sentence(better, thinned)
    assert "decided on those that they share" in tables.to_markdown(table_of(better, thinned))
    assert bold([losses("a", [1, 2, 90, 90, 90]), losses("b", [2, 3])], "loss") == ["a"]


def test_a_thinned_method_does_not_win_because_its_rival_met_a_harder_seed():
    assert bold([sample("a", [8, 50], status=["converged", "max_iter"]), sample("b", [10])]) == []


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"seed": [0]}, {"seed": [1]}),
        ({"info": {SIGNATURE: 1.0}}, {"info": {SIGNATURE: 2.0}}),
        ({"info": {SOLVED_AT_START: True}}, {}),
    ],
)
def test_a_case_with_nothing_to_compare_has_no_winner(first, second):
    pair = [sample("a", [1], **first), sample("b", [9], tcpu=9.0, **second)]
    assert bold(pair) == bold(pair, "tcpu") == [] and winners.best(pair, "nf") is None
    assert sentence(*pair) == "On c, there is no winner."
    assert ratios_by_label(runs_of(*pair), "nf") == {}


@pytest.mark.parametrize("status", ["stalled", "max_iter", "max_nfev", "time_limit", "diverged", "error"])
def test_a_run_that_ends_early_is_not_cheap(status):
    quitter, solver = sample("a", [2, 2, 2], status=status), sample("b", [30, 30, 30])
    assert bold([quitter, solver]) == ["b"] and quitter.median("nf") == np.inf
    assert ratios_by_label(runs_of(quitter, solver), "nf")["a"] == [np.inf] * 3
    # Each solves two of three, and the one that needs more there ends its third sooner.
    endings = ["converged", "converged", status]
    pair = sample("a", [40, 40, 2], status=endings), sample("b", [30, 30, 99], status=endings)
    assert sentence(*pair).startswith("On c, b with")


def test_a_method_that_always_gives_up_does_not_do_best():
    mostly = sample("b", [30] * 3, status=["converged", "converged", "diverged"])
    assert sentence(sample("a", [2] * 3, status="stalled"), mostly).startswith("On c, b with")


def test_a_best_cost_of_zero_fails_nobody():
    runs = runs_of(sample("a", [5], itr=0), sample("b", [5], itr=7))
    assert ratios_by_label(runs, "itr") == {"a": [1], "b": [7]}


def test_a_point_outside_the_set_wins_nothing_and_is_reported():
    outside, inside = losses("a", [0.1], **{INFEASIBILITY: 0.025}), losses("b", [0.7])
    assert bold([outside, inside], "loss") == ["b"]
    assert sentence(outside, inside).startswith("On c, b with")
    table = table_of(outside, inside)
    assert "2.5e-02 (1 of 1)" in tables.to_markdown(table) and "outside the set" in tables.to_latex(table)
    assert pd.read_csv(io.StringIO(tables.to_csv(table)))["Outside the set"].fillna(0).tolist() == [0.025, 0]
    assert not outside.infos(INFEASIBILITY).size


def test_two_functions_of_one_name_have_a_best_value_each():
    def with_function(path, value):
        config = {"metrics": [path], "minus_best": ["loss"]}
        return sample(path, [1], info={"metrics": {"loss": value}}, config=config)

    runs = runs_of(with_function("one.loss", 5), with_function("other.loss", 2))
    assert [each["loss"][0] for each in runs.samples] == [0, 0]
