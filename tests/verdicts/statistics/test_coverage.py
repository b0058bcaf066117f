"""How often each kind of 90% interval covers the true value. docs/verdicts.md quotes these figures."""

import re
from functools import partial

import numpy as np
import pytest
from command_line import ROOT

from mini_eg.verdicts.statistics import equivalence, estimates
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.statistics.noise import Noise

REPEATS = 1000
# The true ratio, and the standard deviation of the logarithm of a run's cost.
RATIO, SPREAD = 2.0, 0.3


def costs(rng, trials, correlation, spread=SPREAD):
    """For each case, so many runs by seed. The runs of one seed are correlated between the cases."""
    common = rng.standard_normal(max(trials))
    logs = (
        np.sqrt(correlation) * common[:n] + np.sqrt(1 - correlation) * rng.standard_normal(n) for n in trials
    )
    return [np.exp(spread * each) for each in logs]


def seeded(values, first=0):
    return dict(enumerate(values.tolist(), first))


def leads(rng, trials, correlation, seeds_apart=0):
    cases = zip(costs(rng, trials, correlation), costs(rng, trials, correlation), strict=True)
    return [
        estimates.ratio_of_means(seeded(RATIO * rival, i * seeds_apart), seeded(leader, i * seeds_apart))
        for i, (rival, leader) in enumerate(cases)
    ]


def pooled_lead(rng, **setting):
    return estimates.geometric_mean(leads(rng, **setting))


def growth(rng):
    small, middle, large = leads(rng, [5] * 3, correlation=0.5)
    return estimates.trend({10: small, 100: middle, 1000: large}) * Estimate(RATIO)


def published_means(rng, trials, correlation=0.0):
    cases = zip(costs(rng, trials, correlation), costs(rng, [10] * len(trials), correlation), strict=True)
    ratios = [
        equivalence.ratio_to_paper(seeded(RATIO * ours), Estimate(theirs.mean())) for ours, theirs in cases
    ]
    return estimates.geometric_mean(ratios)


def on_unknown_instances(rng):
    """Six sizes, with one instance of ours, one of the paper's, and twenty fresh ones."""
    ratios = [
        equivalence.ratio_to_paper(
            {0: RATIO * ours}, Estimate(theirs), Noise.logarithmic(seeded(np.array(fresh)))
        )
        for ours, theirs, *fresh in costs(rng, [22] * 6, correlation=0.5)
    ]
    return estimates.geometric_mean(ratios)


def skewed_mean(rng):
    """With this spread, a run's standard deviation is as large as its mean."""
    ours, theirs = costs(rng, [30, 10], correlation=0, spread=0.83)
    return equivalence.ratio_to_paper(seeded(RATIO * ours), Estimate(theirs.mean()))


SKEWED = "One published mean, where 30 runs vary by as much as their mean"
# The others must reach 90%, less three standard errors of the simulation.
LEAST_COVERAGE = {SKEWED: 0.83}
KINDS = {
    "A lead in one case": partial(pooled_lead, trials=[5], correlation=0),
    "A lead over six copies of one case": partial(pooled_lead, trials=[5] * 6, correlation=1),
    "A lead over six cases that share half their variance": partial(
        pooled_lead, trials=[5] * 6, correlation=0.5
    ),
    "The same, with 3 to 10 trials": partial(pooled_lead, trials=[3, 3, 5, 5, 10, 10], correlation=0.5),
    "A lead over six cases with seeds of their own": partial(
        pooled_lead, trials=[5] * 6, correlation=0, seeds_apart=100
    ),
    "The growth of a lead over three sizes": growth,
    "One published mean": partial(published_means, trials=[5]),
    "Six published means that share half their variance": partial(
        published_means, trials=[5] * 6, correlation=0.5
    ),
    "Six published numbers on unknown instances": on_unknown_instances,
    SKEWED: skewed_mean,
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_90_percent_interval_covers_the_truth_as_often_as_the_manual_says(kind):
    rng = np.random.RandomState(0)
    intervals = (KINDS[kind](rng).interval() for _ in range(REPEATS))
    coverage = np.mean([low < RATIO < high for low, high in intervals])
    assert coverage >= LEAST_COVERAGE.get(kind, 0.87)
    quoted = re.search(rf"\| {kind} \| (\d+)% \|", (ROOT / "docs/verdicts.md").read_text("utf-8"))
    assert int(quoted[1]) == pytest.approx(100 * coverage, abs=0.51)
