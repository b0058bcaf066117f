"""Ratios between methods that we read off the papers' tables. The papers do not claim them."""

import math
from collections.abc import Iterator, Mapping
from statistics import geometric_mean

from mini_eg.frames.runs import of_method
from mini_eg.frames.sample import Sample
from mini_eg.report.items import Entry, Table, TableRow
from mini_eg.report.tables import MISSING, number
from mini_eg.verdicts import numbers as counts
from mini_eg.verdicts import proportions
from mini_eg.verdicts.claims import checks as claims
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.measures import is_bound
from mini_eg.verdicts.proportions import Proportion

from .count_tables import TABLES

_PAIRS = {
    "mini_eg_table1": [("eg", "watchdog_max"), ("greedy_mini_eg", "watchdog_max")],
    "mini_eg_table2": [("eg", "watchdog_max"), ("greedy_mini_eg", "watchdog_max"), ("peg", "eg")],
    **{
        f"anderson_table{i}": [("korpelevich", "eg_anderson"), ("anderson", "eg_anderson")]
        for i in range(2, 7)
    },
    "anderson_table7": [("ipca", "eg_anderson"), ("ipa_l", "eg_anderson")],
}
# Where the instance is unknown, each table's methods are set against the one whose count varies least.
_BASES = {f"anderson_table{i}": "korpelevich" for i in (2, 3, 4)} | {"anderson_table7": "ipca"}


def all_proportions(evidence: Mapping[str, Evidence]) -> list[Proportion]:
    return [each for name, base in _BASES.items() for each in proportions.against(evidence[name], base)]


def method_ratios(evidence: Mapping[str, Evidence]) -> Iterator[Table]:
    rows: list[TableRow] = [
        [
            *(TABLES[r.experiment], " / ".join(r.labels), "mismatch" if r.is_mismatch else "no mismatch"),
            ", ".join(f"{round(place, 1):g} (n = {n})" for n, place in r.places.items()),
            number(float(f"{r.chance:.2g}"), "g"),
            *(number(round(ratio, 3), ".2f") for ratio in (r.published, r.ours, r.published / r.ours)),
        ]
        for r in all_proportions(evidence)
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
                f"{1 - claims.REFUTING_CONFIDENCE:.0%}. Ours is the median over the instances, with a "
                "capped run at its cap, and both are geometric means over the sizes."
            ],
            suffix="method_ratios",
        )


def speedups(evidence: Mapping[str, Evidence]) -> Iterator[Table]:
    rows = [row for name, pairs in _PAIRS.items() for pair in pairs if (row := _row(evidence[name], *pair))]
    if rows:
        yield Table(
            "Ratios read off the tables, as geometric means over their rows. The papers do not claim them.",
            ["Table", "Ratio", "Rows", *["Paper", "Ours"] * 3],
            [rows],
            groups=[""] * 3 + [measure for measure in ("Itr", "NF", "Time") for _ in range(2)],
            notes=[
                "Rows that the paper caps or misprints, or in which runs of ours did not finish, are left "
                "out. Our times come from operators that skip work which cannot change the result."
            ],
            suffix="table_ratios",
        )


def _ours(evidence: Evidence, pair: tuple[Sample, Sample], measure: str) -> float:
    top, bottom = (counts.as_published(evidence, sample, measure) for sample in pair)
    return float(top.mean() / bottom.mean()) if top.size and bottom.size else math.nan


def _row(evidence: Evidence, first: str, second: str) -> TableRow:
    """Empty if the paper has no ratio of these two methods in any case that we ran."""
    pairs = []
    for samples in evidence.runs.cases.values():
        usable = [sample for sample in samples if not (evidence.obstacle(sample) or is_bound(sample))]
        top, bottom = of_method(usable, first), of_method(usable, second)
        if top and bottom and not math.isnan(evidence.published_ratio(top, bottom, "itr")):
            pairs.append((top, bottom))
    if not pairs:
        return []
    row: TableRow = [TABLES[evidence.name], " / ".join(sample.label for sample in pairs[-1]), str(len(pairs))]
    for measure in ("itr", "nf", "tcpu"):
        row.append(_mean([evidence.published_ratio(*pair, measure) for pair in pairs]))
        row.append(_mean([_ours(evidence, pair, measure) for pair in pairs]))
    return row


def _mean(ratios: list[float]) -> Entry | str:
    return MISSING if any(map(math.isnan, ratios)) else number(round(geometric_mean(ratios), 2), ".2f")
