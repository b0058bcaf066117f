"""The published numbers of both papers, summed up table by table and column by column."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from mini_eg.report import page
from mini_eg.report.drawing import parity
from mini_eg.report.items import Comparison, Item, Table, TableRow
from mini_eg.report.page.scorecard import likely_values
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.numbers import ratio_text
from mini_eg.verdicts.pooling import MethodColumn, columns
from mini_eg.verdicts.statistics import equivalence, percentiles
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.words import Verdict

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
MEASURES = {"itr": "Itr", "nf": "NF", "info.anderson_steps": "Anderson steps", "residual": "Final residual"}
CLASSES = [
    Verdict.EQUIVALENT,
    Verdict.INCONCLUSIVE,
    Verdict.DIFFERS,
    Verdict.BOTH_CAPPED,
    Verdict.NOT_COMPARABLE,
]
RESIDUALS = (
    "The final residual of a run that converged shows only where it happened to stop, so it is not judged. "
    "Those of the capped runs, EAG-C's and FEG's, are a real test."
)


class Cells:
    """Every published number that we have runs for, compared once."""

    def __init__(self, evidence: Mapping[str, Evidence]) -> None:
        self._columns = {
            (name, measure): columns(evidence[name], measure) for name in TABLES for measure in MEASURES
        }
        self._order = {name: evidence[name].runs.samples for name in TABLES}

    def columns(self, table: str, measure: str = "itr") -> list[MethodColumn]:
        return self._columns[table, measure]

    def of(self, *tables: str, measure: str = "itr") -> list[Comparison]:
        """In the order of the tables' rows."""
        found = []
        for name in tables or TABLES:
            cells = {s: cell for column in self.columns(name, measure) for s, cell in column.cells.items()}
            found += [cells[sample] for sample in self._order[name] if sample in cells]
        return found

    def capped_residuals(self, table: str, only_held_out: bool) -> dict[str, Estimate]:
        """Pooled, for each method whose counts say nothing because both sides always hit the cap."""
        capped = {
            column.label
            for column in self.columns(table)
            if all(cell.verdict == Verdict.BOTH_CAPPED for cell in column.cells.values())
        }
        residuals = [column for column in self.columns(table, "residual") if column.label in capped]
        ratios = {column.label: column.pooled(only_held_out)[0] for column in residuals}
        return {label: ratio for label, ratio in ratios.items() if ratio}


def held_out(cells: list[Comparison]) -> list[Comparison]:
    """Those that no setting was fitted to, and which therefore test the settings."""
    return [cell for cell in cells if not cell.inferred]


def items(cells: Cells) -> Iterator[Item]:
    if not cells.of():
        return
    panels = {_in_full(title): cells.columns(name) for name, title in TABLES.items()}
    yield from parity.plot(panels, "mean iteration counts", "parity")
    yield _by_table(cells)
    yield _by_column(cells)
    others = [
        replace(cell, method=f"{cell.method}: {MEASURES[measure]}")
        for measure in MEASURES
        if measure != "itr"
        for cell in cells.of(measure=measure)
    ]
    table = page.comparison_table(
        others, "published means of NF, Anderson steps and residuals", "other_measures"
    )
    table.notes.append(RESIDUALS)
    yield table


def _in_full(title: str) -> str:
    """So "Anderson 4, NCP" becomes "Anderson paper, Table 4, NCP"."""
    paper, _, table = title.partition(" ")
    return f"{paper} paper, Table {table}"


def _text(ratio: Estimate) -> str:
    return ratio_text(ratio.value, *ratio.interval())


def _judged(ratio: Estimate | None) -> TableRow:
    return [_text(ratio), equivalence.judge(ratio)] if ratio else ["", ""]


def _pooled_text(cells: Cells, table: str, only_held_out: bool) -> str:
    pooled = {column.label: column.pooled(only_held_out)[0] for column in cells.columns(table)}
    for label, ratio in cells.capped_residuals(table, only_held_out).items():
        pooled[f"{label}'s final residual"] = ratio
    return "; ".join(f"{label} {_text(ratio)}" for label, ratio in pooled.items() if ratio)


def _of_all_counts(cells: Cells, table: str) -> dict[str, str]:
    """They mix both kinds of count, so only the CSV has them, for the programs that read it."""
    counts = cells.of(table)
    classes = Counter(cell.verdict for cell in counts)
    return {
        "Pooled ratios": _pooled_text(cells, table, only_held_out=False),
        **{verdict.capitalize(): str(classes[verdict]) for verdict in CLASSES},
        "Likely": "{} of {}".format(*likely_values(counts)),
    }


def _of_each_kind(cells: Cells, table: str) -> dict[str, str]:
    tests = held_out(cells.of(table))
    return {
        "Tests of the settings": page.tally(cell.verdict for cell in tests),
        "Likely among them": "{} of {}".format(*likely_values(tests)) if tests else "",
        "Their pooled ratios": _pooled_text(cells, table, only_held_out=True),
        "Fitted counts": page.tally(cell.verdict for cell in cells.of(table) if cell.inferred),
    }


def _by_table(cells: Cells) -> Table:
    tables = [name for name in TABLES if cells.of(name)]
    rows = [
        {"Table": TABLES[name]} | _of_all_counts(cells, name) | _of_each_kind(cells, name) for name in tables
    ]
    return Table(
        "Iteration counts, table by table. Those that test the settings come first, with each method's "
        "pooled into one ratio ours/paper and its 90% interval. The counts that a setting was fitted to "
        "confirm nothing.",
        [*rows[0]],
        [[[*row.values()] for row in rows]],
        text_columns=len(rows[0]),
        notes=[percentiles.RULE],
        suffix="tables_in_short",
        is_prose=True,
        csv_only=[*_of_all_counts(cells, tables[0])],
    )


def _pooled_rows(cells: Cells, measure: str) -> list[TableRow]:
    rows: list[TableRow] = []
    for name, title in TABLES.items():
        for column in cells.columns(name, measure):
            ratio, count = column.pooled()
            test, tested = column.pooled(held_out=True)
            if ratio:
                judged = [str(count), *_judged(ratio), str(tested), *_judged(test)]
                rows.append([MEASURES[measure], title, column.label, *judged])
    return rows


def _verdicts_on_columns(cells: Cells) -> tuple[list[Verdict], list[Verdict]]:
    """On the columns of iteration counts: those that have held-out cells, and the wholly fitted ones."""
    tests, fitted = [], []
    for name in TABLES:
        for column in cells.columns(name):
            if test := column.pooled(held_out=True)[0]:
                tests.append(equivalence.judge(test))
            elif ratio := column.pooled()[0]:
                fitted.append(equivalence.judge(ratio))
    return tests, fitted


def _by_column(cells: Cells) -> Table:
    blocks = [_pooled_rows(cells, measure) for measure in MEASURES]
    tests, fitted = _verdicts_on_columns(cells)
    of_all = ["All Cells", "All Ratio", "All Verdict"]
    of_held_out = ["Held out Cells", "Held out Ratio", "Held out Verdict"]
    return Table(
        f"Each method's column of a table, pooled. The {len(tests)} columns of iteration counts that have "
        f"held-out cells are, on those alone: {page.tally(tests)}. The {len(fitted)} that were wholly "
        f"fitted confirm nothing: {page.tally(fitted)}.",
        ["Measure", "Table", "Method", *of_all, *of_held_out],
        [block for block in blocks if block],
        shown_after=dict.fromkeys(of_held_out, "Method"),
        text_columns=3,
        notes=[
            "The ratio is the geometric mean of ours/paper over a method's uncapped cells in one table, "
            "with a 90% interval, and is judged as a single cell is. Cells that share their seeds are "
            "not taken as independent. The held-out cells are those that we inferred no setting from.",
            RESIDUALS,
        ],
        suffix="pooled_columns",
    )
