"""A paper's table, once it is read."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from mini_eg.verdicts.selection import Selection
from mini_eg.verdicts.statistics.estimates import NOT_GIVEN, Estimate

SPEEDUP, UNCOUNTED = "speedup", "uncounted"
# The numbers of a row that are no measures.
OTHER_NUMBERS = (SPEEDUP, UNCOUNTED)


@dataclass(frozen=True, eq=False)
class PublishedRow:
    """One method's numbers on one case, as printed.

    `numbers` has its measures, the paper's own `speedup` over a baseline, and the iterations of each run
    that the paper leaves `uncounted`. Each stands for all that lie within its entry in `half_units`.
    `inferred` names a setting that was fitted to them, so that they are no test of it. For each option
    that the row leaves empty, `case_above` has the last value above it, which a merged cell would mean.
    `merged` names the options in `case` that were taken from above. `failed` names the measures for which
    the paper marks a failed run, and these have no number. A line of a wide table gives several rows.
    """

    line: int
    method: str
    case: Selection
    numbers: Mapping[str, float]
    half_units: Mapping[str, float] = field(default_factory=dict)
    inferred: str = ""
    remark: str = ""
    is_capped: bool = False
    is_misprint: bool = False
    case_above: Selection = field(default_factory=dict)
    failed: frozenset[str] = frozenset()
    merged: frozenset[str] = frozenset()

    @property
    def values(self) -> dict[str, float]:
        """Of its measures."""
        return {name: number for name, number in self.numbers.items() if name not in OTHER_NUMBERS}

    @property
    def uncounted(self) -> float:
        return self.numbers.get(UNCOUNTED, 0)

    def value(self, name: str) -> float:
        """NaN if the paper does not give it."""
        return self.numbers.get(name, math.nan)

    def printed(self, name: str) -> Estimate:
        """With its rounding. A zero counts as not given, since it has no ratio."""
        value = self.numbers.get(name)
        return Estimate.printed(value, self.half_units[name]) if value else NOT_GIVEN


@dataclass(frozen=True)
class PublishedTable:
    """`unknown_columns` are no measure and no option of any case. A row that fills one fits no case."""

    name: str = ""
    rows: tuple[PublishedRow, ...] = ()
    measures: tuple[str, ...] = ()
    unknown_columns: tuple[str, ...] = ()
