"""The rule for a published mean, by seeded simulation."""

from functools import cache

import numpy as np
import pytest
from simulated import REPEATS, seeded

from mini_eg.verdicts.statistics import equivalence
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.statistics.noise import Noise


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
