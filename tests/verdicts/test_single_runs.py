"""One deterministic run beside a paper's, on a problem whose counts follow from a formula."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from any_paper import Damped
from command_line import mine, project, run, stored

import mini_eg

SIZES, TOL = (4, 64, 1024, 16384), 1e-8


def true_count(n, rate=0.5):
    """From zero, the residual is √n (1 − rate)^k."""
    return math.ceil(math.log(TOL / math.sqrt(n)) / math.log(1 - rate))


def judged(cells, method=None, measure="itr", **keys):
    problems = {f"n={n}": mini_eg.Equation(lambda x: x - 1, dimension=n) for n in SIZES[: len(cells)]}
    table = pd.DataFrame({"n": SIZES[: len(cells)], "method": "M", measure: [*map(str, cells)]})
    methods = {"M": method or Damped()}
    return mini_eg.compare(
        problems, methods, 1, tol=TOL, published=table, published_trials=1, **keys
    ).published


def test_a_count_is_exact_off_by_one_or_different():
    exact, near, far, failed = map(true_count, SIZES)
    found = judged([exact, near + 1, far + 2, "F"])
    assert found["ours"].tolist() == [exact, near, far, failed]
    assert found["verdict"].tolist() == ["equivalent", "equivalent", "differs", "differs"]
    assert found["exact"].tolist() == [True, False, False, False]


def test_a_count_within_the_margin_of_means_still_differs():
    assert 1 < (printed := round(true_count(4, 0.02) * 1130 / 917)) / true_count(4, 0.02) < 1.25
    assert judged([printed], Damped(0.02))["verdict"].tolist() == ["differs"]


def test_a_column_that_is_off_by_a_constant_is_said_to_be_counted_otherwise():
    found = judged([true_count(n) - 3 for n in SIZES])
    assert set(found["verdict"]) == {"equivalent"} and not found["exact"].any()
    assert set(found["why"]) == {
        "ours is 3 more than the paper's throughout, which is another way of counting"
    }


def test_a_large_constant_is_no_way_of_counting():
    assert set(judged([true_count(n) - 20 for n in SIZES])["verdict"]) == {"differs"}


def test_a_failure_matches_only_a_failure():
    assert judged(["F", 30], Damped(-3.0))["verdict"].tolist() == ["equivalent", "differs"]


def test_a_cap_of_ours_below_the_papers_count_is_no_failure():
    assert judged([true_count(4)], max_iter=5)["verdict"].tolist() == ["not comparable"]


def test_a_converged_residual_that_prints_alike_is_exact():
    found = judged([f"{2 * 0.5 ** true_count(4):.2e}", "1.00e-09"], measure="residual")
    assert found[["verdict", "exact"]].values.tolist() == [["equivalent", True], ["not comparable", False]]


@dataclass(frozen=True)
class Fragile(mini_eg.Method):
    """The last bits of its start decide whether it waits for five iterations."""

    def steps(self, oracle, x):
        for _ in range(5 * (x[0] != 3)):
            yield x, oracle.residual(x, oracle(x))
        yield from Damped().steps(oracle, x)


@pytest.mark.parametrize(("more", "verdict"), [(5, "equivalent"), (9, "inconclusive"), (20, "differs")])
def test_rounding_is_measured_by_nudging_the_start(more, verdict):
    count = true_count(4 * 2**2)
    (row,) = judged([count + more], Fragile(), x0=np.full(4, 3.0)).itertuples()
    assert (row.ours, row.verdict, row.why) == (
        count,
        verdict,
        f"rounding alone gives {count} to {count + 5}",
    )


def test_a_random_run_is_not_judged_as_if_it_were_the_papers():
    (row,) = judged([99], x0="normal").itertuples()
    assert (row.verdict, row.why) == ("not comparable", "it needs 3 trials")


def test_only_a_miss_is_nudged_and_its_runs_are_stored_for_a_report(tmp_path):
    cases = "cases: [{problem: shift, n: [3, 30], instance_per_trial: false}]"
    project(tmp_path, f"methods: [toy]\n{cases}\nplots: []\npublished: table.csv\npublished_trials: 1\n")
    exact = math.ceil(math.log2(np.linalg.norm(np.random.default_rng(0).standard_normal(3)) / TOL))
    (tmp_path / "table.csv").write_text(f"n,method,itr\n3,toy,{exact}\n30,toy,35\n")
    assert "8 of them measured rounding" in mine(tmp_path).stdout
    assert set(stored(tmp_path).query("experiment == 'mine:nudged'")["case"]) == {"shift n=30"}
    run(tmp_path, "report")
    assert pd.read_csv(tmp_path / "results/mine_published.csv")["verdict"].tolist() == [
        "equivalent",
        "differs",
    ]
