"""The rule by which a measured mean is judged against a published one."""

import math

from mini_eg.frames.sample import MIN_TRIALS
from mini_eg.harness.plan.model import PUBLISHED_TRIALS
from mini_eg.verdicts.statistics.estimates import CONFIDENCE, Estimate
from mini_eg.verdicts.statistics.noise import BySeed, Noise
from mini_eg.verdicts.words import Agreement

MARGIN = 1.25

RULE = (
    f"Each cell has the ratio ours/paper with a {CONFIDENCE:.0%} interval. It is equivalent if the interval "
    f"lies inside {1 / MARGIN:g} to {MARGIN:g}, differs if it lies wholly outside, and is otherwise "
    f"inconclusive. The variance of the log ratio is c²(1/n + 1/{PUBLISHED_TRIALS}) + 2d²: c is the relative "
    f"standard deviation of our n runs, and the paper is taken to have {PUBLISHED_TRIALS} like them. "
    "Where all starts share a random instance, d is the standard deviation of the logarithm between "
    f"instances, each with a start of its own, and the first term is left out if n < {MIN_TRIALS}. "
    f"Elsewhere d is 0, and {MIN_TRIALS} runs are needed. The quantile is Student's, with Welch's degrees "
    "of freedom, and the interval is widened by all that rounds to the printed number. Stand-in data, "
    "changed settings, identical trials and runs that broke off are not comparable."
)


def in_words(published_trials: int) -> str:
    return (
        f"The ratio is ours over the paper's, and low and high are the ends of its {CONFIDENCE:.0%} "
        f"interval. That allows for the paper's own sampling error, taken to be that of {published_trials} "
        "runs like ours, and for the rounding of its number. A number is equivalent if the interval lies "
        f"inside {1 / MARGIN:g} to {MARGIN:g}, differs if it lies wholly outside, and is otherwise "
        "inconclusive. The percentile places the paper's count among those that our code gives."
    )


def ratio_to_paper(
    ours: BySeed,
    published: Estimate,
    instances: Noise | None = None,
    published_trials: int = PUBLISHED_TRIALS,
) -> Estimate:
    """`instances` is the spread of one instance, where each side drew its own.

    The paper's runs are taken to vary as ours do, and its cases to share their draws as ours do.
    """
    noise = [instances.of_instance().times(math.sqrt(2))] if instances else []
    if len(ours) >= MIN_TRIALS:
        noise.append(Noise.relative(ours).times(math.sqrt(1 / len(ours) + 1 / published_trials)))
    return Estimate(math.fsum(ours.values()) / len(ours), tuple(noise)) / published


def judge(ratio: Estimate, may_be_higher: bool = False, may_be_lower: bool = False) -> Agreement:
    """A side that was cut short by a cap gives only a bound on the ratio."""
    low, high = ratio.interval()
    if (low > MARGIN and not may_be_lower) or (high < 1 / MARGIN and not may_be_higher):
        return Agreement.DIFFERS
    is_inside = low >= 1 / MARGIN and high <= MARGIN
    return (
        Agreement.EQUIVALENT if is_inside and not (may_be_higher or may_be_lower) else Agreement.INCONCLUSIVE
    )
