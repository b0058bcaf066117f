"""Only a real lead, on like runs, makes a winner: in bold, in a sentence or in a profile."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from by_hand import ratios_by_label, runs_of, sample
from scipy import stats

from mini_eg.harness.cell import INFEASIBILITY, MOVED_START, SIGNATURE, SOLVED_AT_START
from mini_eg.report import cells, general, tables
from mini_eg.report.items import Table
from mini_eg.report.standings import standings
from mini_eg.report.writer import annotated, table_context
from mini_eg.verdicts import winners

LOSS = {"metrics": ["mine.loss"], "rank_by": ["loss"]}


def bold(samples, column="nf"):
    entries = (
        cells.medians(samples, column)
        if column == "loss"
        else cells.ranked_means(samples, column, cells.count)
    )
    return [each.method for each, entry in zip(samples, entries, strict=True) if entry.bold]


def sentence(*samples):
    return next(standings(runs_of(*samples, focus=["a"]))).text


def table_of(*samples):
    runs = runs_of(*samples)
    return annotated(general.results_table(runs), runs)


def losses(method, values, seed=None, **facts):
    info = [{"metrics": {"loss": value}, **facts} for value in values]
    seeds = seed or [*range(len(values))]
    return sample(method, [9] * len(values), status="max_nfev", info=info, config=LOSS, seed=seeds)


@pytest.mark.parametrize("trials", [1, 2, 10])
@pytest.mark.parametrize("seconds", [3e-4, 0.02, 5])
def test_noise_picks_no_winner_among_identical_methods(trials, seconds):
    rng = np.random.default_rng(0)
    for _ in range(10):
        # A few per cent of noise, and up to 0.2 ms for the process.
        times = seconds * rng.uniform(0.95, 1.05, (3, trials)) + rng.uniform(0, 2e-4, (3, trials))
        twins = [sample(name, [5] * trials, tcpu=[*own]) for name, own in zip("abc", times, strict=True)]
        assert bold(twins, "tcpu") == ["a", "b", "c"]
        assert general.best(twins, "tcpu") is None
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
    assert bold([slow, fast], "tcpu") == ["a"] and general.best([slow, fast], "tcpu") is fast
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
    assert bold([better, thinned]) == ["a"] and general.best([thinned, better], "nf") is better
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
    assert bold(pair) == bold(pair, "tcpu") == [] and general.best(pair, "nf") is None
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


def test_a_table_says_what_became_of_the_start():
    moved, solved = (
        sample("a", [4], info={MOVED_START: True}),
        sample("a", [1], "d", info={SOLVED_AT_START: True}),
    )
    text = tables.to_markdown(table := table_of(moved, solved))
    for words in ("a moved the start", "1 of 1, 1 at the start", "the start is already a solution of d."):
        assert words in text
    frame = pd.read_csv(io.StringIO(tables.to_csv(table)))
    assert frame[["Moved start", "Solved at start"]].to_numpy().tolist() == [[1, 0], [0, 1]]
    assert "start" not in tables.to_csv(table_of(sample("a", [4])))


def test_two_functions_of_one_name_have_a_best_value_each():
    def with_function(path, value):
        config = {"metrics": [path], "minus_best": ["loss"]}
        return sample(path, [1], info={"metrics": {"loss": value}}, config=config)

    runs = runs_of(with_function("one.loss", 5), with_function("other.loss", 2))
    assert [each["loss"][0] for each in runs.samples] == [0, 0]


def test_cells_take_numpy_scalars_and_huge_numbers():
    row = [np.int64(3), tables.number(np.float32(2), ".0f", np.True_), tables.number(1.4e120)]
    context = json.loads(json.dumps(table_context(Table("", [*"abc"], [[row]], text_columns=np.int64(1)))))
    assert context["blocks"] == [[[["3", False], ["2", True], ["1.4e+120", False]]]]


@pytest.mark.parametrize(
    ("name", "status", "heading"),
    [
        ("tol", "converged", "Tolerance"),
        ("max_nfev", "converged", "Budget (NF)"),
        ("max_iter", "max_iter", "Cap (Itr)"),
        ("time_limit", "time_limit", "Time limit (s)"),
    ],
)
def test_a_limit_is_stated_once_if_it_is_shared_and_else_in_each_row(name, status, heading):
    a, b, c = (sample(m, [5], status=status, config={name: v}) for m, v in (("a", 37), ("b", 37), ("c", 41)))
    shared, mixed = table_of(a, b), table_of(a, c)
    assert heading not in shared.columns and " 37" in " ".join(shared.notes)
    assert pd.read_csv(io.StringIO(tables.to_csv(mixed)))[heading].tolist() == [37, 41]
    assert heading in tables.to_markdown(mixed) and " 37" not in " ".join(mixed.notes)


def test_among_the_users_methods_alone_the_best_rival_is_the_second():
    samples = [sample(name, [cost]) for name, cost in (("x", 30), ("y", 10), ("z", 20))]
    for each in samples:
        each.is_own = True
    assert table_of(*samples).essential_rows == [1, 2]
