"""The five verdicts on a claim with their reasons, and the five on a published number."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    """On a claim, or on one of its parts."""

    HOLDS = "holds"
    HOLDS_IN_PART = "holds in part"
    DOES_NOT_HOLD = "does not hold"
    UNDECIDED = "undecided"
    NOT_TESTED = "not tested"


class Agreement(StrEnum):
    """Of a published number with ours."""

    EQUIVALENT = "equivalent"
    INCONCLUSIVE = "inconclusive"
    DIFFERS = "differs"
    BOTH_CAPPED = "both capped"
    NOT_COMPARABLE = "not comparable"


class Ruling(NamedTuple):
    verdict: Verdict
    why: str


REFUTED = Ruling(Verdict.DOES_NOT_HOLD, "our runs go against it")
CONTRADICTED = Ruling(Verdict.DOES_NOT_HOLD, "the paper's own table goes against it")
FALSE_IN_SOME_CASES = Ruling(Verdict.HOLDS_IN_PART, "it is false in some cases")
PARTLY_CONTRADICTED = Ruling(Verdict.HOLDS_IN_PART, "the paper's own table goes against it in some cases")
ONE_PART_FAILS = Ruling(Verdict.HOLDS_IN_PART, "one of its parts holds, and another does not")
GUESSED = Ruling(Verdict.NOT_TESTED, "the setting was guessed")
NEAR_TIE = Ruling(Verdict.UNDECIDED, "a near tie")
NEEDS_A_CLOCK = Ruling(Verdict.UNDECIDED, "only a clock could tell")
TOO_CLOSE = Ruling(Verdict.UNDECIDED, "too close to call")
ON_AVERAGE = Ruling(Verdict.HOLDS, "on average")
BORNE_OUT = Ruling(Verdict.HOLDS, "our runs bear it out")
IN_EVERY_CASE = Ruling(Verdict.HOLDS, "in every case")
_WEAKEST_FIRST = (
    *(REFUTED, CONTRADICTED, FALSE_IN_SOME_CASES, PARTLY_CONTRADICTED, ONE_PART_FAILS),
    *(GUESSED, NEAR_TIE, NEEDS_A_CLOCK, TOO_CLOSE, ON_AVERAGE, BORNE_OUT, IN_EVERY_CASE),
)


def not_tested(why: str) -> Ruling:
    """For want of runs that could test it. That is the weakest ruling of all."""
    return Ruling(Verdict.NOT_TESTED, why)


def strength(ruling: Ruling) -> int:
    return _WEAKEST_FIRST.index(ruling) if ruling in _WEAKEST_FIRST else -1


def overall(parts: Sequence[Ruling]) -> Ruling:
    """A claim is as strong as its weakest part. If one part fails and another holds, it holds in part."""
    weakest = min(parts, key=strength)
    one_holds = any(part.verdict == Verdict.HOLDS for part in parts)
    return ONE_PART_FAILS if weakest.verdict == Verdict.DOES_NOT_HOLD and one_holds else weakest
