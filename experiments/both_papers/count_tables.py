"""The published numbers of both papers, summed up table by table and column by column."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from mini_eg.report.columns import Column, each, table_of
from mini_eg.report.drawing import parity
from mini_eg.report.items import Item, Table
from mini_eg.report.page import scorecard
from mini_eg.report.verdict_tables import tally
from mini_eg.verdicts import pooling
from mini_eg.verdicts.statistics import equivalence, percentiles
from mini_eg.verdicts.statistics.digits import ratio_text
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.words import Agreement


class PaperTable(NamedTuple):
    paper: str
    number: int
    subject: str

    def __str__(self) -> str:
        return f"{self.paper} {self.number}, {self.subject}"

    @property
    def in_full(self) -> str:
        return f"{self.paper} paper, Table {self.number}, {self.subject}"


TABLES = {
    "mini_eg_table1": PaperTable("Mini-EG", 1, "logistic"),
    "mini_eg_table2": PaperTable("Mini-EG", 2, "sensing"),
    "anderson_table2": PaperTable("Anderson", 2, "Harker-Pang"),
    "anderson_table3": PaperTable("Anderson", 3, "fractional"),
    "anderson_table4": PaperTable("Anderson", 4, "NCP"),
    "anderson_table5": PaperTable("Anderson", 5, "PDE p = 0.9"),
    "anderson_table6": PaperTable("Anderson", 6, "PDE p = 0.8"),
    "anderson_table7": PaperTable("Anderson", 7, "LCP"),
}
MEASURES = {"itr": "Itr", "nf": "NF", "info.anderson_steps": "Anderson steps", "residual": "Final residual"}
RESIDUALS = (
    "The final residual of a run that converged shows only where it happened to stop, so it is not judged. "
    "Those of the capped runs, EAG-C's and FEG's, are a real test."
)


def items(published: pd.DataFrame) -> Iterator[Item]:
    """From the frame `published` of all the experiments."""
    numbers = published[published["trials"] > 0]
    if numbers.empty:
        return
    by_table = _of(numbers, "itr").groupby("experiment", sort=False)
    panels = {TABLES[str(name)].in_full: counts for name, counts in by_table}
    yield from parity.plot(panels, "mean iteration counts", "parity")
    yield _by_table(numbers)
    yield _by_column(numbers)
    yield _other_measures(numbers)


def _of(numbers: pd.DataFrame, measure: str) -> pd.DataFrame:
    return numbers[numbers["measure"] == measure]


def _columns(numbers: pd.DataFrame) -> list[pd.DataFrame]:
    """Those of the papers' tables: one method's numbers in one table."""
    return [column for _, column in numbers.groupby(["experiment", "method_label"], sort=False)]


def _text(ratio: Estimate | None) -> str:
    return ratio_text(ratio.value, *ratio.interval()) if ratio else ""


def _other_measures(numbers: pd.DataFrame) -> Table:
    others = pd.concat(_of(numbers, measure) for measure in MEASURES if measure != "itr")
    labels = others["label"] + ": " + others["measure"].replace(MEASURES)
    table = scorecard.numbers_table(
        others.assign(label=labels, judged_by=scorecard.COMPUTED),
        "published means of NF, Anderson steps and residuals",
        suffix="other_measures",
        title="The published means of NF, Anderson steps and residuals",
    )
    table.notes.append(RESIDUALS)
    return table


def _pooled_tests(table: pd.DataFrame) -> str:
    """Where both sides always hit the cap, a method's counts say nothing, and its residuals stand in."""
    counts, residuals = _columns(_of(table, "itr")), _of(table, "residual")
    named = {column["method_label"].iloc[0]: column for column in counts}
    for label, column in [*named.items()]:
        if (column["verdict"] == Agreement.BOTH_CAPPED).all():
            named[f"{label}'s final residual"] = residuals[residuals["method_label"] == label]
    ratios = {label: pooling.pooled(pooling.held_out(column)) for label, column in named.items()}
    return "; ".join(f"{label} {_text(ratio)}" for label, ratio in ratios.items() if ratio)


def _likely(table: pd.DataFrame) -> str:
    tests = pooling.held_out(_of(table, "itr"))
    return "{} of {}".format(*pooling.likely_values(tests)) if len(tests) else ""


def _table_name(numbers: pd.DataFrame) -> str:
    return str(TABLES[numbers["experiment"].iloc[0]])


def _by_table(numbers: pd.DataFrame) -> Table:
    columns: list[Column[pd.DataFrame]] = [
        Column("Table", each(_table_name)),
        Column("Tests of the settings", each(lambda t: tally(pooling.held_out(_of(t, "itr"))["verdict"]))),
        Column("Likely among them", each(_likely)),
        Column("Their pooled ratios", each(_pooled_tests)),
        Column("Fitted counts", each(lambda t: tally(pooling.fitted(_of(t, "itr"))["verdict"]))),
    ]
    return table_of(
        "Those that test the settings come first, with each method's pooled into one ratio ours/paper and "
        "its 90% interval. The counts that a setting was fitted to confirm nothing.",
        columns,
        [[table for _, table in numbers.groupby("experiment", sort=False)]],
        text_columns=len(columns),
        notes=[percentiles.RULE],
        suffix="tables_in_short",
        title="Iteration counts, table by table",
        is_prose=True,
    )


def _pooled_columns(
    name: str, chosen: Callable[[pd.DataFrame], pd.DataFrame], follows: str = ""
) -> list[Column[pd.DataFrame]]:
    def verdict(column: pd.DataFrame) -> str:
        return equivalence.judge(ratio) if (ratio := pooling.pooled(chosen(column))) else ""

    cells: dict[str, Callable[[pd.DataFrame], str]] = {
        "Cells": lambda column: str(len(pooling.poolable(chosen(column)))),
        "Ratio": lambda column: _text(pooling.pooled(chosen(column))),
        "Verdict": verdict,
    }
    return [Column(f"{name} {heading}", each(cell), follows=follows) for heading, cell in cells.items()]


def _by_column(numbers: pd.DataFrame) -> Table:
    blocks = [[*filter(pooling.poolable, _columns(_of(numbers, measure)))] for measure in MEASURES]
    tests, fitted = [], []
    for column in blocks[0]:
        if test := pooling.pooled(pooling.held_out(column)):
            tests.append(equivalence.judge(test))
        elif ratio := pooling.pooled(column):
            fitted.append(equivalence.judge(ratio))
    columns: list[Column[pd.DataFrame]] = [
        Column("Measure", each(lambda column: MEASURES[column["measure"].iloc[0]])),
        Column("Table", each(_table_name)),
        Column("Method", each(lambda column: column["method_label"].iloc[0])),
        *_pooled_columns("All", lambda column: column),
        *_pooled_columns("Held out", pooling.held_out, follows="Method"),
    ]
    return table_of(
        f"Each method's column of a table, pooled. The {len(tests)} columns of iteration counts that have "
        f"held-out cells are, on those alone: {tally(tests)}. The {len(fitted)} that were wholly "
        f"fitted confirm nothing: {tally(fitted)}.",
        columns,
        [block for block in blocks if block],
        text_columns=3,
        notes=[
            "The ratio is the geometric mean of ours/paper over a method's uncapped cells in one table, "
            "with a 90% interval, and is judged as a single cell is. Cells that share their seeds are "
            "not taken as independent. The held-out cells are those that we inferred no setting from.",
            RESIDUALS,
        ],
        suffix="pooled_columns",
        title="Each method's column of a table, pooled",
    )
