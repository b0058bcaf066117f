"""Claims about a share of the cases: that a method wins so many, or that it solves so many."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.frames import comparable
from mini_eg.frames.sample import MIN_TRIALS, Sample
from mini_eg.verdicts import measures, winners, words
from mini_eg.verdicts.claims import keys as read
from mini_eg.verdicts.claims import leads
from mini_eg.verdicts.claims.keys import Keys
from mini_eg.verdicts.claims.kind import Grid, Kind
from mini_eg.verdicts.claims.matchup import SOLVED, Matchup
from mini_eg.verdicts.claims.parts import Part, ShareOfCases
from mini_eg.verdicts.claims.rules import REFUTING_CONFIDENCE
from mini_eg.verdicts.evidence import Evidence, Missing
from mini_eg.verdicts.statistics.estimates import CONFIDENCE, mean_interval
from mini_eg.verdicts.words import Ruling

# A share such as 1/3 is not spoilt by its rounding.
_SLACK = 1e-9


class Share(Kind):
    """That the leader is the best or tied in at least this `share` of the cases, or solves that share."""

    KEYS = (*Matchup.KEYS, "share")
    RULE = (
        "A share counts the cases in which the leader solves the problem and no rival needs less. In time, "
        "it is confirmed only by leads beyond the noise, and refuted only by such losses."
    )

    @staticmethod
    def matches(keys: Keys) -> bool:
        return "share" in keys

    def __init__(self, keys: Keys, experiment: str) -> None:
        self.share = checks.positive("share", keys["share"])
        if self.share > 1:
            raise InputError(f"share is {self.share:g}, but must be at most 1. Half the cases is 0.5.")
        self.matchup = Matchup(keys, experiment, needs_rivals=not _is_about_solving(keys))

    def check(self, grids: Mapping[str, Grid]) -> None:
        self.matchup.checked_cells(grids, also=[SOLVED])

    def parts(self, evidence: Evidence) -> Iterator[tuple[Part, Sequence[Sample]]]:
        for cases in self.matchup.cases_by_leader(evidence):
            samples = [sample for case in cases for sample in case]
            for measure in self.matchup.measures_of(samples):
                yield self._part(cases, measure), samples

    def _part(self, cases: list[list[Sample]], measure: str) -> ShareOfCases:
        """Each case has the leader first."""
        seeds = _shared_seeds(cases)
        surely, possibly = np.array([_wins(case, measure, seeds) for case in cases]).mean(axis=0)
        if _interval(surely, CONFIDENCE)[0] >= self.share - _SLACK:
            ruling = words.BORNE_OUT
        elif _interval(possibly, REFUTING_CONFIDENCE)[1] < self.share - _SLACK:
            ruling = words.REFUTED
        else:
            ruling = words.TOO_CLOSE
        leader, share = cases[0][0].label, float(possibly.mean())
        does = "solves" if measure == SOLVED else "is the best or tied in"
        measured = f"{leader} {does} {share * len(cases):.4g} of the {len(cases)} cases, or {share:.1%}"
        if (surely != possibly).any():
            measured += f", and the best beyond the noise in {surely.mean():.1%}"
        name = [measures.name_of(measure), leader, self.matchup.label or f"claimed in {self.share:.0%}"]
        return ShareOfCases(", ".join(name), ruling, f"{measured}.", share, *_interval(possibly, CONFIDENCE))


class SolvesMore(Kind):
    """That the leader solves more of the cases than each rival does."""

    KEYS = Matchup.KEYS
    RULE = "To solve more, the leader must solve a larger share of the cases than the rival."

    @staticmethod
    def matches(keys: Keys) -> bool:
        return _is_about_solving(keys)

    def __init__(self, keys: Keys, experiment: str) -> None:
        self.matchup = Matchup(keys, experiment)

    def check(self, grids: Mapping[str, Grid]) -> None:
        self.matchup.checked_cells(grids, also=[SOLVED])

    def parts(self, evidence: Evidence) -> Iterator[tuple[Part, Sequence[Sample]]]:
        for rival in self.matchup.rivals:
            cases = [[pair.leader, pair.rival] for pair in self.matchup.pairs(rival, evidence)]
            seeds = _shared_seeds(cases)
            ours, theirs = np.array([[_solved(s, seeds) for s in case] for case in cases]).mean(axis=0)
            leader, other = (sample.method_label for sample in cases[0])
            measured = (
                f"Of {len(cases)} cases, {leader} solves {ours.mean():.0%} and {other} {theirs.mean():.0%}."
            )
            name = ", ".join(filter(None, [f"Solved, {leader} less {other}", self.matchup.label]))
            lead = ours - theirs
            part = ShareOfCases(name, _is_positive(lead), measured, lead.mean(), *_interval(lead, CONFIDENCE))
            yield part, [sample for case in cases for sample in case]


def _is_about_solving(keys: Keys) -> bool:
    return [str(measure).casefold() for measure in read.listed(keys.get("measure"))] == [SOLVED]


def _is_positive(lead: Array) -> Ruling:
    if _interval(lead, CONFIDENCE)[0] > _SLACK:
        return words.BORNE_OUT
    return words.REFUTED if _interval(lead, REFUTING_CONFIDENCE)[1] <= _SLACK else words.TOO_CLOSE


def _shared_seeds(cases: list[list[Sample]]) -> list[int]:
    """A share is taken on each of these, since cases with one seed share their draws."""
    samples = [sample for case in cases for sample in case]
    seeds = sorted(set.intersection(*({*sample["seed"].tolist()} for sample in samples)))
    if len(seeds) < MIN_TRIALS and not (seeds and all(map(measures.is_deterministic, samples))):
        raise Missing(
            f"Something in the runs is random, so a share needs {MIN_TRIALS} seeds that all cases have."
        )
    return seeds


def _interval(by_seed: Array, confidence: float) -> tuple[float, float]:
    return mean_interval(by_seed, confidence) if by_seed.size > 1 else (float(by_seed[0]), float(by_seed[0]))


def _solved(sample: Sample, seeds: list[int]) -> list[bool]:
    is_solved = dict(zip(sample["seed"].tolist(), sample["status"] == "converged", strict=True))
    return [is_solved[seed] for seed in seeds]


def _wins(case: list[Sample], measure: str, seeds: list[int]) -> tuple[Sequence[bool], Sequence[bool]]:
    """For each seed, whether the leader surely wins or ties, and whether it may. Only times leave a doubt."""
    if measure == SOLVED:
        return _solved(case[0], seeds), _solved(case[0], seeds)
    leads.require_measurable(case, measure)
    ours, *others = (_losses(sample, measure, seeds) for sample in case)
    best = np.min(others, axis=0)
    if measure not in comparable.TIMES:
        wins = (np.isfinite(ours) & ((ours <= best) | np.isclose(ours, best, rtol=_SLACK, atol=0))).tolist()
        return wins, wins
    pairs = [(np.array([own]), np.array([rival])) for own, rival in zip(ours, best, strict=True)]
    surely = [winners.is_surely_faster(own, rival) for own, rival in pairs]
    return surely, [
        bool(np.isfinite(own[0])) and not winners.is_surely_faster(rival, own) for own, rival in pairs
    ]


def _losses(sample: Sample, measure: str, seeds: list[int]) -> Array:
    """By seed, with a sign by which less is better. A run that cannot win has an infinite one."""
    values, sign = measures.by_seed(sample, measure), -1 if sample.prefers_more(measure) else 1
    is_lost = measures.failed(sample, measure) | sample.ended_outside(measure)
    lost = {*sample["seed"][is_lost | (sample.unsolved & measures.is_count(measure))].tolist()}
    if lacking := {*seeds} - lost - values.keys():
        raise Missing(f"{sample.label} has no {measure} on {sample.case}, seed {min(lacking)}.")
    return np.array([math.inf if seed in lost else sign * values[seed] for seed in seeds])
