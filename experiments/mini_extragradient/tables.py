"""Tables 1 and 2 of the Mini-Extragradient paper."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from mini_eg.frames.runs import Runs, of_method
from mini_eg.frames.sample import Sample
from mini_eg.report import cells
from mini_eg.report.columns import CellMaker, Column, each
from mini_eg.report.items import Entry, Item, Table
from mini_eg.report.sample_tables import sample_table
from mini_eg.report.summary import results_table
from mini_eg.report.tables import number
from mini_eg.verdicts import winners
from mini_eg.verdicts.evidence import Evidence

from ..both_papers import layout

READING = (
    "Means over all trials; Tcpu in seconds; in bold, the best of the methods that always converged. The "
    "speedup is EG's Tcpu over Watchdog-Max's, with the ratio of their NF in brackets. The paper's is as "
    "printed, where our copy has it."
)
SHORTCUT = (
    "Our times come from an operator that skips the columns which cannot matter. That helps EG most, so only "
    "the speedup in NF can be compared with the published one."
)


def _residual(sample: Sample) -> Entry:
    return cells.with_its_runs(number(sample.mean("residual"), ".2e"), sample, "residual")


def _speedups(speedup: Callable[[Sample, Sample], str]) -> CellMaker[Sample]:
    """EG's cost over Watchdog-Max's, in the row of Watchdog-Max."""

    def in_a_case(samples: list[Sample]) -> list[str]:
        eg, watchdog = of_method(samples, "eg"), of_method(samples, "watchdog_max")
        return [speedup(eg, sample) if eg and sample is watchdog else "" for sample in samples]

    return in_a_case


def _their_speedup(evidence: Evidence, eg: Sample, watchdog: Sample) -> str:
    printed, their_work = evidence.printed_speedup(eg, watchdog), evidence.published_ratio(eg, watchdog, "nf")
    # Table 2 prints two decimals, and the text one.
    digits = ".2f" if evidence.name == "mini_eg_table2" else ".1f"
    return f"{number(printed, digits).text} ({number(their_work).text})" if their_work > 0 else ""


def _our_speedup(eg: Sample, watchdog: Sample) -> str:
    """It is a lower bound if EG fell short, and void if Watchdog-Max did."""
    time, work = (eg.mean(column) / (watchdog.mean(column) or math.nan) for column in ("tcpu", "nf"))
    if watchdog.unsolved.any() or not work > 0:
        return ""
    return f"{'≥ ' if eg.unsolved.any() else ''}{number(time).text} ({number(work).text})"


def _table(
    runs: Runs, title: str, heading: str, name: Callable[[Sample], str | None], notes: list[str]
) -> Table:
    evidence = layout.evidence_of(runs)
    columns = [
        layout.case_column(heading, runs, name),
        layout.METHOD,
        layout.trials_column("Trials"),
        Column("Tcpu", layout.cost("tcpu"), group=layout.OURS),
        Column("Itr", layout.cost("itr"), group=layout.OURS),
        Column("NF", layout.cost("nf"), group=layout.OURS),
        Column("Residual", each(_residual), group=layout.OURS),
        Column("Speedup", _speedups(_our_speedup), group=layout.OURS),
        Column("Tcpu", layout.printed(evidence, "tcpu", ".2f"), group=layout.PAPER),
        Column("Itr", layout.printed(evidence, "itr", ".1f"), group=layout.PAPER),
        Column("NF", layout.printed(evidence, "nf", ".1f"), group=layout.PAPER),
        Column("Residual", layout.printed(evidence, "residual", ".2e"), group=layout.PAPER),
        Column("Speedup", _speedups(partial(_their_speedup, evidence)), group=layout.PAPER),
        *layout.verdict_columns(evidence),
    ]
    return sample_table(
        f"{title}. {READING}",
        columns,
        [*runs.cases.values()],
        text_columns=3,
        notes=[*notes, winners.TIMING_RULE],
        remarks=[layout.VERDICT_NOTE],
        dispensable=[layout.VERDICT_HEADINGS, ["Ours Residual", "Paper Residual"]],
    )


def table1(runs: Runs) -> Iterator[Item]:
    def data_set(sample: Sample) -> str | None:
        return sample.dataset if sample.problem == "logistic" else None

    yield _table(runs, "Regularised logistic regression", "Data set", data_set, [])


def table2(runs: Runs) -> Iterator[Item]:
    def sizes(sample: Sample) -> str | None:
        return "{measurements}, {sparsity}".format(**sample.options) if sample.problem == "sensing" else None

    yield _table(runs, "Compressed sensing, with N measurements and K nonzeros", "N, K", sizes, [SHORTCUT])


def untabulated(runs: Runs) -> Iterator[Item]:
    """For runs that the paper speaks of, but gives no numbers for."""
    yield results_table(runs)
