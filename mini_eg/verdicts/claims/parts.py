"""One part of a claim, which has one rival and one measure: its effect, its verdict and its sentence."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from mini_eg.verdicts import words
from mini_eg.verdicts.claims import rules
from mini_eg.verdicts.claims.rules import Check
from mini_eg.verdicts.statistics import estimates
from mini_eg.verdicts.statistics.equivalence import MARGIN
from mini_eg.verdicts.statistics.estimates import NOT_GIVEN, Estimate
from mini_eg.verdicts.words import Ruling


@dataclass(frozen=True)
class Lead:
    """A ratio in one row, beside the `published` one.

    Where runs were cut short, broke off or ended outside the set, it is only a bound, and the true ratio may
    be higher or lower. `leaders_flaw` says which of these some of the leader's runs did.
    Where only one method's runs broke off, `leader_wins_outright` says whether the leader was the other. With
    `is_quoted`, the paper prints the published ratio itself. With `is_one_run`, all the trials of both
    methods were alike, and so show no spread. With `is_level`, the two differ only by what the tolerance
    allows, and the ratio is 1. `beyond_nf` has the labels of those whose Newton solves the ratio leaves out.
    """

    case: str
    ratio: Estimate
    published: Estimate = NOT_GIVEN
    may_be_higher: bool = False
    may_be_lower: bool = False
    leaders_flaw: str = ""
    leader_wins_outright: bool | None = None
    is_quoted: bool = False
    is_one_run: bool = False
    is_level: bool = False
    # It is between single deterministic runs, so it has no error, and a tie is no lead.
    is_a_fact: bool = False
    beyond_nf: Sequence[str] = ()

    @property
    def winner(self) -> str:
        """Who needs less, beyond chance."""
        low, high = self.ratio.interval()
        if low > 1 and not self.may_be_lower:
            return "the leader"
        return "the rival" if high < 1 and not self.may_be_higher else "neither"


def pooled(leads: Sequence[Lead]) -> Lead:
    """Their geometric mean."""
    published = [lead.published for lead in leads if not math.isnan(lead.published.value)]
    return Lead(
        "",
        estimates.geometric_mean([lead.ratio for lead in leads]),
        estimates.geometric_mean(published) if published else NOT_GIVEN,
        may_be_higher=any(lead.may_be_higher for lead in leads),
        may_be_lower=any(lead.may_be_lower for lead in leads),
        is_one_run=all(lead.is_one_run for lead in leads),
        is_level=all(lead.is_level for lead in leads),
    )


def growth(by_size: Mapping[float, Lead]) -> Lead:
    """By how much the lead grows from the smallest size to the largest. Every size counts, not just these."""
    pairs = [*zip(estimates.trend_weights([*by_size]), by_size.values(), strict=True)]
    # The small sizes have negative weights: a higher lead there would mean less growth.
    return Lead(
        by_size[max(by_size)].case,
        estimates.trend({size: lead.ratio for size, lead in by_size.items()}),
        published=estimates.trend({size: lead.published for size, lead in by_size.items()}),
        may_be_higher=any(row.may_be_higher if weight > 0 else row.may_be_lower for weight, row in pairs),
        may_be_lower=any(row.may_be_lower if weight > 0 else row.may_be_higher for weight, row in pairs),
        is_one_run=all(row.is_one_run for row in by_size.values()),
    )


class PartKey(NamedTuple):
    """What tells one part of a claim from another: its measure, its rival's name, and its config's label."""

    measure: str
    rival: str
    label: str = ""


@dataclass(frozen=True)
class Ratios:
    """The claim that each row's ratio lies above `lowest`, and below `highest`.

    A ratio within a factor `band` of `lowest` settles nothing. If the measure leaves out the very thing that
    is claimed, `why_work_cannot_judge` says so. With `is_about_time`, the ratios are in work and the
    published ones in time, and work alone cannot refute the claim. `times` and `their_work` are sentences.
    The rows `solved_at_start` have no winner: they stay open, and have no part in the effect.
    """

    name: str
    leads: Sequence[Lead]
    lowest: float = 1.0
    highest: float = math.inf
    band: float = 1.0
    why_work_cannot_judge: str = ""
    times: str = ""
    is_about_time: bool = False
    their_work: str = ""
    is_growth: bool = False
    subject: PartKey | None = None
    solved_at_start: Sequence[str] = ()

    @cached_property
    def effect(self) -> Lead:
        return pooled(self.leads)

    @property
    def to_spare(self) -> float:
        """The factor by which the effect clears the nearer limit of the claim. Below 1, it falls short."""
        effect = self.effect.ratio.value
        return min(effect / self.lowest, self.highest / effect)

    def check(self, lead: Lead) -> Check:
        """Work settles a claim about time only where the paper's own times point the same way."""
        found = self._plain_check(lead)
        if not self.is_about_time or lead.leader_wins_outright is not None:
            return found
        times_allow_it = not self._is_contradicted(lead)
        is_confirmed = found.is_true is True and times_allow_it
        is_refuted = found.is_true is False and not times_allow_it
        return found if is_confirmed or is_refuted else replace(found, is_true=None)

    def _is_contradicted(self, lead: Lead) -> bool:
        """By the paper's own ratio, however it was rounded. One that it does not give contradicts nothing."""
        low, high = lead.published.interval()
        return high < self.lowest or low > self.highest

    def _plain_check(self, lead: Lead) -> Check:
        if lead.leader_wins_outright is not None:
            return Check(lead.case, lead.leader_wins_outright and self.highest == math.inf, lead.ratio.value)
        if lead.is_level and self.lowest == 1:
            return Check(lead.case, None, lead.ratio.value)
        if self.highest < math.inf:
            return rules.lies_between(
                lead.case, lead.ratio, self.lowest, self.highest, lead.may_be_higher, lead.may_be_lower
            )
        is_a_bound = lead.may_be_higher or lead.may_be_lower
        if lead.is_a_fact and self.band == 1 and not is_a_bound:
            return Check(lead.case, lead.ratio.value > self.lowest, lead.ratio.value)
        # Rounding alone can reverse a small lead between two single runs.
        band = max(self.band, MARGIN / self.lowest) if lead.is_one_run and self.lowest >= 1 else self.band
        return rules.exceeds(lead.case, lead.ratio, self.lowest, band, lead.may_be_higher, lead.may_be_lower)

    @cached_property
    def checks(self) -> list[Check]:
        without_a_winner = [Check(case, None, math.nan) for case in self.solved_at_start]
        return [*map(self.check, self.leads), *without_a_winner]

    @cached_property
    def contradicted(self) -> list[str]:
        """The rows in which the paper's own table goes against the claim."""
        return [row.case for row in self.leads if self._is_contradicted(row)]

    @property
    def ruling(self) -> Ruling:
        if self.why_work_cannot_judge:
            return words.NEEDS_A_CLOCK
        if (by_rows := rules.judge(self.checks)) != words.TOO_CLOSE:
            return by_rows
        on_average = self.check(self.effect).is_true
        if on_average is False:
            return words.REFUTED
        if on_average:
            return words.PARTLY_CONTRADICTED if self.is_about_time and self.contradicted else words.ON_AVERAGE
        if len(self.contradicted) == len(self.leads):
            return words.CONTRADICTED
        if self._is_tie:
            return words.NEAR_TIE
        return words.NEEDS_A_CLOCK if self.is_about_time and self._needs_a_clock else words.TOO_CLOSE

    @property
    def _needs_a_clock(self) -> bool:
        """More runs would not settle it: it states a factor in time, or only work speaks against it."""
        return self._states_a_factor or self._plain_check(self.effect).is_true is False

    @property
    def _states_a_factor(self) -> bool:
        return (self.lowest, self.highest) != (1, math.inf)

    @property
    def _is_tie(self) -> bool:
        """Of the claim that one method beats another: the lead is small, and known well enough to say so."""
        effect, (low, high) = self.effect, self.effect.ratio.interval()
        if self.is_growth or self._states_a_factor or effect.may_be_higher or effect.may_be_lower:
            return False
        return 1 / MARGIN < effect.ratio.value < MARGIN and high / low < MARGIN**2


@dataclass(frozen=True)
class Tally:
    """A part that is no ratio between two methods. One that `needs_a_clock` is shown, but not judged."""

    name: str
    checks: Sequence[Check]
    measured: str
    needs_a_clock: bool = False

    @property
    def ruling(self) -> Ruling:
        return words.NEEDS_A_CLOCK if self.needs_a_clock else rules.judge(self.checks)


@dataclass(frozen=True)
class ShareOfCases:
    """A part about a share of the cases. The `effect` is that share, from `low` to `high`."""

    name: str
    ruling: Ruling
    measured: str
    effect: float
    low: float
    high: float


Part = Ratios | Tally | ShareOfCases
