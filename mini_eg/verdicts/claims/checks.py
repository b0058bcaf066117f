"""The checks behind a claim in words: each is true, false or too close to call."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scipy.special import betaincinv

from mini_eg.verdicts.statistics.estimates import CONFIDENCE, Estimate
from mini_eg.verdicts.words import Verdict

# A lead in work below this is a tie, since work is only a model of time.
WORK_TIE = 1.25
# What `exceeds` takes for a tie unless it is told otherwise.
COUNT_TIE = 1.05
# A claim needs all its checks to hold, but one false check among dozens would fell it.
REFUTING_CONFIDENCE = 0.99

RULE = (
    "A claim is split into parts, one for each rival and measure, and a part has a ratio for each of its "
    f"cases, or rows. A row is true if its {CONFIDENCE:.0%} interval lies on the claimed side, false if its "
    f"{REFUTING_CONFIDENCE:.0%} interval lies on the other, and otherwise open. A claim is as strong as its "
    "weakest part. No verdict rests on a clock. Work counts an evaluation as 1, a component as 1/n, and a "
    f"dense factorisation as n/6. It settles a claim about time only with a factor of {WORK_TIE:g} to spare, "
    "and only where the paper's own times point the same way."
)

WEAKEST_FIRST = (
    Verdict.NOT_COMPARABLE,
    Verdict.FAILS,
    Verdict.CONTRADICTED,
    Verdict.PARTLY,
    Verdict.LOST,
    Verdict.TIE,
    Verdict.UNSEEN,
    Verdict.TOO_CLOSE,
    Verdict.ON_AVERAGE,
    Verdict.HOLDS,
)
CONFIRMED = Verdict.HOLDS, Verdict.ON_AVERAGE
REFUTED = Verdict.FAILS, Verdict.CONTRADICTED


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


def judge(checks: Sequence[Check], is_setting_lost: bool = False) -> Verdict:
    """`is_setting_lost` is for users' reports, where the paper's setting had to be guessed."""
    outcomes = [check.is_true for check in checks]
    if is_setting_lost:
        return Verdict.LOST
    if outcomes and all(outcomes):
        return Verdict.HOLDS
    if False not in outcomes:
        return Verdict.TOO_CLOSE if outcomes else Verdict.NOT_COMPARABLE
    return Verdict.PARTLY if outcomes.count(True) >= outcomes.count(False) else Verdict.FAILS


def overall(parts: Sequence[Verdict]) -> Verdict:
    """A claim is as strong as its weakest part. If one part fails and another holds, it holds in part."""
    weakest = min(parts, key=WEAKEST_FIRST.index)
    if weakest in REFUTED and any(verdict in CONFIRMED for verdict in parts):
        return Verdict.PARTLY
    return weakest


def describe(parts: Mapping[str, Sequence[Check]]) -> str:
    """A sentence for each part of a claim. Only users' reports call it."""
    sentences = []
    for name, checks in parts.items():
        words = {True: "true", None: "too close", False: "false"}
        counts = {word: sum(c.is_true is outcome for c in checks) for outcome, word in words.items()}
        tally = ", ".join(f"{word} in {n}" if len(checks) > 1 else word for word, n in counts.items() if n)
        against = "; ".join(dict.fromkeys(c.case for c in checks if c.is_true is False and len(checks) > 1))
        sentence = f"{name}: {span([c.value for c in checks])}, {tally}"
        sentences.append(f"{sentence} ({against})." if against else f"{sentence}.")
    return " ".join(sentences)


def span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(figure(value) for value in (min(values), max(values))))


def figure(ratio: float, like: float | None = None) -> str:
    """With the digits that matter for a ratio of its size, or of the size of `like`: more of them near 1."""
    size = like or ratio
    decimals = 0 if size >= 100 else 1 if size >= 3 else 2
    return f"{ratio:.{decimals}f}" if min(ratio, size) >= 0.1 else f"{ratio:.2g}"


def rounded(ratio: Estimate) -> str:
    """For a ratio that stands alone: with two digits at most, and with one if that is in doubt."""
    return _to_digits(ratio.value, _decimals(ratio))


def interval_text(ratio: Estimate, confidence: float = CONFIDENCE) -> str:
    return " to ".join(map(_two_digits, ratio.interval(confidence)))


def with_interval(ratio: Estimate, unit: str = "×", confidence: float = CONFIDENCE) -> str:
    """With two digits, whose doubt the interval shows. One that is known to both gets none."""
    value, ends = _two_digits(ratio.value), interval_text(ratio, confidence)
    return value + unit if ends == f"{value} to {value}" else f"{value}{unit} ({ends})"


def _two_digits(value: float) -> str:
    if not 0 < value < math.inf:
        return f"{value:g}"
    return _to_digits(value, 1 - _place(float(f"{value:.2g}")))


def _decimals(ratio: Estimate) -> int:
    low, high = ratio.interval()
    first_digit = _place(float(f"{ratio.value:.2g}"))
    is_in_doubt = high > low and _place(high - low) >= first_digit
    return -first_digit if is_in_doubt else 1 - first_digit


def _place(value: float) -> int:
    """The power of ten of its first digit."""
    return math.floor(math.log10(value))


def _to_digits(value: float, decimals: int) -> str:
    return f"{round(value, decimals):.{max(decimals, 0)}f}" if 1e-4 <= value < 1e6 else f"{value:.0e}"
