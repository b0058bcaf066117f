"""The columns that both papers' reports share, to set our runs beside a table as the paper prints it."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.report import cells
from mini_eg.report.columns import CellMaker, Column, each
from mini_eg.report.items import Entry
from mini_eg.report.tables import number
from mini_eg.verdicts import numbers
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.numbers import Number
from mini_eg.verdicts.published import PublishedRow
from mini_eg.verdicts.statistics.digits import ratio_text
from mini_eg.verdicts.statistics.equivalence import MARGIN

NO_ROW = PublishedRow(0, "", {}, {})
OURS, PAPER = "Ours", "Paper"
METHOD: Column[Sample] = Column("Method", each(lambda sample: sample.label))
VERDICT_HEADINGS = ["Itr ratio", "Verdict", "Percentile"]
VERDICT_NOTE = (
    "The ratio is our mean iteration count over the published one, with a 90% interval. The two are "
    f"equivalent if it lies within {1 / MARGIN:g} to {MARGIN:g}. The percentile "
    "places the published count among our own. † marks a cell from which a setting was inferred. The "
    "published times come from other code and hardware."
)


def evidence_of(runs: Runs, experiment: str = "") -> Evidence:
    """The runs beside their own table, or else beside that of the built-in `experiment`, or of their name."""
    built_in = standard_experiments().get(experiment or runs.name)
    if runs.paper.published is not None or built_in is None:
        return Evidence(runs)
    fresh = built_in.paper.fresh_instances if built_in.paper.fresh_instances in runs.used else ""
    return Evidence(replace(runs, paper=replace(built_in.paper, fresh_instances=fresh)))


def case_column(heading: str, runs: Runs, short_name: Callable[[Sample], Any]) -> Column[Sample]:
    """A case goes by its short name, if it has one that no other case has."""
    names = {case: short_name(samples[0]) for case, samples in runs.cases.items()}
    uses = Counter(names.values())
    distinct = {case: str(name) for case, name in names.items() if name and uses[name] == 1}
    return Column(heading, each(lambda sample: distinct.get(sample.case, sample.case)))


def trials_column(heading: str) -> Column[Sample]:
    return Column(heading, each(lambda sample: sample.outcome))


def cost(measure: str) -> CellMaker[Sample]:
    """Our means, each bold if no rival's is better."""
    return partial(
        cells.ranked_means, column=measure, layout=cells.time if measure == "tcpu" else cells.one_decimal
    )


def printed(evidence: Evidence, measure: str, digits: str) -> CellMaker[Sample]:
    return each(lambda sample: number(evidence.rows.get(sample, NO_ROW).value(measure), digits))


def verdict_columns(evidence: Evidence) -> list[Column[Sample]]:
    """On the published iteration counts."""
    count_of = cache(partial(numbers.compare, evidence))

    def column(heading: str, cell: Callable[[Number], Entry | str]) -> Column[Sample]:
        return Column(heading, each(lambda sample: cell(count) if (count := count_of(sample)) else ""))

    return [*map(column, VERDICT_HEADINGS, (_ratio, _verdict, _percentile))]


def _ratio(count: Number) -> str:
    if count.why == numbers.EXACT:
        return numbers.EXACT
    return "" if math.isnan(count.ratio) else ratio_text(count.ratio, count.low, count.high)


def _verdict(count: Number) -> str:
    return count.verdict + ("†" if count.inferred else "")


def _percentile(count: Number) -> Entry | str:
    return "" if math.isnan(count.percentile) else number(count.percentile)
