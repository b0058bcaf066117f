"""When a sample can be set beside a published value, and plain rules for users' own reports.

The papers are judged by the stricter ones in `equivalence` and `claims`.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.model import PUBLISHED_TRIALS
from mini_eg.verdicts.statistics.equivalence import MIN_TRIALS
from mini_eg.verdicts.words import Verdict

CONFIDENCE = 0.99
RATIO_SHARE = 0.75
BROKE_OFF = "runs broke off"

# Notes for a table that is judged by these.
COUNT_RULE = (
    f"A published mean matches if a two-sided {CONFIDENCE:.0%} test cannot tell it from ours, give or "
    "take one iteration. That does not show that the two agree."
)
CLAIM_RULE = (
    f"A speedup holds if ours is at least {RATIO_SHARE:.0%} of the published one, and in part if it is "
    "above 1. Any other claim holds if it is true in every case, and in part if in at least half."
)


def obstacle(runs: Runs, sample: Sample, min_trials: int = MIN_TRIALS) -> str | None:
    """Why the sample cannot be set beside a published value, if it cannot."""
    if sample.stand_in:
        return "stand-in data"
    if sample.settings not in runs.reference_settings():
        return "changed settings"
    if set(sample.unconverged) - {"max_iter"}:
        return BROKE_OFF
    return "too few trials" if sample.trials < min_trials else None


def log_deviation(sample: Sample) -> float:
    """Counts between instances are so skewed that their plain deviation would excuse almost anything."""
    counts = np.maximum(sample.measured("itr"), 1)
    return float(np.log(counts).std(ddof=1)) if counts.size > 1 else math.nan


def matching_range(sample: Sample, between_instances: Sample | None = None) -> tuple[float, float]:
    """The published means that a test could not tell from this sample's. That does not show them equal."""
    relative_variance = (sample.deviation("itr") / (sample.mean("itr") or 1)) ** 2
    terms = [(relative_variance * (1 / sample.trials + 1 / PUBLISHED_TRIALS), sample.trials - 1)]
    if between_instances is not None:
        terms.append((2 * log_deviation(between_instances) ** 2, between_instances.trials - 1))
    factor = 1.0
    if variance := sum(term for term, _ in terms):
        freedom = variance**2 / sum(term**2 / degrees for term, degrees in terms)
        factor = math.exp(stdtrit(freedom, (1 + CONFIDENCE) / 2) * math.sqrt(variance))
    return sample.mean("itr") / factor - 1, sample.mean("itr") * factor + 1


def judge_cases(outcomes: Sequence[bool]) -> Verdict:
    if not outcomes:
        return Verdict.NOT_COMPARABLE
    if all(outcomes):
        return Verdict.HOLDS
    return Verdict.PARTLY if 2 * sum(outcomes) >= len(outcomes) else Verdict.FAILS


def judge_speedup(measured: float, published: float) -> Verdict:
    if measured <= 1:
        return Verdict.FAILS
    return Verdict.HOLDS if measured >= RATIO_SHARE * published else Verdict.PARTLY
