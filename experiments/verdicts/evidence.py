"""What the claims are written in: rows of samples, and the lead of one method over another."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mini_eg.checks import Array
from mini_eg.report import origin
from mini_eg.report.items import Claim
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.statistics import claims, rules
from mini_eg.report.statistics.claims import Check
from mini_eg.report.statistics.equivalence import MIN_TRIALS
from mini_eg.report.statistics.estimates import Estimate, Noise

from .. import papers

# A row's samples, by method.
Row = Mapping[str, Sample]
Parts = Mapping[str, Sequence[Check]]

NAMES = {"itr": "Iterations", "nf": "NF", "work": "Work", "cost": "Work per iteration"}


class Missing(Exception):
    """The runs that a claim needs are not there."""


class Evidence:
    """Hands out samples for one claim, and remembers them, and the times that it should show."""

    def __init__(self, experiments: Mapping[str, Runs]) -> None:
        self.experiments = experiments
        self.samples: list[Sample] = []
        self.times: dict[str, list[float]] = {}

    def rows(
        self, experiment: str, key: Callable[[Sample], object] = lambda sample: sample.case
    ) -> list[Row]:
        """All of the experiment's, or none: a claim is never judged on a part of its rows."""
        runs, rows = self.experiments[experiment], dict[object, dict[str, Sample]]()
        for sample in runs.samples:
            if rules.obstacle(runs, sample, 1) in (None, rules.BROKE_OFF) and sample.measured("itr").size:
                rows.setdefault(key(sample), {})[sample.method] = sample
        if sum(map(len, rows.values())) < runs.planned_cells:
            raise Missing(papers.NO_RUNS)
        self.samples += runs.samples
        return [*rows.values()]

    def lead(self, rival: Sample, leader: Sample, measure: str) -> Estimate:
        """The rival's mean over the leader's. Where they share one instance, it is for a typical one."""
        ratio = _mean(rival, measure) / _mean(leader, measure)
        runs = self.experiments[rival.config["experiment"]]
        if papers.SPREAD not in runs.used:
            return ratio
        first, second = (papers.on_other_instances(runs, sample) for sample in (rival, leader))
        if first is None or second is None or first.trials != second.trials:
            raise Missing(f"Run {papers.SPREAD} first.")
        leads = _values(first, measure) / _values(second, measure)
        return Estimate(ratio.value, (*ratio.noise, Noise.of_draw(leads, (first.settings, second.settings))))

    def beats(self, leader: Sample, rival: Sample, measure: str, factor: float = 1.0) -> Check:
        """Whether the rival needs over `factor` times as much. An unfinished run would have needed more."""
        is_time = measure in ("work", "cost")
        if measure == "work" and not math.isnan(time := papers.ratio(rival, leader)):
            self.times.setdefault(f"{rival.method_label} / {leader.method_label}", []).append(time)
        return claims.exceeds(
            where(leader),
            self.lead(rival, leader, measure),
            factor,
            claims.WORK_TIE if is_time else claims.COUNT_TIE,
            may_be_higher=bool(rival.unconverged),
            may_be_lower=bool(leader.unconverged),
        )

    def beat_all(
        self, rows: list[Row], leaders: Iterable[str], rivals: Sequence[str], measures: Sequence[str]
    ) -> Parts:
        """A part for each measure, rival and leader."""
        return {
            f"{NAMES[measure]}, {rows[0][rival].method_label} / {rows[0][leader].method_label}": [
                self.beats(row[leader], row[rival], measure) for row in rows
            ]
            for leader in leaders
            for measure in measures
            for rival in rivals
        }

    def grows(self, small: Row, large: Row, leader: str, rival: str, measure: str) -> Check:
        """Whether the lead is larger in the second row."""
        before, after = (self.lead(row[rival], row[leader], measure) for row in (small, large))
        return claims.exceeds(where(large[leader]), after / before)


def where(sample: Sample) -> str:
    return f"{sample.case} {sample.variant}".strip()


def _values(sample: Sample, measure: str) -> Array:
    if measure == "cost":
        return _values(sample, "work") / _values(sample, "itr")
    return np.maximum(papers.values(sample, measure), 1)


def _mean(sample: Sample, measure: str) -> Estimate:
    values = _values(sample, measure)
    # Rows with fewer runs share an instance, whose spread includes that between starts.
    noise = (Noise.of_mean(values, values.size, sample.settings),) if values.size >= MIN_TRIALS else ()
    return Estimate(float(values.mean()), noise)


@dataclass(frozen=True)
class Stated:
    """A claim as a paper makes it. `lost` says what of its setting our copy of the paper lacks."""

    where: str
    words: str
    experiment: str
    checks: Callable[[Evidence], Parts]
    note: str = ""
    lost: str = ""

    def judged(self, evidence: Evidence) -> Claim:
        parts = self.checks(evidence)
        verdict = claims.judge([check for checks in parts.values() for check in checks], bool(self.lost))
        lost = self.lost and f"{self.lost}, so no run of ours can refute it."
        measured = " ".join(filter(None, [claims.describe(parts), self.note, lost]))
        times = "; ".join(f"{pair}: {claims.span(values)}" for pair, values in evidence.times.items())
        source = origin.source(evidence.samples)
        return Claim(self.words, measured, verdict, self.where, times, self.experiment, source)
