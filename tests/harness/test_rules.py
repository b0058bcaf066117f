"""The rules behind the verdicts, by seeded simulation and against SciPy."""

import numpy as np
import pytest
import scipy.stats

from mini_eg.report.statistics import claims, equivalence, estimates
from mini_eg.report.statistics.claims import Check
from mini_eg.report.statistics.estimates import Estimate, Noise

REPEATS = 1000


def simulated(rng, ratio, trials, starts, instances=0.0):
    """Our runs, truly `ratio` times the paper's, against its mean of ten. The spreads are log-normal."""
    ours, theirs = 1000 * rng.lognormal(0, instances, 2)
    others = rng.lognormal(0, instances, 10) * rng.lognormal(0, starts, 10)
    spread = Noise.of_draw(others, "others") if instances else None
    published = theirs * rng.lognormal(0, starts, 10).mean()
    return equivalence.ratio_to_paper(
        ratio * ours * rng.lognormal(0, starts, trials), published, rng.random(), spread
    )


def share(verdict, *setting):
    rng = np.random.default_rng(0)
    return np.mean([equivalence.judge(simulated(rng, *setting)) == verdict for _ in range(REPEATS)])


@pytest.mark.parametrize("ratio", [0.8, 1.25])
@pytest.mark.parametrize(
    "noise", [(10, 0.02), (10, 0.15), (3, 0.05), (10, 0.6), (10, 0.05, 0.05), (1, 0.05, 0.03)]
)
def test_a_ratio_on_the_margin_is_rarely_called_equivalent_or_different(ratio, noise):
    # 5%, and three standard errors of the simulation.
    assert share("equivalent", ratio, *noise) <= 0.07
    # Counts as skewed as Mini-EG's cost the interval a little of its coverage.
    assert share("differs", ratio, *noise) <= 0.08


def test_the_rule_has_power_and_noise_earns_no_verdict():
    assert share("equivalent", 1, 10, 0.1) > 0.95
    assert share("differs", 2, 10, 0.1) > 0.95
    assert share("inconclusive", 1, 10, 0.1, 0.5) > 0.9


def test_a_capped_side_gives_only_a_bound():
    assert equivalence.judge(Estimate(1.0), may_be_higher=True) == "inconclusive"
    assert equivalence.judge(Estimate(0.1), may_be_higher=True) == "inconclusive"
    assert equivalence.judge(Estimate(9.0), may_be_higher=True) == "differs"
    assert claims.exceeds("", Estimate(0.1), may_be_higher=True).is_true is None
    assert claims.exceeds("", Estimate(9.0), may_be_lower=True).is_true is None


def test_the_interval_is_welchs():
    rng = np.random.default_rng(1)
    a, b = rng.normal(5, 1, 6), rng.normal(4, 3, 15)
    first, second = (
        Estimate(np.exp(x.mean()), (Noise.of_draw(np.exp(x), x.size).times(1 / x.size),)) for x in (a, b)
    )
    expected = scipy.stats.ttest_ind(a, b, equal_var=False).confidence_interval(0.9)
    assert np.log((first / second).interval()) == pytest.approx(expected)


def test_a_pooled_interval_covers_the_true_ratio():
    rng = np.random.default_rng(2)
    pools = (estimates.geometric_mean([simulated(rng, 1.1, 10, 0.4) for _ in range(9)]) for _ in range(400))
    assert 0.85 < np.mean([low < 1.1 < high for low, high in (pool.interval() for pool in pools)]) < 0.95
    draws = rng.lognormal(0, 0.3, 10)
    assert estimates.inflation([draws, 2 * draws, 5 * draws]) == pytest.approx(3)


@pytest.mark.parametrize(
    ("outcomes", "verdict", "if_lost"),
    [
        ([True, True], "holds", "holds"),
        ([True, None], "too close to call", "cannot be refuted"),
        ([True, False], "holds in part", "cannot be refuted"),
        ([True, None, False], "does not hold", "cannot be refuted"),
    ],
)
def test_checks_add_up_to_a_verdict(outcomes, verdict, if_lost):
    checks = [Check("", outcome, 1.0) for outcome in outcomes]
    assert (claims.judge(checks), claims.judge(checks, is_setting_lost=True)) == (verdict, if_lost)


def test_a_near_tie_and_a_noisy_lead_are_too_close_to_call():
    def outcome(ratio, variance=0.0):
        return claims.exceeds("", Estimate(ratio, (Noise(variance, 9, 0),)), tie=claims.WORK_TIE).is_true

    assert [outcome(ratio) for ratio in (0.7, 0.9, 1.2, 1.3)] == [False, None, None, True]
    assert outcome(1.3, 0.1) is None


@pytest.mark.parametrize("hits", range(21))
def test_typical_is_the_exact_binomial_test(hits):
    test = scipy.stats.binomtest(hits, 20)
    low, high = test.proportion_ci(0.9).low, test.proportion_ci(0.99).high
    expected = True if low > 0.5 else False if high < 0.5 else None
    assert claims.is_typical("", [True] * hits + [False] * (20 - hits)).is_true is expected
