"""Where a paper's instance is unknown, the ratio of two methods' counts on it still tests our reading."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import geometric_mean, median

from mini_eg.report.items import Table, TableRow
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.statistics import claims, percentiles
from mini_eg.report.tables import number

from .. import leads, papers
from .cells import TABLES

# Each table's methods are set against the one whose count varies least.
_BASES = {f"anderson_table{i}": "korpelevich" for i in (2, 3, 4)} | {"anderson_table7": "ipca"}


@dataclass(frozen=True)
class MethodRatio:
    """`ours` is the median over our instances, and `places` are the paper's percentiles there, by size.

    `chance` is how often percentiles lie so far to one side if the paper's code and ours agree.
    """

    table: str
    labels: tuple[str, str]
    published: float
    ours: float
    places: dict[int, float]
    chance: float

    @property
    def is_mismatch(self) -> bool:
        return self.chance < 1 - claims.REFUTING_CONFIDENCE


def compared(experiments: Mapping[str, Runs]) -> list[MethodRatio]:
    found = []
    for name, base in _BASES.items():
        runs = experiments[name]
        for method in dict.fromkeys(sample.method for sample in runs.samples if sample.method != base):
            pairs = (papers.comparable(runs, row, method, base, min_trials=1) for row in runs.cases.values())
            if ratio := _pooled(runs, [(pair[0], pair[1]) for pair in pairs if pair]):
                found.append(ratio)
    return found


def _pooled(runs: Runs, pairs: list[tuple[Sample, Sample]]) -> MethodRatio | None:
    """Over the rows whose size we have fresh instances of."""
    published, medians, places = [], [], {}
    for pair in pairs:
        theirs = papers.published_ratio(runs, *pair, "itr")
        ours = leads.OnInstances(runs, *pair, "itr", papers.as_published)
        if ours.is_same_size and ours.fresh.size >= percentiles.MIN_RUNS and not math.isnan(theirs):
            published.append(theirs)
            medians.append(median(ours.fresh))
            places[pair[0].options["n"]] = percentiles.percentile(theirs, ours.fresh), ours.fresh.size
    if not places:
        return None
    return MethodRatio(
        runs.name,
        (pairs[0][0].label, pairs[0][1].label),
        geometric_mean(published),
        geometric_mean(medians),
        {n: place for n, (place, _) in places.items()},
        percentiles.chance([*places.values()]),
    )


def table(ratios: list[MethodRatio]) -> Iterator[Table]:
    rows: list[TableRow] = [
        [
            *(TABLES[r.table], " / ".join(r.labels), "mismatch" if r.is_mismatch else "no mismatch"),
            ", ".join(f"{round(place, 1):g} (n = {n})" for n, place in r.places.items()),
            number(float(f"{r.chance:.2g}"), "g"),
            *(number(round(ratio, 3), ".2f") for ratio in (r.published, r.ours, r.published / r.ours)),
        ]
        for r in ratios
    ]
    if rows:
        yield Table(
            "The ratio of two methods' iteration counts on one instance, where the paper's is unknown.",
            ["Table", "Ratio", "Verdict", "Percentiles", "Chance", "Paper", "Ours", "Paper / ours"],
            [rows],
            text_columns=4,
            notes=[
                "An instance is hard for all methods at once, so it largely cancels in their ratio. The "
                "percentiles place the published ratio among those on our fresh instances. A pair is a "
                "mismatch if the chance that they lie so far to one side is under "
                f"{1 - claims.REFUTING_CONFIDENCE:.0%}. Ours is the median over the instances, and both are "
                "geometric means over the sizes."
            ],
            suffix="method_ratios",
        )
