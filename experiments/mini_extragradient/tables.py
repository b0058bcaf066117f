"""Tables 1 and 2 of the Mini-Extragradient paper."""

import math
from collections.abc import Callable, Iterator

from mini_eg.frames.runs import Runs, of_method
from mini_eg.frames.sample import Sample
from mini_eg.report import cells
from mini_eg.report.general import results_table
from mini_eg.report.items import Item, Table, TableRow
from mini_eg.report.tables import number
from mini_eg.verdicts import winners
from mini_eg.verdicts.evidence import Evidence

from .. import layout

TRIO = ("eg", "greedy_mini_eg", "watchdog_max")
MEASURES = ["Tcpu", "Itr", "NF", "Residual"]
READING = (
    "Means over all trials; Tcpu in seconds; in bold, the best of the methods that always converged. The "
    "speedup is EG's Tcpu over Watchdog-Max's, with the ratio of their NF in brackets. The paper's is as "
    "printed, where our copy has it."
)
SHORTCUT = (
    "Our times come from an operator that skips the columns which cannot matter. That helps EG most, so only "
    "the speedup in NF can be compared with the published one."
)


def _ours(sample: Sample, rivals: list[Sample]) -> TableRow:
    residual = cells.with_its_runs(number(sample.mean("residual"), ".2e"), sample, "residual")
    return [*layout.costs(sample, rivals), residual]


def _theirs(evidence: Evidence, sample: Sample) -> TableRow:
    row = evidence.rows.get(sample, layout.NO_ROW)
    layouts = {"tcpu": ".2f", "itr": ".1f", "nf": ".1f", "residual": ".2e"}
    return [number(row.value(measure), digits) for measure, digits in layouts.items()]


def _speedups(evidence: Evidence, samples: list[Sample], sample: Sample) -> list[str]:
    """Ours, and the paper's."""
    if sample is not of_method(samples, "watchdog_max") or (eg := of_method(samples, "eg")) is None:
        return ["", ""]
    printed, their_work = evidence.printed_speedup(eg, sample), evidence.published_ratio(eg, sample, "nf")
    # Table 2 prints two decimals, and the text one.
    digits = ".2f" if evidence.name == "mini_eg_table2" else ".1f"
    return [
        _our_speedup(eg, sample),
        f"{number(printed, digits).text} ({number(their_work).text})" if their_work > 0 else "",
    ]


def _our_speedup(eg: Sample, watchdog: Sample) -> str:
    """It is a lower bound if EG fell short, and void if Watchdog-Max did."""
    time, work = (eg.mean(column) / (watchdog.mean(column) or math.nan) for column in ("tcpu", "nf"))
    if watchdog.unsolved.any() or not work > 0:
        return ""
    return f"{'≥ ' if eg.unsolved.any() else ''}{number(time).text} ({number(work).text})"


def _table(
    runs: Runs, title: str, heading: str, name: Callable[[Sample], str | None], notes: list[str]
) -> Table:
    evidence, names, blocks = layout.evidence_of(runs), layout.row_names(runs, name), []
    for case, samples in runs.cases.items():
        block: list[TableRow] = []
        for sample in samples:
            ours, theirs = _speedups(evidence, samples, sample)
            measured = [names[case] or case, sample.label, sample.outcome, *_ours(sample, samples), ours]
            block.append(
                [*measured, *_theirs(evidence, sample), theirs, *layout.verdict_cells(evidence, sample)]
            )
        blocks.append(block)
    return Table(
        f"{title}. {READING}",
        [heading, "Method", "Trials", *[*MEASURES, "Speedup"] * 2, *layout.VERDICT_COLUMNS],
        blocks,
        groups=[""] * 3 + ["Ours"] * 5 + ["Paper"] * 5 + [""] * len(layout.VERDICT_COLUMNS),
        text_columns=3,
        notes=[*notes, winners.TIMING_RULE],
        remarks=[layout.VERDICT_NOTE],
        dispensable=[layout.VERDICT_COLUMNS, ["Ours Residual", "Paper Residual"]],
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
