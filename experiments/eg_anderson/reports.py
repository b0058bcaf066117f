"""The tables and figures of the EG-Anderson(1) paper."""

import csv
import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness import starts
from mini_eg.report import cells
from mini_eg.report.columns import Column, each
from mini_eg.report.drawing.convergence import convergence
from mini_eg.report.items import Entry, Item, Table
from mini_eg.report.sample_tables import LabelColumns, sample_table
from mini_eg.report.tables import number
from mini_eg.verdicts import measures, winners
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.statistics.noise import Noise

from ..both_papers import layout


def guarantees(runs: Runs) -> Iterator[Item]:
    heading, *rows = csv.reader(
        Path(__file__).with_name("guarantees.csv").read_text(encoding="utf-8").splitlines()
    )
    caption = "The paper's summary of guarantees for non-monotone problems. Nothing in it is measured here."
    yield Table(caption, heading, [[[*row] for row in rows]], text_columns=len(heading))


def figure(runs: Runs) -> Iterator[Item]:
    yield from convergence(runs.cases, "nit", columns=2, logarithmic=False)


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
    first_problem = runs.samples[0].problem
    columns = [
        layout.case_column("n", runs, lambda s: s.options.get("n") if s.problem == first_problem else None),
        layout.METHOD,
        Column("Step", each(_step)),
        layout.trials_column("Starts"),
        Column("Sec", layout.cost("tcpu"), group=layout.OURS),
        Column("Iter", _our_iterations, group=layout.OURS),
        Column("Median", each(partial(cells.median, column="itr")), group=layout.OURS),
        Column("NF", layout.cost("nf"), group=layout.OURS),
        Column("Sec", layout.printed(evidence, "tcpu", ".4f"), group=layout.PAPER),
        Column("Iter", each(partial(_their_iterations, evidence)), group=layout.PAPER),
        *layout.verdict_columns(evidence),
    ]
    yield sample_table(
        "Means over all starts, converged or not, with Anderson steps in brackets. Bold: the best among the "
        "methods that always converged.",
        columns,
        [*runs.cases.values()],
        text_columns=4,
        notes=[*notes, winners.TIMING_RULE],
        remarks=[layout.VERDICT_NOTE],
        dispensable=[layout.VERDICT_HEADINGS, ["Ours Median"], ["Step"], ["Paper Sec"]],
    )


def _step(sample: Sample) -> str:
    step, fraction = (sample.method_options.get(name) for name in ("step", "step_fraction"))
    return str(step) if step else f"{fraction}/L" if fraction else ""


def _our_iterations(samples: list[Sample]) -> list[Entry]:
    means = cells.ranked_means(samples, "itr", cells.one_decimal)
    steps = [sample.mean_info("anderson_steps") for sample in samples]
    return [*map(_with_anderson_steps, means, steps)]


def _their_iterations(evidence: Evidence, sample: Sample) -> Entry | str:
    row = evidence.rows.get(sample, layout.NO_ROW)
    if row.is_capped:
        return f">{row.value('itr'):.0f}"
    return _with_anderson_steps(number(row.value("itr")), row.value("info.anderson_steps"))


def _with_anderson_steps(iterations: Entry, steps: float) -> Entry:
    return (
        iterations if math.isnan(steps) else Entry(f"{iterations.text} ({steps:.1f})", bold=iterations.bold)
    )


def instance_spread(runs: Runs) -> Iterator[Item]:
    names = LabelColumns(runs.samples)
    columns = [
        *names.labels,
        layout.trials_column("Instances"),
        Column("Mean", each(lambda sample: number(sample.mean("itr")))),
        Column("Median", each(partial(cells.median, column="itr"))),
        Column("Deviation of log Itr", each(_log_deviation)),
        *names.options,
    ]
    yield sample_table(
        "Iterations on fresh random instances, with one start each. The published counts are placed among "
        "these. The tables' intervals allow for their spread, taking the largest size here for larger ones.",
        columns,
        [*runs.cases.values()],
        text_columns=3,
    )


def _log_deviation(sample: Sample) -> Entry:
    counts = measures.by_seed(sample, "itr")
    return number(Noise.logarithmic(counts).deviation if len(counts) > 1 else math.nan, ".2f")
