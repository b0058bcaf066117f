"""Where a published count lies among ours, against SciPy and by seeded simulation."""

import numpy as np
import pytest
import scipy.stats
from simulated import REPEATS, seeded

from mini_eg.verdicts.statistics import percentiles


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
