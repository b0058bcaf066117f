"""Judge a claim: split it into parts, one for each rival and measure, with a ratio for each of its cases."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import geometric_mean

from mini_eg.frames.sample import Sample
from mini_eg.harness import targets
from mini_eg.report import origin
from mini_eg.report.items import Claim
from mini_eg.verdicts import measures, selection
from mini_eg.verdicts.claims import checks as claims
from mini_eg.verdicts.claims import leads, stated, timing
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.claims.parts import Lead, Part, Ratios, Subject, growth, pooled
from mini_eg.verdicts.claims.stated import Contest, OwnTest, Stated
from mini_eg.verdicts.evidence import Evidence, Missing, metric_names
from mini_eg.verdicts.words import Verdict


@dataclass(frozen=True)
class Judged:
    """A claim with its parts. Where it has none, `why_not` says why. `source` says whose runs were used."""

    stated: Stated
    experiment: str
    parts: tuple[Part, ...] = ()
    source: str = ""
    why_not: str = ""

    def rows(self) -> list[Claim]:
        """For the scorecard: one for each part."""
        claim = self.stated
        whole = Claim(
            claim.says,
            self.why_not,
            Verdict.NOT_COMPARABLE,
            claim.where,
            experiment=self.experiment,
            source=self.source,
            note=f"{claim.note} {claim.guessed}".strip(),
            is_computed=True,
        )
        return [self._row(whole, part) for part in self.parts] or [whole]

    def _row(self, whole: Claim, part: Part) -> Claim:
        row = replace(whole, part=part.name, measured=part.measured, verdict=part.verdict)
        if self.stated.guessed:
            row.verdict = Verdict.LOST
            row.measured += f" On the guessed setting, which settles nothing either way: {part.verdict}."
        if isinstance(part, Ratios):
            row.effect, (row.low, row.high) = part.effect.ratio.value, part.effect.ratio.interval()
            row.published, row.times = part.published, part.times
        return row

    @property
    def verdict(self) -> Verdict:
        return claims.overall([row.verdict for row in self.rows()])

    @cached_property
    def weakest(self) -> Claim:
        return self.rows()[self.weakest_index]

    @property
    def weakest_index(self) -> int:
        """Of the part that the verdict turns on: the worst, and among equals that with the least to spare."""
        if not self.parts:
            return 0
        strengths = [
            (claims.WEAKEST_FIRST.index(row.verdict), part.to_spare if isinstance(part, Ratios) else math.inf)
            for row, part in zip(self.rows(), self.parts, strict=True)
        ]
        return strengths.index(min(strengths))


def judge_all(evidence: Evidence) -> list[Judged]:
    """The experiment's claims, in its config's order."""
    return [judge(claim, evidence) for claim in stated.read(evidence.paper.claims, evidence.name)]


def judge(claim: Stated, evidence: Evidence) -> Judged:
    if evidence.paper.is_scaled_down:
        return Judged(claim, evidence.name, why_not="The smoke profile gives no verdict.")
    parts: list[Part] = []
    samples: list[Sample] = []
    try:
        for test in claim.tests:
            if isinstance(test, OwnTest):
                parts += targets.resolve(test.function)(evidence)
                samples += _open_to_a_test(evidence)
            else:
                for part, pairs in _parts(test, evidence):
                    parts.append(part)
                    samples += [sample for pair in pairs for sample in (pair.rival, pair.leader)]
    except Missing as reason:
        return Judged(claim, evidence.name, why_not=str(reason))
    return Judged(claim, evidence.name, tuple(parts), origin.source(samples))


def _open_to_a_test(evidence: Evidence) -> list[Sample]:
    """A function does not say which runs it read. We take the experiment's own, or else those it uses."""
    used = [sample for other in evidence.used.values() for sample in other.runs.samples]
    return evidence.runs.samples or used


def _parts(contest: Contest, evidence: Evidence) -> Iterator[tuple[Ratios, list[Pair]]]:
    for rival in contest.rivals:
        pairs = pairs_of(contest, rival, evidence)
        metrics = metric_names([pair.leader for pair in pairs])
        for written in contest.measures:
            measure = selection.spelled(written, metrics) or written.casefold()
            yield _part(contest, measure, pairs, evidence), pairs


def pairs_of(contest: Contest, rival: str, evidence: Evidence) -> list[Pair]:
    """The rows in which the contest's leaders meet this rival."""
    experiments = map(evidence.of, contest.runs_of)
    return [pair for each in experiments for pair in leads.pairs(each, rival, contest.leaders, contest.cases)]


def _part(contest: Contest, measure: str, pairs: list[Pair], evidence: Evidence) -> Ratios:
    solved_at_start = [pair.case for pair in pairs if pair.has_no_winner]
    # If no row is left, taking the first one's lead says why the claim cannot be judged.
    pairs = [pair for pair in pairs if not pair.has_no_winner] or pairs
    clock = _clock(contest, measure, pairs)
    is_about_time = bool(clock)
    rows = [leads.lead(*pair, measure, published_measure=clock) for pair in pairs]
    if contest.grows_with:
        rows = _growth(contest.grows_with, pairs, rows)
    times, their_work = _like_beside_like(contest, measure, pairs, evidence) if is_about_time else ("", "")
    return Ratios(
        _name(contest, measure, pairs),
        rows,
        lowest=contest.factor,
        highest=contest.at_most,
        band=claims.WORK_TIE if is_about_time else 1.0,
        blind_spot=_blind_spot(measure, pairs, pooled(rows)),
        times=times,
        is_about_time=is_about_time,
        their_work=their_work,
        is_growth=bool(contest.grows_with),
        subject=Subject(measure, pairs[0].rival.method, contest.label),
        solved_at_start=solved_at_start,
    )


def _like_beside_like(
    contest: Contest, measure: str, pairs: list[Pair], evidence: Evidence
) -> tuple[str, str]:
    """Where our work stands in for the paper's time: sentences on our own times, and on the paper's work."""
    if contest.grows_with:
        return "", _their_growth(contest.grows_with, pairs)
    plain = evidence.of(contest.plain_times) if contest.plain_times else None
    return timing.in_words(pairs, measures.TIME_OF[measure], plain), _their_work(pairs, measure)


def _name(contest: Contest, measure: str, pairs: list[Pair]) -> str:
    """It shows the ratio and the factor that are tested, since either is easily given the wrong way round."""
    rival = pairs[0].rival.method_label
    leaders = " and ".join(dict.fromkeys(pair.leader.method_label for pair in pairs))
    ratio = f"{leaders} / {rival}" if pairs[0].leader.prefers_more(measure) else f"{rival} / {leaders}"
    words = [measures.name_of(measure), ratio]
    if contest.grows_with:
        words.append(f"growth with {contest.grows_with}")
    if contest.label:
        words.append(contest.label)
    elif contest.factor != 1:
        words.append(f"claimed over {contest.factor:g}×")
    return ", ".join(words)


def _their_growth(option: str, pairs: list[Pair]) -> str:
    """A lead in time can grow by overheads alone, which no count sees."""
    in_iterations = [leads.lead(*pair, "itr") for pair in pairs]
    theirs = pooled(_growth(option, pairs, in_iterations)).published.value
    return "" if math.isnan(theirs) else f"In iterations, the paper's own grows {claims.figure(theirs)}×."


def _clock(contest: Contest, measure: str, pairs: list[Pair]) -> str:
    """The time that the claim is about, or nothing if it is about the measure itself."""
    has_times = any("tcpu" in row.values for pair in pairs if (row := pair.evidence.row_of(pair.leader)))
    is_about_time = has_times if contest.about_time is None else contest.about_time
    return measures.TIME_OF.get(measure, "") if is_about_time else ""


def _their_work(pairs: list[Pair], measure: str) -> str:
    """Like beside like: the paper's own ratio of work, where ours stands in for its ratio of times."""
    ratios = [pair.evidence.published_ratio(pair.rival, pair.leader, measure) for pair in pairs]
    if any(map(math.isnan, ratios)):
        return ""
    text = f"The paper's own ratio of work is {claims.figure(geometric_mean(ratios))}×"
    if len(pairs) > 1 or measure != measures.WORK:
        return f"{text}."
    ours = leads.as_a_paper_might_find(*pairs[0], measure)
    trials = pairs[0].evidence.paper_of(pairs[0].leader).trials
    return f"{text}; a mean of only {trials} of our runs could be anything from {claims.interval_text(ours)}."


def _blind_spot(measure: str, pairs: list[Pair], effect: Lead) -> str:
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
    if failed := next((row for row in rows if row.walkover is not None), None):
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
