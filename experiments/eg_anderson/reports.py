"""The tables and figures of the EG-Anderson(1) paper."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness import starts
from mini_eg.report import cells, general
from mini_eg.report.items import Entry, Item, Table, TableRow
from mini_eg.report.tables import number
from mini_eg.verdicts import winners
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.statistics import rules

from .. import layout


def guarantees(runs: Runs) -> Iterator[Item]:
    heading, *rows = csv.reader(
        Path(__file__).with_name("guarantees.csv").read_text(encoding="utf-8").splitlines()
    )
    caption = "The paper's summary of guarantees for non-monotone problems. Nothing in it is measured here."
    yield Table(caption, heading, [[[*row] for row in rows]], text_columns=len(heading))


def figure(runs: Runs) -> Iterator[Item]:
    yield from general.convergence(runs.cases, "nit", columns=2, logarithmic=False)


def table(runs: Runs) -> Iterator[Item]:
    evidence = layout.evidence_of(runs)
    swapped = [sample for sample, row in evidence.rows.items() if row.is_misprint]
    notes = []
    if any(row.uncounted for row in evidence.rows.values()):
        notes.append("The paper does not count Anderson(1)'s first step, and so neither does the ratio.")
    if any(sample.config["start"] == starts.MATLAB for sample in runs.samples):
        notes.append("The starts are the authors' own, as inferred: MATLAB's abs(randn(n, 1)) after rng(2).")
    if swapped:
        methods, n = " and ".join(sample.label for sample in swapped), swapped[0].options["n"]
        notes.append(f"The paper's times for {methods} at n = {n} are as printed, and appear to be swapped.")
    sizes = layout.row_names(
        runs, lambda s: s.options.get("n") if s.problem == runs.samples[0].problem else None
    )
    yield Table(
        "Means over all starts, converged or not, with Anderson steps in brackets. Bold: the best among the "
        "methods that always converged.",
        [
            "n",
            "Method",
            "Step",
            "Starts",
            "Sec",
            "Iter",
            "Median",
            "NF",
            "Sec",
            "Iter",
            *layout.VERDICT_COLUMNS,
        ],
        [
            [[str(sizes[case] or case), *_row(evidence, sample, samples)] for sample in samples]
            for case, samples in runs.cases.items()
        ],
        groups=[""] * 4 + ["Ours"] * 4 + ["Paper"] * 2 + [""] * len(layout.VERDICT_COLUMNS),
        text_columns=4,
        notes=[*notes, winners.TIMING_RULE],
        remarks=[layout.VERDICT_NOTE],
        dispensable=[layout.VERDICT_COLUMNS, ["Ours Median"], ["Step"], ["Paper Sec"]],
    )


def _row(evidence: Evidence, sample: Sample, rivals: list[Sample]) -> TableRow:
    paper = evidence.rows.get(sample, layout.NO_ROW)
    iterations, anderson_steps = paper.value("itr"), paper.value("info.anderson_steps")
    time, count, evaluations = layout.costs(sample, rivals)
    if not math.isnan(steps := sample.mean_info("anderson_steps")):
        count = Entry(f"{count.text} ({steps:.1f})", bold=count.bold)
    return [
        *(sample.label, _step(sample), sample.outcome),
        *(time, count, cells.median(sample, "itr"), evaluations),
        number(paper.value("tcpu"), ".4f"),
        f">{iterations:.0f}" if paper.is_capped else _iterations(iterations, anderson_steps),
        *layout.verdict_cells(evidence, sample),
    ]


def _step(sample: Sample) -> str:
    step, fraction = (sample.method_options.get(name) for name in ("step", "step_fraction"))
    return str(step) if step else f"{fraction}/L" if fraction else ""


def _iterations(total: float, anderson_steps: float) -> Entry:
    if math.isnan(anderson_steps):
        return number(total)
    return Entry(f"{total:.1f} ({anderson_steps:.1f})")


def instance_spread(runs: Runs) -> Iterator[Item]:
    blocks: list[list[TableRow]] = [
        [
            [
                *(case, sample.label, sample.outcome),
                *(number(sample.mean("itr")), cells.median(sample, "itr")),
                number(rules.log_deviation(sample), ".2f"),
            ]
            for sample in samples
        ]
        for case, samples in runs.cases.items()
    ]
    yield Table(
        "Iterations on fresh random instances, with one start each. The published counts are placed among "
        "these. The tables' intervals allow for their spread, taking the largest size here for larger ones.",
        ["Problem", "Method", "Instances", "Mean", "Median", "Deviation of log Itr"],
        blocks,
        text_columns=3,
    )
