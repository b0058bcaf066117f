"""Ratios that we read off the papers' tables. They are comparisons: the papers do not claim them."""

import math
from collections.abc import Iterator, Mapping
from statistics import geometric_mean

from mini_eg.report.items import Table, TableRow
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.tables import MISSING, number

from .. import papers
from .cells import TABLES

_PAIRS = {
    "mini_eg_table1": [("eg", "watchdog_max"), ("greedy_mini_eg", "watchdog_max")],
    "mini_eg_table2": [("eg", "watchdog_max"), ("greedy_mini_eg", "watchdog_max"), ("peg", "eg")],
    **{
        f"anderson_table{i}": [("korpelevich", "eg_anderson"), ("anderson", "eg_anderson")]
        for i in range(2, 7)
    },
    "anderson_table7": [("ipca", "eg_anderson"), ("ipa_l", "eg_anderson")],
}


def table(experiments: Mapping[str, Runs]) -> Iterator[Table]:
    rows = [
        row for name, pairs in _PAIRS.items() for pair in pairs if (row := _row(experiments[name], *pair))
    ]
    if rows:
        yield Table(
            "Ratios read off the tables, as geometric means over their rows. The papers do not claim them.",
            ["Table", "Ratio", "Rows", *["Paper", "Ours"] * 3],
            [rows],
            groups=[""] * 3 + [measure for measure in ("Itr", "NF", "Time") for _ in range(2)],
            notes=[
                "Rows that the paper caps or misprints are left out. Our times come from operators that skip "
                "work which cannot change the result."
            ],
            suffix="table_ratios",
        )


def _ours(pair: list[Sample], measure: str) -> float:
    top, bottom = (papers.as_published(sample, measure) for sample in pair)
    return float(top.mean() / bottom.mean()) if top.size and bottom.size else math.nan


def _row(runs: Runs, first: str, second: str) -> TableRow:
    ratios, label = [], ""
    for samples in runs.cases.values():
        pair = papers.comparable(runs, samples, first, second, min_trials=1)
        entries = [entry for sample in pair if (entry := papers.published(runs, sample)) and not entry.remark]
        if len(entries) == 2:
            label, row = f"{pair[0].label} / {pair[1].label}", []
            for measure in ("itr", "nf", "tcpu"):
                row += [papers.published_ratio(runs, pair[0], pair[1], measure), _ours(pair, measure)]
            ratios.append(row)
    if not ratios:
        return []
    means = (
        MISSING if any(map(math.isnan, column)) else number(round(geometric_mean(column), 2), ".2f")
        for column in zip(*ratios, strict=True)
    )
    return [TABLES[runs.name], label, str(len(ratios)), *means]
