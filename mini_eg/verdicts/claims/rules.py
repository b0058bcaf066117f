"""The checks behind a claim in words: each is true, false or too close to call."""

from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import betaincinv

from mini_eg.verdicts import words
from mini_eg.verdicts.statistics.estimates import CONFIDENCE, Estimate
from mini_eg.verdicts.words import Ruling

# A lead in work below this is a tie, since work is only a model of time.
WORK_TIE = 1.25
# A claim needs all its checks to hold, but one false check among dozens would fell it.
REFUTING_CONFIDENCE = 0.99

RULE = (
    "A claim is split into parts, one for each rival and measure, and is as strong as its weakest. A part "
    "has a lead for each case: what the rival needs over what the leader needs, or the other way round where "
    f"more is better. A case is true if the lead's {CONFIDENCE:.0%} interval lies on the claimed side, false "
    f"if its {REFUTING_CONFIDENCE:.0%} interval lies on the other, and otherwise open. Work counts an "
    "evaluation as 1, a component as 1/n, and a dense factorisation as n/6. It settles a claim about time "
    f"only with a factor of {WORK_TIE:g} to spare, and only where the paper's own times point the same way."
)


@dataclass(frozen=True)
class Check:
    """`is_true` is None if it is too close to call. `value` is the ratio or the share that was measured."""

    case: str
    is_true: bool | None
    value: float


def exceeds(
    case: str,
    ratio: Estimate,
    threshold: float = 1.0,
    tie: float = 1.0,
    may_be_higher: bool = False,
    may_be_lower: bool = False,
) -> Check:
    low, high = ratio.interval()[0], ratio.interval(REFUTING_CONFIDENCE)[1]
    if low > threshold and ratio.value >= threshold * tie and not may_be_lower:
        return Check(case, True, ratio.value)
    if high < threshold and ratio.value <= threshold / tie and not may_be_higher:
        return Check(case, False, ratio.value)
    return Check(case, None, ratio.value)


def lies_between(
    case: str,
    ratio: Estimate,
    lowest: float,
    highest: float,
    may_be_higher: bool = False,
    may_be_lower: bool = False,
) -> Check:
    """A bound confirms no range, but it refutes one that it has already passed."""
    (low, high), (least, most) = ratio.interval(), ratio.interval(REFUTING_CONFIDENCE)
    is_inside = lowest <= low and high <= highest and not (may_be_higher or may_be_lower)
    is_outside = (most < lowest and not may_be_higher) or (highest < least and not may_be_lower)
    return Check(case, True if is_inside else False if is_outside else None, ratio.value)


def is_typical(case: str, outcomes: Sequence[bool]) -> Check:
    """Whether it happens in most runs, by Clopper and Pearson's interval."""
    hits, misses = sum(outcomes), len(outcomes) - sum(outcomes)
    mostly = hits > 0 and betaincinv(hits, misses + 1, (1 - CONFIDENCE) / 2) > 0.5
    rarely = misses > 0 and betaincinv(misses, hits + 1, (1 - REFUTING_CONFIDENCE) / 2) > 0.5
    return Check(case, True if mostly else False if rarely else None, hits / len(outcomes))


def judge(checks: Sequence[Check]) -> Ruling:
    outcomes = [check.is_true for check in checks]
    if not outcomes:
        return words.not_tested("no case tests it")
    if all(outcomes):
        return words.IN_EVERY_CASE
    if False not in outcomes:
        return words.TOO_CLOSE
    return words.FALSE_IN_SOME_CASES if outcomes.count(True) >= outcomes.count(False) else words.REFUTED
