"""Ratios between methods that we read off the papers' tables. The papers do not claim them."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from statistics import geometric_mean

from mini_eg.frames.runs import of_method
from mini_eg.report.columns import Column, each, table_of
from mini_eg.report.items import Entry, Table
from mini_eg.report.tables import MISSING, number
from mini_eg.verdicts import proportions
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.claims.rules import REFUTING_CONFIDENCE
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.measures import is_bound
from mini_eg.verdicts.numbers import as_published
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
    columns: list[Column[Proportion]] = [
        Column("Table", each(lambda r: str(TABLES[r.experiment]))),
        Column("Ratio", each(lambda r: " / ".join(r.labels))),
        Column("Verdict", each(lambda r: "mismatch" if r.is_mismatch else "no mismatch")),
        Column("Percentiles", each(_places)),
        Column("Chance", each(lambda r: number(float(f"{r.chance:.2g}"), "g"))),
        Column("Paper", each(lambda r: _ratio(r.published))),
        Column("Ours", each(lambda r: _ratio(r.ours))),
        Column("Paper / ours", each(lambda r: _ratio(r.published / r.ours))),
    ]
    if rows := all_proportions(evidence):
        yield table_of(
            "The ratio of two methods' iteration counts on one instance, where the paper's is unknown.",
            columns,
            [rows],
            text_columns=4,
            notes=[
                "An instance is hard for all methods at once, so it largely cancels in their ratio. The "
                "percentiles place the published ratio among those on our fresh instances. A pair is a "
                "mismatch if the chance that they lie so far to one side is under "
                f"{1 - REFUTING_CONFIDENCE:.0%}. Ours is the median over the instances, with a capped run at "
                "its cap, and both are geometric means over the sizes."
            ],
            suffix="method_ratios",
            title="The ratio of two methods' counts, where the paper's instance is unknown",
        )


def _places(proportion: Proportion) -> str:
    return ", ".join(f"{round(place, 1):g} (n = {n})" for n, place in proportion.places.items())


def _ratio(value: float) -> Entry:
    return number(round(value, 3), ".2f")


def speedups(evidence: Mapping[str, Evidence]) -> Iterator[Table]:
    """A row of the table has the cases of one pair of methods."""
    columns: list[Column[list[Pair]]] = [
        Column("Table", each(lambda pairs: str(TABLES[pairs[0].evidence.name]))),
        Column("Ratio", each(lambda pairs: f"{pairs[-1].rival.label} / {pairs[-1].leader.label}")),
        Column("Rows", each(lambda pairs: str(len(pairs)))),
    ]
    for measure, heading in (("itr", "Itr"), ("nf", "NF"), ("tcpu", "Time")):
        columns.append(Column("Paper", each(partial(_mean, _theirs, measure)), group=heading))
        columns.append(Column("Ours", each(partial(_mean, _ours, measure)), group=heading))
    rows = [_pairs(evidence[name], *methods) for name, listed in _PAIRS.items() for methods in listed]
    if any(rows):
        yield table_of(
            "Ratios read off the tables, as geometric means over their rows. The papers do not claim them.",
            columns,
            [[*filter(None, rows)]],
            text_columns=2,
            notes=[
                "Rows that the paper caps or misprints, or in which runs of ours did not finish, are left "
                "out. Our times come from operators that skip work which cannot change the result."
            ],
            suffix="table_ratios",
            title="Ratios read off the tables",
        )


def _pairs(evidence: Evidence, rival: str, leader: str) -> list[Pair]:
    """The cases that we ran, and in which the paper has a ratio of these two methods."""
    pairs = []
    for samples in evidence.runs.cases.values():
        usable = [sample for sample in samples if not (evidence.obstacle(sample) or is_bound(sample))]
        top, bottom = of_method(usable, rival), of_method(usable, leader)
        if top and bottom and not math.isnan(evidence.published_ratio(top, bottom, "itr")):
            pairs.append(Pair(evidence, top, bottom))
    return pairs


def _theirs(pair: Pair, measure: str) -> float:
    return pair.evidence.published_ratio(pair.rival, pair.leader, measure)


def _ours(pair: Pair, measure: str) -> float:
    top, bottom = (as_published(pair.evidence, sample, measure) for sample in (pair.rival, pair.leader))
    return float(top.mean() / bottom.mean()) if top.size and bottom.size else math.nan


def _mean(ratio: Callable[[Pair, str], float], measure: str, pairs: list[Pair]) -> Entry | str:
    ratios = [ratio(pair, measure) for pair in pairs]
    return MISSING if any(map(math.isnan, ratios)) else number(round(geometric_mean(ratios), 2), ".2f")
