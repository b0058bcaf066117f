"""The table that a paper prints: a row for each case, and a group of columns for each method."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from mini_eg.datasets.numerals import to_number
from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness.cell import INFEASIBILITY
from mini_eg.report import summary
from mini_eg.report.columns import Column, each, table_of
from mini_eg.report.items import Entry, Table, entries
from mini_eg.report.options import MethodOptions
from mini_eg.report.sample_tables import METHOD, PROBLEM
from mini_eg.report.tables import MISSING, listed, some_of

FAILURE = "fail"
_USUAL_COLUMNS = ("itr", "nf", "tcpu", "residual")
_COUNTS = ("itr", "median_itr", "nf")
# A single time has no more decimals than these, since the rest is noise.
_TIME_DECIMALS = 4

# The samples of one case.
Case = list[Sample]
# A column of the long table, and its cell for each sample.
Measure = tuple[Column[Sample], dict[Sample, Entry]]


def wide_table(runs: Runs) -> Table:
    cases = [*runs.cases.values()]
    asked = replace(runs, looks=replace(runs.looks, columns=runs.looks.columns or _USUAL_COLUMNS))
    labels = _case_columns(cases)
    measures = [_measure(column, cases) for column in _measure_columns(asked)]
    for column in summary.limit_columns(runs):
        _, cells = measure = _measure(column, cases)
        if any(cells[sample] != cells[case[0]] for case in cases for sample in case):
            measures.append(measure)
        elif [cells[case[0]].value for case in cases] not in [_values(label, cases) for label in labels]:
            labels.append(Column(column.heading, each(partial(_of_first, cells))))
    options = MethodOptions(runs.samples)
    is_tuned = any(sample.grid for sample in runs.samples)
    settings = [_measure(column, cases) for column in options.columns(METHOD)] if is_tuned else []
    columns = [*labels]
    for label, own in grouped(runs.samples, lambda sample: sample.label).items():
        columns += _group(label, own, measures + settings if any(s.grid for s in own) else measures)
    table = table_of(_opening(runs), columns, _blocks(cases, labels), len(labels), is_by_case=True)
    explanation = " ".join([table.caption, *summary.what_is_bold(table, columns, runs)])
    notes = [*_notes(asked, labels[0]), *summary.notes_on_limits(runs), *comparable.nf_note(runs.samples)]
    notes += options.notes()
    return replace(
        table,
        caption=runs.looks.caption or explanation,
        caption_has_mathematics=bool(runs.looks.caption),
        notes=[explanation, *notes] if runs.looks.caption else notes,
        relabelled=dict(runs.looks.metric_labels),
    )


def _case_columns(cases: list[Case]) -> list[Column[Case]]:
    """The problem, and each option that varies. A problem that all rows share is named in the notes."""
    stated = [case[0].case_label.options for case in cases]
    names = dict.fromkeys(name for options in stated for name in options)
    varying = [name for name in names if len({str(options.get(name)) for options in stated}) > 1]

    def problem(case: Case) -> Entry:
        return Entry(case[0].case_label.without(varying), full_text=case[0].case)

    is_shown = not varying or len({problem(case).text for case in cases}) > 1
    options = [Column(name, each(partial(_option, name))) for name in varying]
    return [Column(PROBLEM, each(problem), shown=is_shown), *options]


def _option(name: str, case: Case) -> Entry:
    text = str(case[0].case_label.options.get(name, MISSING))
    return Entry(text, to_number(text))


def _values(column: Column[Case], cases: list[Case]) -> list[float | None]:
    return [entry.value for entry in entries([*column.cells(cases)])]


def _of_first(cells: dict[Sample, Entry], case: Case) -> Entry:
    return cells[case[0]]


def _blocks(cases: list[Case], labels: list[Column[Case]]) -> list[list[Case]]:
    """A block for each run of rows that share their first cell, unless each row would be one."""
    first = next(column for column in labels if column.shown)
    runs_of_rows = itertools.groupby(cases, lambda case: entries([*first.cells([case])])[0].text)
    blocks = [list(block) for _, block in runs_of_rows]
    return blocks if len(blocks) < len(cases) else [cases]


def _measure_columns(runs: Runs) -> Iterator[Column[Sample]]:
    """Those that are shown, and for the CSV also the usual ones, the metrics and how the runs ended."""
    time, what_time_is = summary.CLOCKS[comparable.clock(runs)]
    in_the_csv = (*_USUAL_COLUMNS, "solved", "trials")
    for column in summary.columns_in_order(runs):
        if column.name == "tcpu":
            yield replace(column, heading=time, note=f"{what_time_is} It is in seconds.")
        elif column.name == "residual":
            yield replace(column, heading="‖F‖", note="‖F‖ is the last residual.")
        elif column.name == "solved" and _are_single(runs):
            # The mark of a failure says as much.
            yield replace(column, shown="solved" in runs.looks.columns)
        elif column.heading == summary.OUTSIDE:
            # It would be the widest column of each method, so a note stands for it.
            yield replace(column, shown=False)
        elif column.shown or column.name in in_the_csv or column.heading in runs.metrics:
            yield column


def _measure(column: Column[Sample], cases: list[Case]) -> Measure:
    """The cells are made a case at a time, since what is bold depends on the rivals."""
    cells = {}
    for case in cases:
        for sample, entry in zip(case, entries([*column.cells(case)]), strict=True):
            cells[sample] = _as_printed(entry, sample, column.name)
    return column, cells


def _as_printed(entry: Entry, sample: Sample, name: str) -> Entry:
    if not comparable.has_run(sample) and name:
        return Entry(MISSING)
    if name in (*_COUNTS, "tcpu") and sample.unsolved.all():
        return Entry(FAILURE, entry.value, full_text="")
    if entry.value is None or sample.trials > 1:
        return entry
    if (name in _COUNTS and float(entry.value).is_integer()) or (name == "residual" and entry.value == 0):
        return replace(entry, text=f"{entry.value:.0f}")
    if name == "tcpu" and entry.value < 0.1:
        text = f"{entry.value:.{_TIME_DECIMALS}f}"
        return replace(entry, text=text if float(text) else f"<{10**-_TIME_DECIMALS:g}")
    return entry


def _group(label: str, own: list[Sample], measures: list[Measure]) -> Iterator[Column[Case]]:
    on_case = {sample.case: sample for sample in own}

    def cell_of(cells: dict[Sample, Entry]) -> Callable[[Case], Entry]:
        return lambda case: cells[on_case[case[0].case]] if case[0].case in on_case else Entry(MISSING)

    for column, cells in measures:
        yield Column(
            column.heading, each(cell_of(cells)), column.shown, column.note, column.name, group=label
        )


def _are_single(runs: Runs) -> bool:
    return all(sample.trials == 1 for sample in runs.samples)


def _opening(runs: Runs) -> str:
    return "One run of each method on each case." if _are_single(runs) else summary.MEANS


def _notes(runs: Runs, problem: Column[Case]) -> Iterator[str]:
    if not problem.shown and (name := entries([*problem.cells([runs.samples])])[0].text):
        yield f"Every row has {name}." if "=" in name.split()[0] else f"The problem is {name}."
    if any(sample.unsolved.all() for sample in runs.samples):
        which = "a run that did not solve" if _are_single(runs) else "a method none of whose runs solved"
        yield f"“{FAILURE}” marks {which} its case."
    labels = {sample.label for sample in runs.samples}
    if sum(map(comparable.has_run, runs.samples)) < len(labels) * len(runs.cases):
        yield "A dash stands where a method was not run, or has no such number."
    if outside := [sample for sample in runs.samples if sample.fact(INFEASIBILITY).any()]:
        distance = max(sample.fact(INFEASIBILITY).max() for sample in outside)
        who = some_of(sample.label for sample in outside)
        yield f"Runs of {who} ended outside the set, by up to {distance:.1e}. The CSV file has each distance."
    if hidden := [metric for metric in runs.metrics if metric not in runs.looks.columns]:
        yield f"Only the CSV file has {listed(hidden)}."
