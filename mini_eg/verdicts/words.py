"""What a judgement of a claim, or of a published number, consists of."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    HOLDS = "holds"
    ON_AVERAGE = "holds on average"
    PARTLY = "holds in part"
    FAILS = "does not hold"
    CONTRADICTED = "contradicted by the paper"
    TIE = "a near tie"
    TOO_CLOSE = "too close to call"
    LOST = "cannot be refuted"
    UNSEEN = "work cannot tell"
    EQUIVALENT = "equivalent"
    # Only for users' reports that judge by `rules.matching_range`.
    MATCHES = "matches"
    INCONCLUSIVE = "inconclusive"
    DIFFERS = "differs"
    BOTH_CAPPED = "both capped"
    NOT_COMPARABLE = "not comparable"


@dataclass
class Claim:
    """`where` cites the paper, `times` gives our own, and `source` says whose runs were judged.

    A statement that is split has one of these for each `part`. The `effect` is the ratio that was measured,
    from `low` to `high`, and `published` says what the paper's own table gives for it.
    Unless our rules made it, which `is_computed` says, it is shown as its author's statement.
    """

    statement: str
    measured: str
    verdict: Verdict
    where: str = ""
    times: str = ""
    experiment: str = ""
    source: str = ""
    part: str = ""
    effect: float = math.nan
    low: float = math.nan
    high: float = math.nan
    published: str = ""
    note: str = ""
    is_computed: bool = False


@dataclass
class Comparison:
    """A published mean beside ours, with the ratio ours/paper from `low` to `high`.

    `detail` adds to the verdict, and `inferred` names a setting that was inferred from this cell.
    `percentile` places the published mean among values of ours, which `among` describes.
    Unless our rules made it, which `is_computed` says, it is shown as its author's statement.
    """

    case: str
    method: str
    published: float
    measured: float
    trials: int
    verdict: Verdict
    detail: str
    ratio: float = math.nan
    low: float = math.nan
    high: float = math.nan
    inferred: str = ""
    experiment: str = ""
    source: str = ""
    percentile: float = math.nan
    among: str = ""
    is_computed: bool = False
