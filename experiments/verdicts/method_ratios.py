"""Where a paper's instance is unknown, the ratio of two methods' counts on it still tests our reading."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import geometric_mean

from mini_eg.report.items import Table, TableRow
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.statistics import claims, estimates, percentiles
from mini_eg.report.statistics.estimates import Estimate
from mini_eg.report.tables import number

from .. import leads, papers
from .cells import TABLES

# Each table's methods are set against the one whose count varies least.
_BASES = {f"anderson_table{i}": "korpelevich" for i in (2, 3, 4)} | {"anderson_table7": "ipca"}


@dataclass(frozen=True)
class MethodRatio:
    """`gap` is the paper's ratio over ours, and `places` are the paper's percentiles, by size."""

    table: str
    labels: tuple[str, str]
    published: list[float]
    gap: Estimate
    places: dict[int, float]

    @property
    def is_mismatch(self) -> bool:
        low, high = self.gap.interval(claims.REFUTING_CONFIDENCE)
        return low > 1 or high < 1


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
    published, gaps, places = [], [], {}
    for pair in pairs:
        theirs = papers.published_ratio(runs, *pair, "itr")
        ours = leads.OnInstances(runs, *pair, "itr", papers.as_published)
        if math.isnan(theirs) or not ours.is_known or any(map(leads.is_bound, ours.samples)):
            continue
        published.append(theirs)
        gaps.append(Estimate(theirs, (ours.spread,)) / ours.typical)
        if ours.is_same_size and ours.fresh.size >= percentiles.MIN_RUNS:
            places[pair[0].options["n"]] = percentiles.percentile(theirs, ours.fresh)
    if not gaps:
        return None
    labels = pairs[0][0].label, pairs[0][1].label
    return MethodRatio(runs.name, labels, published, estimates.geometric_mean(gaps), places)


def table(ratios: list[MethodRatio]) -> Iterator[Table]:
    rows: list[TableRow] = [
        [
            *(TABLES[r.table], " / ".join(r.labels), "mismatch" if r.is_mismatch else "no mismatch"),
            *(str(len(r.published)), number(round(theirs := geometric_mean(r.published), 3), ".2f")),
            number(round(theirs / r.gap.value, 3), ".2f"),
            claims.with_interval(r.gap, "", claims.REFUTING_CONFIDENCE),
            ", ".join(f"{place:.0f} (n = {n})" for n, place in r.places.items()),
        ]
        for r in ratios
    ]
    if rows:
        yield Table(
            "The ratio of two methods' iteration counts on one instance, where the paper's is unknown.",
            ["Table", "Ratio", "Verdict", "Rows", "Paper", "Ours", "Paper / ours", "Percentiles"],
            [rows],
            text_columns=3,
            notes=[
                "An instance is hard for all methods at once, so it largely cancels in their ratio. The "
                "figures are geometric means over the rows. A mismatch is a pair whose "
                f"{claims.REFUTING_CONFIDENCE:.0%} interval leaves out 1, however narrowly. The percentiles "
                "place the published ratio among those on our fresh instances."
            ],
            suffix="method_ratios",
        )
