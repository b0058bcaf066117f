"""Ratios and their intervals, against SciPy and by seeded simulation."""

import numpy as np
import pytest
import scipy.stats
from simulated import REPEATS, noisy, seeded

from mini_eg.verdicts.statistics import estimates
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.statistics.noise import Noise


def test_the_interval_is_welchs():
    rng = np.random.default_rng(1)
    a, b = rng.normal(5, 1, 6), rng.normal(4, 3, 15)
    first, second = estimates.typical(seeded(np.exp(a))), estimates.typical(seeded(np.exp(b), 100))
    expected = scipy.stats.ttest_ind(a, b, equal_var=False).confidence_interval(0.9)
    assert np.log((first / second).interval()) == pytest.approx(expected)


@pytest.mark.parametrize("trials", [(20, 20), (10, 60)])
def test_pairing_narrows_a_lead_and_still_covers_it(trials):
    rng, covered, narrowing = np.random.default_rng(3), [], []
    for _ in range(REPEATS):
        instances = rng.lognormal(0, 0.3, max(trials))
        top, bottom = (instances[:n] * rng.lognormal(0, 0.1, n) for n in trials)
        top, bottom = dict(enumerate(2 * top)), dict(enumerate(bottom))
        low, high = estimates.ratio_of_means(top, bottom).interval()
        apart = estimates.ratio_of_means(top, {-1 - seed: v for seed, v in bottom.items()}).interval()
        covered.append(low < 2 < high)
        narrowing.append(np.log(high / low) / np.log(apart[1] / apart[0]))
    assert 0.86 < np.mean(covered) < 0.96
    assert np.median(narrowing) < (0.4 if trials[0] == trials[1] else 0.9)


def test_the_typical_ratio_has_the_paired_t_interval():
    a, b = np.random.default_rng(4).normal(1, 0.3, (2, 12))
    expected = scipy.stats.ttest_rel(a, b).confidence_interval(0.9)
    assert np.log(estimates.typical(seeded(np.exp(a - b))).interval()) == pytest.approx(expected)


def test_copies_of_a_case_do_not_narrow_its_interval():
    top, bottom = np.random.default_rng(9).lognormal(0, 0.3, (2, 12))
    for one in (estimates.ratio_of_means(seeded(top[:5]), seeded(bottom)), noisy(2, 0.1)):
        assert estimates.geometric_mean([one] * 6).interval() == pytest.approx(one.interval())


def test_a_borrowed_spread_does_not_cancel_in_a_trend():
    spread = Noise.logarithmic(seeded([1, 2, 3])).borrowed()
    low, high = estimates.trend({size: Estimate(2, (spread,)) for size in (10, 100)}).interval()
    assert low < 0.5 and high > 2


def test_growth_is_that_of_the_least_squares_power_law():
    sizes, values = [100, 500, 1000, 10_000], np.array([1.1, 1.9, 1.6, 3.0])
    slope = np.polyfit(np.log(sizes), np.log(values), 1)[0]
    found = estimates.trend({size: Estimate(value) for size, value in zip(sizes, values, strict=True)})
    assert found.value == pytest.approx(100**slope)
