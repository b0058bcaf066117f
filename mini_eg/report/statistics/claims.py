"""The rule by which a claim in words is judged: as checks, each true, false or too close to call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scipy.special import betaincinv

from mini_eg.report.items import Verdict
from mini_eg.report.statistics.estimates import CONFIDENCE, Estimate

# A lead below these is a tie: rounding moves a count, and work is only a model of time.
COUNT_TIE, WORK_TIE = 1.05, 1.25
# A claim needs all its checks to hold, but one false check among dozens would fell it.
REFUTING_CONFIDENCE = 0.99

RULE = (
    "No verdict rests on a clock. A claim about time is judged on counted work: evaluations, a component "
    "as 1/n of one, and a factorisation as n/6, which is its share of operations. Our times are shown beside "
    "it; they come from operators whose shortcuts help some methods more than others. Each claim is split "
    f"into checks, one for each row and rival. A check is true if the {CONFIDENCE:.0%} interval of its "
    "ratio, with the spread between instances, is all on the claimed side, and false if the "
    f"{REFUTING_CONFIDENCE:.0%} interval is all on the other. A ratio within a factor {COUNT_TIE:g} of the "
    f"threshold (for work, {WORK_TIE:g}) is neither. A claim holds if every check is true, and is too close "
    "to call if none is false but some are neither. With a false check it holds in part if at least half are "
    "true, and otherwise does not hold. Where the paper's setting is lost, a miss on our guess refutes "
    "nothing. Smoke sizes and changed settings give no verdict."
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
    tie: float = COUNT_TIE,
    may_be_higher: bool = False,
    may_be_lower: bool = False,
) -> Check:
    low, high = ratio.interval()[0], ratio.interval(REFUTING_CONFIDENCE)[1]
    if low > threshold and ratio.value >= threshold * tie and not may_be_lower:
        return Check(case, True, ratio.value)
    if high < threshold and ratio.value <= threshold / tie and not may_be_higher:
        return Check(case, False, ratio.value)
    return Check(case, None, ratio.value)


def lies_between(case: str, ratio: Estimate, lowest: float, highest: float) -> Check:
    (low, high), (least, most) = ratio.interval(), ratio.interval(REFUTING_CONFIDENCE)
    is_inside, is_outside = lowest <= low and high <= highest, most < lowest or highest < least
    return Check(case, True if is_inside else False if is_outside else None, ratio.value)


def is_typical(case: str, outcomes: Sequence[bool]) -> Check:
    """Whether it happens in most runs, by Clopper and Pearson's interval."""
    hits, misses = sum(outcomes), len(outcomes) - sum(outcomes)
    mostly = hits > 0 and betaincinv(hits, misses + 1, (1 - CONFIDENCE) / 2) > 0.5
    rarely = misses > 0 and betaincinv(misses, hits + 1, (1 - REFUTING_CONFIDENCE) / 2) > 0.5
    return Check(case, True if mostly else False if rarely else None, hits / len(outcomes))


def judge(checks: Sequence[Check], is_setting_lost: bool = False) -> Verdict:
    outcomes = [check.is_true for check in checks]
    if outcomes and all(outcomes):
        return Verdict.HOLDS
    if is_setting_lost:
        return Verdict.LOST
    if False not in outcomes:
        return Verdict.TOO_CLOSE if outcomes else Verdict.NOT_COMPARABLE
    return Verdict.PARTLY if 2 * outcomes.count(True) >= len(outcomes) else Verdict.FAILS


def describe(parts: Mapping[str, Sequence[Check]]) -> str:
    """A sentence for each part of a claim."""
    sentences = []
    for name, checks in parts.items():
        words = {True: "true", None: "too close", False: "false"}
        counts = {word: sum(c.is_true is outcome for c in checks) for outcome, word in words.items()}
        tally = ", ".join(f"{word} in {n}" if len(checks) > 1 else word for word, n in counts.items() if n)
        against = "; ".join(dict.fromkeys(c.case for c in checks if c.is_true is False and len(checks) > 1))
        sentences.append(f"{name}: {span([c.value for c in checks])}, {tally}{against and f' ({against})'}.")
    return " ".join(sentences)


def span(values: Sequence[float]) -> str:
    texts = (f"{value:.0f}" if value >= 100 else f"{value:.3g}" for value in (min(values), max(values)))
    return " to ".join(dict.fromkeys(texts))
