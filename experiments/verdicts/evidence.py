"""What the claims are written in: rows of samples, and the lead of one method over another."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from mini_eg.report import origin
from mini_eg.report.items import Claim, Verdict
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.statistics import claims, rules
from mini_eg.report.statistics.parts import Lead, Part, Ratios

from .. import leads, papers

# A row's samples, by method.
Row = Mapping[str, Sample]

NAMES = {"itr": "Iterations", "nf": "NF", "work": "Work", "cost": "Work per iteration"}
# The measures that stand in for a time.
TIMES = {"work": "tcpu", "cost": "pace"}


class Missing(Exception):
    """The runs that a claim needs are not there."""


class Evidence:
    """Hands out the samples for one claim, and remembers which they were."""

    def __init__(self, experiments: Mapping[str, Runs]) -> None:
        self.experiments = experiments
        self.samples: list[Sample] = []

    def whole(self, experiment: str) -> list[Sample]:
        """All of the experiment's, or none: a claim is never judged on a part of its rows."""
        runs = self.experiments[experiment]
        usable = [
            sample
            for sample in runs.samples
            if rules.obstacle(runs, sample, 1) in (None, rules.BROKE_OFF) and sample.measured("itr").size
        ]
        if len(usable) < runs.planned_cells:
            raise Missing(papers.NO_RUNS)
        self.samples += usable
        return usable

    def rows(self, *experiments: str, key: Callable[[Sample], str] = lambda sample: sample.case) -> list[Row]:
        rows: dict[tuple[str, str], dict[str, Sample]] = {}
        for name in experiments:
            for sample in self.whole(name):
                rows.setdefault((name, key(sample)), {})[sample.method] = sample
        return [*rows.values()]

    def lead(self, rival: Sample, leader: Sample, measure: str) -> Lead:
        """The rival's cost over the leader's. Where all starts share an instance, it is for a typical one."""
        runs, pair = self.experiments[rival.config["experiment"]], (rival, leader)
        if papers.SPREAD in runs.used:
            instances = leads.OnInstances(runs, rival, leader, measure)
            if not instances.is_known:
                raise Missing(f"Run {papers.SPREAD} first.")
            ratio, pair = instances.typical, instances.samples
        elif (of_means := leads.of_means(rival, leader, measure)) is None:
            raise Missing(papers.NO_RUNS)
        else:
            ratio = of_means
        published = papers.published_ratio(runs, rival, leader, TIMES.get(measure, measure))
        return Lead(where(leader), ratio, published, leader.case, *map(leads.is_bound, pair))

    def beats(
        self, rows: Sequence[Row], leader: str | Sequence[str], rival: str, measure: str, factor: float = 1.0
    ) -> Ratios:
        """The claim that in every row the rival needs over `factor` times as much as each leader."""
        leaders = [leader] if isinstance(leader, str) else leader
        pairs = [(row[rival], row[method]) for row in rows for method in leaders]
        label = pairs[0][1].method_label if len(leaders) == 1 else "Mini-EG"
        return Ratios(
            f"{NAMES[measure]}, {pairs[0][0].method_label} / {label}",
            [self.lead(*pair, measure) for pair in pairs],
            lowest=factor,
            band=band(measure) if factor == 1 else 1.0,
            times=times(pairs, TIMES[measure]) if measure in TIMES else "",
        )

    def grows(self, small: Row, large: Row, leader: str, rival: str, measure: str) -> Lead:
        """The lead in the second row over that in the first."""
        before, after = (self.lead(row[rival], row[leader], measure) for row in (small, large))
        return replace(
            after,
            ratio=after.ratio / before.ratio,
            published=after.published / before.published,
            may_be_higher=after.may_be_higher or before.may_be_lower,
            may_be_lower=after.may_be_lower or before.may_be_higher,
        )


def band(measure: str) -> float:
    return claims.WORK_TIE if measure in TIMES else 1.0


def times(pairs: Sequence[tuple[Sample, Sample]], measure: str = "tcpu") -> str:
    """The range of the ratios in time, if every pair was timed on one machine."""
    ratios = [ratio.value for pair in pairs if (ratio := leads.of_means(*pair, measure))]
    if len(ratios) < len(pairs):
        return ""
    operator = "the plain operator" if pairs[0][0].problem.startswith("plain") else "our operators"
    return f"{claims.span(ratios)}× on {operator}"


def where(sample: Sample) -> str:
    return f"{sample.case} {sample.variant}".strip()


@dataclass(frozen=True)
class Stated:
    """A claim as a paper makes it. `lost` says what of its setting our copy of the paper lacks."""

    where: str
    words: str
    experiment: str
    parts: Callable[[Evidence], Iterable[Part]]
    note: str = ""
    lost: str = ""

    def judged(self, evidence: Evidence) -> Iterator[tuple[Claim, Part]]:
        for part in self.parts(evidence):
            claim = replace(self.unjudged(part.measured), verdict=part.verdict, part=part.name)
            claim.source, claim.note = origin.source(evidence.samples), f"{self.note} {self.lost}".strip()
            if self.lost and part.verdict not in (Verdict.HOLDS, Verdict.ON_AVERAGE):
                claim.verdict = Verdict.LOST
                claim.measured += f" On our reading: {part.verdict}."
            if isinstance(part, Ratios):
                claim.effect, (claim.low, claim.high) = part.effect.ratio.value, part.effect.ratio.interval()
                claim.published, claim.times = part.published, part.times
            yield claim, part

    def unjudged(self, reason: str) -> Claim:
        return Claim(self.words, reason, Verdict.NOT_COMPARABLE, self.where, "", self.experiment)
