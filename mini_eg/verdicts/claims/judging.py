"""Judge each claim of an experiment, part by part."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mini_eg.frames.runs import source_of
from mini_eg.verdicts import words
from mini_eg.verdicts.claims import stated, wording
from mini_eg.verdicts.claims.parts import Part, Ratios, ShareOfCases
from mini_eg.verdicts.claims.stated import Stated
from mini_eg.verdicts.evidence import Evidence, Missing
from mini_eg.verdicts.words import Ruling, Verdict


@dataclass(frozen=True)
class JudgedPart:
    """A row of the frame `claims`. `verdict` and `why` are those on the whole claim.

    The part that `is_weakest` decides the claim. The `effect` is the measured ratio, from `low` to `high`,
    and `ratios` has its cases. `published` and `times` say what the paper's table and our clock give for it.
    `source` says whose runs were judged, and `rules` how.
    """

    experiment: str
    id: str
    says: str
    where: str
    note: str
    verdict: Verdict
    why: str
    measured: str
    part_verdict: Verdict
    part_why: str
    part: str = ""
    is_weakest: bool = True
    effect: float = math.nan
    low: float = math.nan
    high: float = math.nan
    ratios: Ratios | None = None
    published: str = ""
    times: str = ""
    source: str = ""
    rules: tuple[str, ...] = ()


def judge_all(evidence: Evidence) -> Iterator[JudgedPart]:
    """In the config's order. A claim that lacks its runs has one row, with no part."""
    for claim in stated.read(evidence.paper.claims, evidence.name):
        try:
            yield from _judged(claim, evidence)
        except Missing as reason:
            yield _whole(claim, evidence, words.not_tested(str(reason).rstrip(".")), str(reason))


def _whole(claim: Stated, evidence: Evidence, ruling: Ruling, measured: str = "") -> JudgedPart:
    return JudgedPart(
        experiment=evidence.name,
        id=claim.id,
        says=claim.says,
        where=claim.where,
        note=f"{claim.note} {claim.guessed}".strip(),
        verdict=ruling.verdict,
        why=ruling.why,
        measured=measured,
        part_verdict=ruling.verdict,
        part_why=ruling.why,
        rules=tuple(test.RULE for test in claim.tests if test.RULE),
    )


def _judged(claim: Stated, evidence: Evidence) -> list[JudgedPart]:
    if evidence.paper.is_scaled_down:
        raise Missing("The smoke profile gives no verdict.")
    found = [each for test in claim.tests for each in test.parts(evidence)]
    if not found:
        raise Missing("Its test found nothing to judge.")
    parts = [part for part, _ in found]
    rulings = [words.GUESSED if claim.guessed else part.ruling for part in parts]
    whole = _whole(claim, evidence, words.overall(rulings))
    whole = replace(whole, source=source_of(sample for _, samples in found for sample in samples))
    weakest = min(range(len(parts)), key=lambda i: (words.strength(rulings[i]), _to_spare(parts[i])))
    return [
        replace(_with_part(whole, part, ruling), is_weakest=i == weakest)
        for i, (part, ruling) in enumerate(zip(parts, rulings, strict=True))
    ]


def _to_spare(part: Part) -> float:
    return part.to_spare if isinstance(part, Ratios) else math.inf


def _with_part(whole: JudgedPart, part: Part, ruling: Ruling) -> JudgedPart:
    measured = wording.measured(part) if isinstance(part, Ratios) else part.measured
    if ruling == words.GUESSED:
        verdict, why = part.ruling
        measured += f" On the guessed setting, which settles nothing either way: {verdict} ({why})."
    row = replace(whole, part=part.name, part_verdict=ruling.verdict, part_why=ruling.why, measured=measured)
    if isinstance(part, ShareOfCases):
        return replace(row, effect=part.effect, low=part.low, high=part.high)
    if not isinstance(part, Ratios):
        return row
    effect, (low, high) = part.effect.ratio.value, part.effect.ratio.interval()
    return replace(
        row,
        effect=effect,
        low=low,
        high=high,
        ratios=part,
        published=wording.published(part),
        times=part.times,
    )
