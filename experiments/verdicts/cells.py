"""The published cells beside ours: one by one, and pooled over each method's column."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from mini_eg.report import page
from mini_eg.report.items import Comparison, Table, TableRow, Verdict
from mini_eg.report.runs import Runs, Sample, grouped
from mini_eg.report.statistics import equivalence, estimates
from mini_eg.report.statistics.estimates import Estimate

from .. import papers

TABLES = {
    "mini_eg_table1": "Mini-EG 1, logistic",
    "mini_eg_table2": "Mini-EG 2, sensing",
    "anderson_table2": "Anderson 2, Harker-Pang",
    "anderson_table3": "Anderson 3, fractional",
    "anderson_table4": "Anderson 4, NCP",
    "anderson_table5": "Anderson 5, PDE p = 0.9",
    "anderson_table6": "Anderson 6, PDE p = 0.8",
    "anderson_table7": "Anderson 7, LCP",
}
MEASURES = {"itr": "Itr", "nf": "NF", "anderson_steps": "Anderson steps", "residual": "Final residual"}
CLASSES = [
    Verdict.EQUIVALENT,
    Verdict.INCONCLUSIVE,
    Verdict.DIFFERS,
    Verdict.BOTH_CAPPED,
    Verdict.NOT_COMPARABLE,
]


def compared(experiments: Mapping[str, Runs], measure: str) -> list[Comparison]:
    tables = [experiments[name] for name in TABLES]
    return [cell for runs in tables for s in runs.samples if (cell := papers.compare(runs, s, measure))]


def pooled(runs: Runs, column: list[Sample], measure: str) -> tuple[Estimate | None, int]:
    """The geometric mean of the ratios that no cap has cut short, and how many those are."""
    used, ratios = [], []
    for sample in column:
        cell = papers.compare(runs, sample, measure)
        is_whole = cell and cell.detail in ("", papers.EXACT) and not math.isnan(cell.ratio)
        if is_whole and isinstance(ratio := papers.ratio_to_paper(runs, sample, measure), Estimate):
            used.append(sample)
            ratios.append(ratio)
    if not used:
        return None, 0
    # Sensing cells draw their instances from the same seeds.
    draws = [papers.values(sample, measure) for sample in used if sample.config["instance_per_trial"]]
    return estimates.geometric_mean(ratios, estimates.inflation(draws) if draws else 1.0), len(used)


def tables(experiments: Mapping[str, Runs]) -> Iterator[Table]:
    if not any(experiments[name].samples for name in TABLES):
        return
    yield _by_table(experiments)
    yield _by_column(experiments)
    others = [
        replace(cell, method=f"{cell.method}: {MEASURES[measure]}")
        for measure in list(MEASURES)[1:]
        for cell in compared(experiments, measure)
    ]
    yield page.comparison_table(
        others, "published means of NF, Anderson steps and residuals", "other_measures"
    )


def _columns(runs: Runs) -> dict[str, list[Sample]]:
    return grouped(runs.samples, lambda sample: sample.method_label)


def _judged(ratio: Estimate | None) -> TableRow:
    return [papers.ratio_text(ratio), equivalence.judge(ratio)] if ratio else ["", ""]


def _by_table(experiments: Mapping[str, Runs]) -> Table:
    rows: list[TableRow] = []
    for name, title in TABLES.items():
        runs = experiments[name]
        counts = Counter(cell.verdict for cell in papers.comparisons(runs))
        columns = {label: pooled(runs, column, "itr")[0] for label, column in _columns(runs).items()}
        ratios = "; ".join(f"{label} {papers.ratio_text(ratio)}" for label, ratio in columns.items() if ratio)
        if counts:
            rows.append([title, ratios, *(str(counts[verdict]) for verdict in CLASSES)])
    return Table(
        "Iteration counts, table by table: each method's column pooled into one ratio ours/paper with "
        "its 90% interval, and how many single cells fall into each class.",
        ["Table", "Pooled ratios", *(verdict.capitalize() for verdict in CLASSES)],
        [rows],
        suffix="tables_in_short",
        is_prose=True,
    )


def _by_column(experiments: Mapping[str, Runs]) -> Table:
    blocks, verdicts = [], []
    for measure, heading in MEASURES.items():
        block: list[TableRow] = []
        for name, title in TABLES.items():
            runs = experiments[name]
            for label, column in _columns(runs).items():
                held_out = [s for s in column if (paper := papers.published(runs, s)) and not paper.inferred]
                (ratio, count), (test, tested) = (pooled(runs, each, measure) for each in (column, held_out))
                if ratio:
                    block.append(
                        [heading, title, label, str(count), *_judged(ratio), str(tested), *_judged(test)]
                    )
                    verdicts += [equivalence.judge(ratio)] * (measure == "itr")
        blocks.append(block)
    return Table(
        f"Each method's column of a table, pooled. Of the {len(verdicts)} columns of iteration counts: "
        f"{page.tally(verdicts)}.",
        ["Measure", "Table", "Method", *["Cells", "Ratio", "Verdict"] * 2],
        [block for block in blocks if block],
        groups=[""] * 3 + ["All"] * 3 + ["Held out"] * 3,
        text_columns=3,
        notes=[
            "The ratio is the geometric mean of ours/paper over a method's uncapped cells in one table, "
            "with a 90% interval, and is judged as a single cell is. Cells that share their seeds are "
            "not taken as independent. The held-out cells are those that we inferred no setting from."
        ],
        suffix="pooled_columns",
    )
