"""The checks behind a claim, and what they add up to."""

import pytest
import scipy.stats
from simulated import noisy

from mini_eg.verdicts.claims import rules
from mini_eg.verdicts.claims.rules import Check
from mini_eg.verdicts.statistics.estimates import Estimate


def test_a_capped_side_gives_only_a_bound():
    assert rules.exceeds("", Estimate(0.1), may_be_higher=True).is_true is None
    assert rules.exceeds("", Estimate(9.0), may_be_lower=True).is_true is None


@pytest.mark.parametrize(
    ("outcomes", "ruling"),
    [
        ([True, True], ("holds", "in every case")),
        ([True, None], ("undecided", "too close to call")),
        ([True, False], ("holds in part", "it is false in some cases")),
        ([True, False, False], ("does not hold", "our runs go against it")),
        ([], ("not tested", "no case tests it")),
    ],
)
def test_checks_add_up_to_a_verdict(outcomes, ruling):
    assert rules.judge([Check("", outcome, 1.0) for outcome in outcomes]) == ruling


def test_a_near_tie_and_a_noisy_lead_are_too_close_to_call():
    def outcome(ratio, deviation=0.0):
        return rules.exceeds("", noisy(ratio, deviation, 9), tie=rules.WORK_TIE).is_true

    assert [outcome(ratio) for ratio in (0.7, 0.9, 1.2, 1.3)] == [False, None, None, True]
    assert outcome(1.3, 0.3) is None


@pytest.mark.parametrize("hits", range(21))
def test_typical_is_the_exact_binomial_test(hits):
    test = scipy.stats.binomtest(hits, 20)
    low, high = test.proportion_ci(0.9).low, test.proportion_ci(0.99).high
    expected = True if low > 0.5 else False if high < 0.5 else None
    assert rules.is_typical("", [True] * hits + [False] * (20 - hits)).is_true is expected
