"""The rules behind the verdicts, by seeded simulation and against SciPy."""

from functools import cache

import numpy as np
import pytest
import scipy.stats

from mini_eg.verdicts.claims import checks as claims
from mini_eg.verdicts.claims import parts
from mini_eg.verdicts.claims.checks import Check
from mini_eg.verdicts.claims.parts import Lead, Ratios
from mini_eg.verdicts.statistics import equivalence, estimates, percentiles
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.statistics.noise import Noise

REPEATS = 1000


def seeded(values, first=0):
    return dict(enumerate(values, first))


def noisy(value, deviation, freedom=30, seed=0):
    return Estimate(value, (Noise(deviation, freedom, frozenset([seed])),))


def simulated(rng, ratio, trials, starts, instances=0.0):
    """Our runs, truly `ratio` times the paper's, against its mean of ten. The spreads are log-normal."""
    ours, theirs = 1000 * rng.lognormal(0, instances, 2)
    others = rng.lognormal(0, instances, 10) * rng.lognormal(0, starts, 10)
    spread = Noise.logarithmic(seeded(others)) if instances else None
    published = theirs * rng.lognormal(0, starts, 10).mean()
    runs = seeded(ratio * ours * rng.lognormal(0, starts, trials))
    return equivalence.ratio_to_paper(runs, Estimate(published), spread)


@cache
def verdicts(*setting):
    rng = np.random.default_rng(0)
    return [equivalence.judge(simulated(rng, *setting)) for _ in range(REPEATS)]


def share(verdict, *setting):
    return verdicts(*setting).count(verdict) / REPEATS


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
    first, second = estimates.typical(seeded(np.exp(a))), estimates.typical(seeded(np.exp(b), 100))
    expected = scipy.stats.ttest_ind(a, b, equal_var=False).confidence_interval(0.9)
    assert np.log((first / second).interval()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("outcomes", "verdict", "if_lost"),
    [
        ([True, True], "holds", "cannot be refuted"),
        ([True, None], "too close to call", "cannot be refuted"),
        ([True, False], "holds in part", "cannot be refuted"),
        ([True, False, False], "does not hold", "cannot be refuted"),
    ],
)
def test_checks_add_up_to_a_verdict(outcomes, verdict, if_lost):
    checks = [Check("", outcome, 1.0) for outcome in outcomes]
    assert (claims.judge(checks), claims.judge(checks, is_setting_lost=True)) == (verdict, if_lost)


def test_a_near_tie_and_a_noisy_lead_are_too_close_to_call():
    def outcome(ratio, deviation=0.0):
        return claims.exceeds("", noisy(ratio, deviation, 9), tie=claims.WORK_TIE).is_true

    assert [outcome(ratio) for ratio in (0.7, 0.9, 1.2, 1.3)] == [False, None, None, True]
    assert outcome(1.3, 0.3) is None


@pytest.mark.parametrize("hits", range(21))
def test_typical_is_the_exact_binomial_test(hits):
    test = scipy.stats.binomtest(hits, 20)
    low, high = test.proportion_ci(0.9).low, test.proportion_ci(0.99).high
    expected = True if low > 0.5 else False if high < 0.5 else None
    assert claims.is_typical("", [True] * hits + [False] * (20 - hits)).is_true is expected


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


def test_the_percentile_is_scipys():
    values = np.random.default_rng(5).integers(0, 9, 40).astype(float)
    for value in (-1, 0, 3, 3.5, 9):
        expected = scipy.stats.percentileofscore(values, value, kind="mean")
        assert percentiles.percentile(value, values) == pytest.approx(expected)


def test_percentiles_that_agree_are_rarely_a_mismatch_however_skewed_the_values():
    rng, chances = np.random.default_rng(7), []
    for _ in range(REPEATS):
        draws = [rng.lognormal(0, 2, 1 + size) for size in (40, 40, 20)]
        chances.append(percentiles.chance([(percentiles.percentile(x[0], x[1:]), x.size - 1) for x in draws]))
    assert np.mean(np.array(chances) < 0.01) < 0.02
    assert 0.45 < np.mean(np.array(chances) < 0.5) < 0.55


@pytest.mark.parametrize(("spread", "caught"), [(0.15, 0.95), (0.5, 0.7)])
def test_a_true_count_is_likely_and_a_doubled_one_is_not(spread, caught):
    rng, likely = np.random.default_rng(6), []
    for _ in range(300):
        means = percentiles.published_means(rng.lognormal(0, spread, 20))
        instances = rng.lognormal(0, spread / 2, 40)
        cases = (rng.lognormal(0, spread, 10).mean(), means), (rng.lognormal(0, spread / 2), instances)
        places = [[percentiles.percentile(k * value, among) for value, among in cases] for k in (1, 2)]
        likely.append(np.vectorize(percentiles.is_likely)(places))
    true, doubled = np.mean(likely, axis=0)
    assert (true > 0.87).all()
    assert (1 - doubled > caught - 0.05).all()


def rows(*ratios, deviation=0.02, published=np.nan, half_unit=0.0, **options):
    options["published"] = Estimate.printed(published, half_unit)
    return [Lead(str(i), noisy(ratio, deviation, seed=i), **options) for i, ratio in enumerate(ratios)]


@pytest.mark.parametrize(
    ("part", "verdict"),
    [
        (Ratios("", rows(2, 3)), "holds"),
        (Ratios("", rows(1.1)), "holds"),
        (Ratios("", rows(1.1), band=claims.WORK_TIE), "a near tie"),
        (Ratios("", rows(*[2] * 54, 1, 1)), "holds on average"),
        (Ratios("", rows(2, 2, 0.5)), "holds in part"),
        (Ratios("", rows(*[0.95] * 20, deviation=0.03)), "does not hold"),
        (Ratios("", rows(1.1, deviation=0.5)), "too close to call"),
        (Ratios("", rows(12), lowest=13), "does not hold"),
        (Ratios("", rows(14), lowest=13), "holds"),
        (Ratios("", rows(12.8, published=13.6), lowest=13), "too close to call"),
        (Ratios("", rows(12.8, published=9.3), lowest=13), "contradicted by the paper"),
        (Ratios("", rows(13.2, published=13, half_unit=0.5), lowest=13.3), "too close to call"),
        (Ratios("", rows(3, may_be_lower=True)), "too close to call"),
        (Ratios("", rows(3), lowest=1.6, highest=2.5), "does not hold"),
        (Ratios("", rows(1), blind_spot="Both count alike."), "work cannot tell"),
        (Ratios("", rows(11, published=13.5), lowest=13, is_about_time=True), "work cannot tell"),
        (Ratios("", rows(11, published=9.3), lowest=13, is_about_time=True), "does not hold"),
        (Ratios("", rows(0.5, published=2), is_about_time=True), "work cannot tell"),
        (Ratios("", rows(1.5, published=0.86), is_about_time=True), "contradicted by the paper"),
        (Ratios("", rows(2, 2, published=2) + rows(2, published=0.9), is_about_time=True), "holds in part"),
        (Ratios("", rows(1.14, deviation=0, is_one_run=True)), "a near tie"),
        (Ratios("", rows(1.14, deviation=0, is_one_run=True), lowest=1.05), "too close to call"),
        (Ratios("", rows(0.95, deviation=0, is_one_run=True)), "a near tie"),
        (Ratios("", rows(2, deviation=0, is_one_run=True)), "holds"),
        (Ratios("", rows(9, walkover=False)), "does not hold"),
    ],
)
def test_a_part_gets_its_verdict(part, verdict):
    assert part.verdict == verdict


def test_a_pooled_interval_is_students_over_the_seeds():
    cases = np.random.default_rng(8).normal(1, 0.3, (4, 7))
    pooled = parts.pooled([Lead("", estimates.typical(seeded(np.exp(logs)))) for logs in cases])
    expected = scipy.stats.ttest_1samp(cases.mean(axis=0), 0).confidence_interval(0.9)
    assert np.log(pooled.ratio.interval()) == pytest.approx(expected)


def test_copies_of_a_case_do_not_narrow_its_interval():
    top, bottom = np.random.default_rng(9).lognormal(0, 0.3, (2, 12))
    for one in (estimates.ratio_of_means(seeded(top[:5]), seeded(bottom)), noisy(2, 0.1)):
        assert estimates.geometric_mean([one] * 6).interval() == pytest.approx(one.interval())


def test_a_borrowed_spread_does_not_cancel_in_a_trend():
    spread = Noise.logarithmic(seeded([1, 2, 3])).borrowed()
    low, high = estimates.trend({size: Estimate(2, (spread,)) for size in (10, 100)}).interval()
    assert low < 0.5 and high > 2


def test_the_chance_of_many_percentiles_is_that_of_the_normal_limit():
    # A percentile of 47 among countless values is the rank 0.47, and a uniform rank has the variance 1/12.
    expected = 2 * scipy.stats.norm.cdf(-150 * 0.03 / np.sqrt(150 / 12))
    assert percentiles.chance([(47, 10**9)] * 150) == pytest.approx(expected, rel=0.01)


def test_sizes_that_share_their_instances_make_no_mismatch_of_one_rare_draw():
    draws = np.random.default_rng(10).lognormal(0, 1, 40)
    inflation = percentiles.rank_inflation([seeded(size * draws) for size in (1, 2, 3, 4)])
    assert inflation == pytest.approx(4)
    assert percentiles.chance([(95, 40)] * 4) < 0.01 < percentiles.chance([(95, 40)] * 4, inflation)


@pytest.mark.parametrize("share_capped", [0, 0.03, 0.3, 0.9])
def test_a_cap_never_lowers_the_chance_of_a_published_ratio(share_capped):
    def chance(published, tops, bottoms, cap):
        ratios = np.minimum(tops, cap) / np.minimum(bottoms, cap)
        least, most = np.where(bottoms > cap, 0, ratios), np.where(tops > cap, np.inf, ratios)
        bounds = [dict(enumerate(zip(*size, strict=True))) for size in zip(least, most, strict=True)]
        ranges = [percentiles.percentile_range(published, each) for each in bounds]
        places = percentiles.nearest_to_agreement(ranges, [30] * 4)
        inflation = percentiles.most_rank_inflation([*map(seeded, ratios)], bounds)
        return percentiles.chance([(place, 30) for place in places], inflation)

    rng, chances = np.random.default_rng(11), []
    for _ in range(40):
        counts = rng.lognormal(0, 1, (2, 4, 30)) * rng.lognormal(0, rng.uniform(0, 1), (2, 1, 30))
        published, cap = rng.lognormal(0, 3), np.quantile(counts, 1 - share_capped)
        chances.append(chance(published, *counts, cap))
        assert chances[-1] >= chance(published, *counts, np.inf) - 1e-12
    assert min(chances) < 0.01 or share_capped > 0.1


def test_growth_is_that_of_the_least_squares_power_law():
    sizes, values = [100, 500, 1000, 10_000], np.array([1.1, 1.9, 1.6, 3.0])
    slope = np.polyfit(np.log(sizes), np.log(values), 1)[0]
    found = estimates.trend({size: Estimate(value) for size, value in zip(sizes, values, strict=True)})
    assert found.value == pytest.approx(100**slope)


@pytest.mark.parametrize(
    ("value", "deviation", "alone", "text"),
    [
        (6.74, 0.15, "7", "6.7× (5.2 to 8.7)"),
        (6.74, 0.01, "6.7", "6.7× (6.6 to 6.9)"),
        (1.004, 0, "1.0", "1.0×"),
    ],
)
def test_a_ratio_has_no_more_digits_than_its_interval_supports(value, deviation, alone, text):
    ratio = noisy(value, deviation)
    assert (claims.rounded(ratio), claims.with_interval(ratio)) == (alone, text)
