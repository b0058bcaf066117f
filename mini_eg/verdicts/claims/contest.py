"""The usual claim: that in every case, each rival needs more of some measure than the leader does."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import geometric_mean

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import measures, selection, winners
from mini_eg.verdicts.claims import keys as read
from mini_eg.verdicts.claims import leads, rules, timing
from mini_eg.verdicts.claims.keys import Keys
from mini_eg.verdicts.claims.kind import Grid, Kind
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.claims.matchup import Matchup, check_option, grid_of
from mini_eg.verdicts.claims.parts import Lead, Part, PartKey, Ratios, growth, pooled
from mini_eg.verdicts.evidence import Evidence, Missing
from mini_eg.verdicts.statistics import digits


class Contest(Kind):
    """The lead lies between `factor` and `at_most`, or with `grows_with` it grows with that option.

    `about_time` says whether work stands in for time; None leaves that to the published table.
    `plain_times` names an experiment whose times stand beside the verdict.
    """

    KEYS = (*Matchup.KEYS, "factor", "at_most", "grows_with", "about_time", "plain_times")
    RULE = rules.RULE

    @staticmethod
    def matches(keys: Keys) -> bool:
        return True

    def __init__(self, keys: Keys, experiment: str) -> None:
        self.factor = checks.positive("factor", read.given(keys, "factor", 1))
        self.at_most = checks.optional_positive("at_most", keys.get("at_most")) or math.inf
        if self.at_most <= self.factor:
            raise InputError(
                f"at_most is {self.at_most:g}, but must be above the factor, which is {self.factor:g}."
            )
        self.matchup = Matchup(keys, experiment)
        self.grows_with, self.plain_times = read.text(keys, "grows_with"), read.text(keys, "plain_times")
        about_time = keys.get("about_time")
        self.about_time = None if about_time is None else checks.flag("about_time", about_time)

    def check(self, grids: Mapping[str, Grid]) -> None:
        if self.plain_times:
            grid_of(self.plain_times, grids)
        for cells in self.matchup.checked_cells(grids):
            if self.grows_with:
                check_option(self.grows_with, cells)
                if len({selection.positive_fact(cell, self.grows_with) for cell in cells} - {None}) < 2:
                    raise InputError(f"grows_with needs cases with two or more values of {self.grows_with}.")

    def parts(self, evidence: Evidence) -> Iterator[tuple[Part, Sequence[Sample]]]:
        """One for each rival and measure."""
        for rival in self.matchup.rivals:
            pairs = self.matchup.pairs(rival, evidence)
            samples = [sample for pair in pairs for sample in (pair.rival, pair.leader)]
            for measure in self.matchup.measures_of(samples):
                yield self._part(measure, pairs, evidence), samples

    def _part(self, measure: str, pairs: list[Pair], evidence: Evidence) -> Ratios:
        solved_at_start = [pair.case for pair in pairs if pair.has_no_winner]
        # If no row is left, taking the first one's lead says why the claim cannot be judged.
        pairs = [pair for pair in pairs if not pair.has_no_winner] or pairs
        clock = self._clock(measure, pairs)
        rows = [leads.lead(*pair, measure, published_measure=clock) for pair in pairs]
        if self.grows_with:
            rows = _growth(self.grows_with, pairs, rows)
        times, their_work = self._compare_work_and_time(measure, pairs, evidence) if clock else ("", "")
        return Ratios(
            self._name(measure, pairs),
            rows,
            lowest=self.factor,
            highest=self.at_most,
            band=rules.WORK_TIE if clock else winners.LEVEL_FACTOR if measure == "tcpu" else 1.0,
            why_work_cannot_judge=_why_work_cannot_judge(measure, pairs, pooled(rows)),
            times=times,
            is_about_time=bool(clock),
            their_work=their_work,
            is_growth=bool(self.grows_with),
            subject=PartKey(measure, pairs[0].rival.method, self.matchup.label),
            solved_at_start=solved_at_start,
        )

    def _clock(self, measure: str, pairs: list[Pair]) -> str:
        """The time that the claim is about, or nothing if it is about the measure itself."""
        has_times = any("tcpu" in row.values for pair in pairs if (row := pair.evidence.row_of(pair.leader)))
        is_about_time = has_times if self.about_time is None else self.about_time
        return measures.TIME_OF.get(measure, "") if is_about_time else ""

    def _compare_work_and_time(self, measure: str, pairs: list[Pair], evidence: Evidence) -> tuple[str, str]:
        """Where our work stands in for the paper's time: sentences on our times, and on the paper's work."""
        if self.grows_with:
            return "", _their_growth(self.grows_with, pairs)
        plain = evidence.of(self.plain_times) if self.plain_times else None
        return timing.in_words(pairs, measures.TIME_OF[measure], plain), _their_work(pairs, measure)

    def _name(self, measure: str, pairs: list[Pair]) -> str:
        """The name shows the ratio and the factor, since either is easily given the wrong way round."""
        rival = pairs[0].rival.method_label
        leaders = " and ".join(dict.fromkeys(pair.leader.method_label for pair in pairs))
        ratio = f"{leaders} / {rival}" if pairs[0].leader.prefers_more(measure) else f"{rival} / {leaders}"
        words = [measures.name_of(measure), ratio]
        if self.grows_with:
            words.append(f"growth with {self.grows_with}")
        if self.matchup.label:
            words.append(self.matchup.label)
        elif self.factor != 1:
            words.append(f"claimed over {self.factor:g}×")
        return ", ".join(words)


def _their_growth(option: str, pairs: list[Pair]) -> str:
    """A lead in time can grow by overheads alone, which no count sees."""
    in_iterations = [leads.lead(*pair, "itr") for pair in pairs]
    theirs = pooled(_growth(option, pairs, in_iterations)).published.value
    return "" if math.isnan(theirs) else f"In iterations, the paper's own grows {digits.figure(theirs)}×."


def _their_work(pairs: list[Pair], measure: str) -> str:
    """The paper's own ratio of work, where ours stands in for its ratio of times."""
    ratios = [pair.evidence.published_ratio(pair.rival, pair.leader, measure) for pair in pairs]
    if any(map(math.isnan, ratios)):
        return ""
    text = f"The paper's own ratio of work is {digits.figure(geometric_mean(ratios))}×"
    if len(pairs) > 1 or measure != measures.WORK:
        return f"{text}."
    ours = leads.as_a_paper_might_find(*pairs[0], measure)
    trials = pairs[0].evidence.paper_of(pairs[0].leader).trials
    return f"{text}; a mean of only {trials} of our runs could be anything from {digits.interval_text(ours)}."


def _why_work_cannot_judge(measure: str, pairs: list[Pair], effect: Lead) -> str:
    """Why a measure of work cannot judge these methods, if it cannot."""
    if measure not in measures.TIME_OF:
        return ""
    samples = (sample for pair in pairs for sample in (pair.rival, pair.leader))
    if hiding := next(filter(measures.hides_work, samples), None):
        return f"Work leaves out the linear solves or library calls of {hiding.label}."
    if measure == measures.WORK_PER_ITERATION and math.isclose(effect.ratio.value, 1, rel_tol=0.01):
        return "Both evaluate as much in an iteration, so only a clock can tell them apart."
    return ""


def _growth(option: str, pairs: list[Pair], rows: list[Lead]) -> list[Lead]:
    """One for each leader. Rows that have the same value of the option are pooled first."""
    if failed := next((row for row in rows if row.leader_wins_outright is not None), None):
        raise Missing(
            f"On {failed.case} one method always fails, so there is no lead whose growth could be judged."
        )
    by_leader: dict[str, dict[float, list[Lead]]] = {}
    for pair, row in zip(pairs, rows, strict=True):
        if size := selection.positive_fact(pair.leader, option):
            by_leader.setdefault(pair.leader.method, {}).setdefault(size, []).append(row)
    if min(map(len, by_leader.values()), default=0) < 2:
        raise Missing(f"It needs runs at two or more values of {option}.")
    return [
        growth({size: replace(pooled(alike), case=alike[0].case) for size, alike in by_size.items()})
        for by_size in by_leader.values()
    ]
