"""The table that any grid gets: what each method reached on each case."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import NOT_STATED, Sample
from mini_eg.harness.cell import INFEASIBILITY, MOVED_START, SOLVED_AT_START
from mini_eg.report import cells
from mini_eg.report.columns import CellMaker, Column, each
from mini_eg.report.items import Entry, Table, entries
from mini_eg.report.sample_tables import METHOD, LabelColumns, sample_table
from mini_eg.report.tables import MISSING, listed, number, seconds
from mini_eg.termination.stop_rule import ON_RESIDUAL, quantity_of
from mini_eg.verdicts import winners

CLOCKS = {
    "tcpu": ("Tcpu", "Tcpu is the CPU time of the solve."),
    "total": ("Total", "The total is the CPU time from the arrays to the answer."),
}
MEANS = "Costs are means over all trials, converged or not, ± one standard deviation."
OUTSIDE = "Outside the set"
# For each setting that ends a run: its heading, the format of its value, and its sentence.
_LIMITS = {
    "tol": ("Tolerance", "g", "A run is solved once {quantity} is at most {}."),
    "max_nfev": ("Budget (NF)", ",.0f", "The budget is {} evaluations."),
    "max_iter": ("Cap (Itr)", ",.0f", "The cap is {} iterations."),
    "time_limit": ("Time limit (s)", "g", "The time limit is {} s."),
}


def results_table(runs: Runs) -> Table:
    names = LabelColumns(runs.samples)
    chosen = _as_asked(runs, [*_measures(runs), *names.options, *_how_they_stepped(runs)])
    columns = [*names.labels, *chosen, *_facts(runs), *limit_columns(runs)]
    table = sample_table(MEANS, columns, [*runs.cases.values()], text_columns=3)
    explanation = " ".join([table.caption, *what_is_bold(table, columns, runs)])
    notes = [*_limits(runs), *_how_tuned(runs), *comparable.nf_note(runs.samples), *names.notes]
    # Columns that follow the same one keep their order, so the first number can lead all the others.
    numbers = _order(runs, columns)
    moves = dict.fromkeys(numbers[1:], numbers[0]) if numbers else {}
    return replace(
        table,
        caption=runs.looks.caption or explanation,
        caption_has_mathematics=bool(runs.looks.caption),
        notes=[explanation, *notes] if runs.looks.caption else notes,
        shown_after=table.shown_after | moves,
        csv_only_rows=_rows_not_run(runs),
        relabelled=dict(runs.looks.metric_labels),
    )


def columns_in_order(runs: Runs) -> list[Column[Sample]]:
    """The columns of what a method reached, for another layout. Those that were asked for come first."""
    columns = [*_as_asked(runs, [*_measures(runs), *_how_they_stepped(runs)]), *_facts(runs)]
    places = {name: place for place, name in enumerate(_asked_for(runs))}
    return sorted(columns, key=lambda column: places.get(column.name, len(columns)))


def limit_columns(runs: Runs) -> list[Column[Sample]]:
    return [*_rules_that_differ(runs), *_limits_that_differ(runs)]


def notes_on_limits(runs: Runs) -> list[str]:
    """When the runs ended, and how their settings were chosen."""
    return [*_limits(runs), *_how_tuned(runs)]


def _rows_not_run(runs: Runs) -> list[int]:
    """Those to hide from the reader. If no method took any problem, they all stay."""
    have_run = [comparable.has_run(sample) for samples in runs.cases.values() for sample in samples]
    return [i for i, has_run in enumerate(have_run) if not has_run] if any(have_run) else []


def _order(runs: Runs, columns: list[Column[Sample]]) -> list[str]:
    """The headings of the numbers that are shown. Unless the author has chosen, the metrics come first."""
    headings = {
        c.name: c.heading for c in columns if c.shown and c.name not in ("", "trials") and not c.follows
    }
    names = _asked_for(runs) or [*map(_of_metric, runs.metrics), *headings]
    return [headings[name] for name in dict.fromkeys(names) if name in headings]


def _asked_for(runs: Runs) -> list[str]:
    """The names of those columns. One column has whichever clock the experiment uses."""
    names = ("tcpu" if name in CLOCKS else name for name in runs.looks.columns)
    return [_of_metric(name) if name in runs.metrics else name for name in names]


def _of_metric(metric: str) -> str:
    """The name of its column, which none of our own can have."""
    return f"metric {metric}"


def _as_asked(runs: Runs, columns: list[Column[Sample]]) -> list[Column[Sample]]:
    """Show only the named columns that were asked for, and those that an unsolved run or a rule calls for."""
    if not (asked := _asked_for(runs)):
        return columns
    ran = [sample for sample in runs.samples if comparable.has_run(sample)]
    some_converged = any(sample.unconverged.total() < sample.trials for sample in ran)
    some_fell_short = some_converged and any(sample.unconverged for sample in ran)
    if any(map(cells.endings, ran)) or some_fell_short or comparable.starts_solved(ran):
        asked.append("solved")
    if _has_another_rule(runs):
        asked.append("residual")
    return [replace(c, shown=c.name in asked, dispensable=False) if c.name else c for c in columns]


def _facts(runs: Runs) -> Iterator[Column[Sample]]:
    """Columns for what the harness noted of the runs, each only if it applies to some."""

    def applies(fact: str) -> bool:
        return any(sample.fact(fact).any() for sample in runs.samples)

    def count(fact: str) -> CellMaker[Sample]:
        return each(lambda sample: number(sample.fact(fact).sum(), ".0f"))

    if applies(INFEASIBILITY):
        note = "Outside the set is the largest distance from it at which a run ended."
        yield Column(OUTSIDE, each(cells.infeasibility), note=note)
    for heading, fact in (("Moved start", MOVED_START), ("Solved at start", SOLVED_AT_START)):
        if applies(fact):
            yield Column(heading, count(fact), shown=False)


def _how_they_stepped(runs: Runs) -> Iterator[Column[Sample]]:
    yield Column(
        "Step rule",
        each(lambda sample: sample.step_rule if sample.measured("itr").size else MISSING),
        shown=any(sample.step_rule != NOT_STATED for sample in runs.samples),
        name="step_rule",
        follows=METHOD,
        dispensable=len({sample.step_rule for sample in runs.samples} - {NOT_STATED}) < 2,
    )
    if any(sample.infos("anderson_steps").size for sample in runs.samples):
        yield Column(
            "Anderson steps",
            each(_share_of_anderson_steps),
            note="Anderson steps are a share of the iterations.",
            name="anderson_steps",
            dispensable=True,
        )


def _share_of_anderson_steps(sample: Sample) -> Entry:
    taken, iterations = sample.infos("anderson_steps"), sample.measured("itr").sum()
    if not (taken.size and iterations):
        return Entry(MISSING)
    share = float(taken.sum() / iterations)
    return Entry("<1%" if 0 < share < 0.005 else f"{share:.0%}", share)


def _measures(runs: Runs) -> list[Column[Sample]]:
    """A column that has a `name` must also be listed in `looks.COLUMNS`."""
    clock = comparable.clock(runs)
    time, what_time_is = CLOCKS[clock]
    ran = [*filter(comparable.has_run, runs.samples)]
    has_setup = clock == "tcpu" and any(s.mean("setup_time") > 0.1 * s.mean("tcpu") for s in ran)
    are_outcomes_alike = _none_ends_early(runs) and len({sample.trials for sample in ran}) == 1
    return [
        Column("Trials", each(lambda s: s.outcome), shown=False, name="trials"),
        Column(f"{time} (s)", _cost(clock, cells.time), name="tcpu", note=what_time_is),
        Column(
            "Set-up (s)",
            _mean("setup_time", lambda value: seconds(value or math.nan)),
            shown=has_setup,
            note="Set-up is the time of the problem's constants, such as L.",
            name="setup_time",
            dispensable=True,
        ),
        Column("Itr", _iterations, shown={*runs.metrics} <= _rules(runs), name="itr"),
        Column("Median Itr", each(lambda s: cells.median(s, "itr")), shown=False, name="median_itr"),
        Column(
            "NF",
            _cost("nf", cells.count_of(runs.samples)),
            shown=not _all_spend_one_budget(ran),
            note="NF counts evaluations of the operator.",
            name="nf",
        ),
        Column(
            "Residual",
            _mean("residual", lambda value: number(value, ".1e")),
            name="residual",
            dispensable=bool(runs.metrics) and not _has_another_rule(runs),
        ),
        *_metrics(runs),
        Column(f"{time} SD (s)", _deviation(clock), shown=False),
        Column("Itr SD", _deviation("itr"), shown=False),
        Column("NF SD", _deviation("nf"), shown=False),
        Column("Solved", each(cells.solved), shown=not are_outcomes_alike, name="solved", follows="Trials"),
    ]


def _all_spend_one_budget(samples: list[Sample]) -> bool:
    all_spend_theirs = all(sample.unconverged["max_nfev"] == sample.trials for sample in samples)
    return all_spend_theirs and bool(_common_setting(samples, "max_nfev"))


def _common_setting(samples: list[Sample], name: str) -> Any:
    """None if they differ in it."""
    values = {sample.config.get(name) for sample in samples}
    return values.pop() if len(values) == 1 else None


def _metrics(runs: Runs) -> Iterator[Column[Sample]]:
    for metric in runs.metrics:
        yield Column(
            metric,
            partial(cells.ranked_medians, metric=metric),
            name=_of_metric(metric),
            note=_about_metrics(runs),
        )
    for metric in runs.metrics:
        yield Column(f"{metric} Q1", each(partial(_quartile, metric, 0)), shown=False)
        yield Column(f"{metric} Q3", each(partial(_quartile, metric, 1)), shown=False)


def _about_metrics(runs: Runs) -> str:
    shown = [metric for metric in runs.metrics if metric in (runs.looks.columns or runs.metrics)]

    def labels(is_meant: Callable[[Sample, str], bool]) -> str:
        meant = [metric for metric in shown if any(is_meant(sample, metric) for sample in runs.samples)]
        return listed([runs.looks.metric_labels.get(metric, metric) for metric in meant])

    text = f"For {labels(lambda *_: True)}: the median last value, and in brackets its interquartile range."
    if any(sample.failed(metric).any() for sample in runs.samples for metric in shown):
        text += " A run that failed counts as the worst."
    if maximised := labels(Sample.prefers_more):
        text += f" More is better for {maximised}."
    if relative := labels(lambda sample, metric: metric in sample.minus_best):
        text += f" The {relative} shown is the shortfall from the best that any run reached on that instance."
    return text


def _cost(column: str, layout: cells.Layout) -> CellMaker[Sample]:
    return partial(cells.ranked_means, column=column, layout=layout, with_deviation=True)


def _iterations(samples: list[Sample]) -> list[Entry]:
    """None is bold, since the iterations of two methods need not cost the same."""
    return cells.means(samples, "itr", cells.count_of(samples))


def _mean(column: str, entry: Callable[[float], Entry]) -> CellMaker[Sample]:
    return each(lambda sample: cells.with_its_runs(entry(sample.mean(column)), sample, column))


def _deviation(column: str) -> CellMaker[Sample]:
    return each(lambda s: number(s.deviation(column) if s.measured(column).size > 1 else math.nan))


def _quartile(metric: str, which: int, sample: Sample) -> Entry:
    return number(sample.quartiles(metric)[which], ".1e")


def what_is_bold(table: Table, columns: list[Column[Any]], runs: Runs) -> Iterator[str]:
    rows = [entries(row) for block in table.blocks for row in block]
    bold = {c.name for i, c in enumerate(columns) if c.shown and any(row[i].bold for row in rows)}
    metrics, kinds = {*map(_of_metric, runs.metrics)}, []
    if bold & metrics:
        kinds.append("the best median")
    if bold - metrics:
        kinds.append("the lowest cost among the methods that always converged")
    if kinds:
        yield f"Bold: {', '.join(kinds)}, and all that tie with it."
    if "tcpu" in bold:
        yield winners.TIMING_RULE


def _none_ends_early(runs: Runs) -> bool:
    return not any("converged" in sample["status"] or cells.endings(sample) for sample in runs.samples)


def _limits(runs: Runs) -> Iterator[str]:
    """When a run ends, as far as that is the same for all."""
    parts = []
    if len(trials := {sample.trials for sample in runs.samples}) == 1:
        parts.append("Each row has 1 trial." if trials == {1} else f"Each row has {max(trials)} trials.")
    if _none_ends_early(runs):
        parts.append("Every run went on to its limit.")
    for name, values in _limits_that_matter(runs).items():
        if len(values) == 1:
            *_, sentence = _LIMITS[name]
            parts.append(sentence.format(_limit(name, *values).text, quantity=_bounded_quantity(runs)))
    parts += rule_note(runs)
    if parts:
        yield " ".join(parts)


def _rules(runs: Runs) -> set[str]:
    return {sample.stop for sample in runs.samples}


def _has_another_rule(runs: Runs) -> bool:
    """Whether `tol` bounds something other than the residual in some run."""
    return bool(_rules(runs) - {ON_RESIDUAL})


def _bounded_quantity(runs: Runs) -> str:
    if not _has_another_rule(runs):
        return "its residual"
    first, *others = _rules(runs)
    return "what its rule bounds" if others else f"the {quantity_of(first)}"


def rule_note(runs: Runs) -> list[str]:
    """It holds even where no run met its rule, or the tolerances differ. The usual rule needs none."""
    if not _has_another_rule(runs):
        return []
    rules = [f"the {quantity_of(stop)} (stop: {stop})" for stop in sorted(_rules(runs))]
    return [f"The tolerance bounds {' or '.join(rules)}. The residual shown is the true one."]


def _rules_that_differ(runs: Runs) -> Iterator[Column[Sample]]:
    if len(_rules(runs)) > 1:
        yield Column("Stop", each(lambda sample: sample.stop))


def _limits_that_differ(runs: Runs) -> Iterator[Column[Sample]]:
    for name, values in _limits_that_matter(runs).items():
        if len(values) > 1:
            heading, *_ = _LIMITS[name]
            yield Column(heading, each(partial(_own_limit, name)))


def _limits_that_matter(runs: Runs) -> dict[str, set[float | None]]:
    """The values of each. A cap or a time limit that no run has met says nothing."""
    ran = [*filter(comparable.has_run, runs.samples)]
    matters = {
        "tol": not _none_ends_early(runs) and any(sample.config.get("tol") for sample in ran),
        "max_nfev": any(sample.config.get("max_nfev") for sample in ran),
        **{name: any(sample.unconverged[name] for sample in ran) for name in ("max_iter", "time_limit")},
    }
    values = {name: {sample.config.get(name) for sample in ran} for name in _LIMITS if matters[name]}
    return {name: found for name, found in values.items() if found != {None}}


def _own_limit(name: str, sample: Sample) -> Entry:
    return _limit(name, sample.config.get(name))


def _limit(name: str, value: float | None) -> Entry:
    _, layout, _ = _LIMITS[name]
    return Entry(MISSING) if value is None else Entry(format(value, layout), value)


def _how_tuned(runs: Runs) -> Iterator[str]:
    if tuned := [sample for sample in runs.samples if sample.grid]:
        text = "The settings shown were chosen on other seeds than those reported."
        if not all(sample.config["instance_per_trial"] for sample in tuned):
            text += " Where a problem has a single instance, they were chosen on that instance."
        tuned_labels = {sample.label for sample in tuned}
        if untuned := [sample.label for sample in runs.samples if sample.label not in tuned_labels]:
            text += f" Not tuned: {', '.join(dict.fromkeys(untuned))}."
        yield text
