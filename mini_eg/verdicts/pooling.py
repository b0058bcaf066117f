"""What several published numbers say together. Each function takes rows of the frame `published`."""

from enum import StrEnum

import pandas as pd

from mini_eg.verdicts.statistics import estimates, percentiles
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.words import Agreement

# With no correction for their number, up to this share of true counts can be expected to look wrong.
_BY_CHANCE = 0.1


class Reproduces(StrEnum):
    YES = "yes"
    PLAUSIBLY = "plausibly"
    UNCLEAR = "unclear"
    NO = "no"


def held_out(numbers: pd.DataFrame) -> pd.DataFrame:
    """The numbers that no setting was fitted to, and which therefore test the settings."""
    return numbers[numbers["inferred"] == ""]


def fitted(numbers: pd.DataFrame) -> pd.DataFrame:
    return numbers[numbers["inferred"] != ""]


def tests(numbers: pd.DataFrame) -> pd.DataFrame:
    """The held-out numbers that have a ratio."""
    return held_out(numbers).dropna(subset="ratio")


def poolable(numbers: pd.DataFrame) -> list[Estimate]:
    """The ratios that no cap has cut short."""
    return numbers["estimate"].dropna().tolist()


def pooled(numbers: pd.DataFrame) -> Estimate | None:
    """The geometric mean of the `poolable` ratios ours/paper."""
    return estimates.geometric_mean(ratios) if (ratios := poolable(numbers)) else None


def likely_values(numbers: pd.DataFrame) -> tuple[int, int]:
    """How many of these are likely values, and how many have a percentile at all."""
    places = numbers["percentile"].dropna()
    return sum(map(percentiles.is_likely, places)), len(places)


def reproduces(numbers: pd.DataFrame) -> Reproduces:
    verdicts = (numbers := tests(numbers))["verdict"]
    likely, placed = likely_values(numbers)
    if (verdicts == Agreement.DIFFERS).sum() > _BY_CHANCE * len(numbers):
        return Reproduces.NO
    if (verdicts == Agreement.EQUIVALENT).sum() > len(numbers) / 2:
        return Reproduces.YES
    are_mostly_likely = placed > 0 and placed - likely <= 2 * _BY_CHANCE * placed
    return Reproduces.PLAUSIBLY if are_mostly_likely else Reproduces.UNCLEAR
