"""The tables that any grid gets: what each method reached, and what tuning tried."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from mini_eg.harness.tuning import FIRST_SEED
from mini_eg.report import comparable
from mini_eg.report.comparable import best, standing
from mini_eg.report.items import Entry, Finding, Table, TableRow
from mini_eg.report.runs import Runs, Sample, grouped
from mini_eg.report.tables import MISSING, number, seconds

CLOCKS = {
    "tcpu": ("Tcpu (s)", "Tcpu is the CPU time of the solve."),
    "total": ("Total (s)", "The total is the CPU time from the arrays to the answer."),
}
# How a run can end, other than converged or at a limit, as a reader would say it.
ENDINGS = {"diverged": "diverged", "non_finite": "overflowed", "stalled": "stalled", "error": "failed"}


def summary_table(runs: Runs) -> Table:
    time = comparable.clock(runs)
    heading, meaning = CLOCKS[time]
    spreads = {f"{heading.removesuffix(' (s)')} SD (s)": time, "Itr SD": "itr", "NF SD": "nf"}
    quartiles = [f"{metric} {which}" for metric in runs.metrics for which in ("Q1", "Q3")]
    blocks = []
    for case, samples in runs.cases.items():
        has_rivals = sum(map(comparable.has_run, samples)) > 1
        fastest, leanest = (best(samples, column) if has_rivals else None for column in (time, "nf"))
        block: list[TableRow] = [
            [
                *(case, s.label, s.outcome),
                _with_deviation(seconds(s.mean(time), s is fastest), s.deviation(time)),
                seconds(s.mean("setup_time") or math.nan),
                *(_count(s.mean("itr")), number(s.median("itr"))),
                _with_deviation(_count(s.mean("nf") or math.nan, s is leanest), s.deviation("nf")),
                number(s.mean("residual"), ".1e"),
                *(_median(s, metric) for metric in runs.metrics),
                *(number(value, ".1e") for metric in runs.metrics for value in s.quartiles(metric)),
                *(number(s.deviation(c) if s.measured(c).size > 1 else math.nan) for c in spreads.values()),
                solved(s),
            ]
            for s in samples
        ]
        blocks.append(block)
    columns = ["Problem", "Method", "Trials", heading, "Set-up (s)", "Itr", "Median Itr", "NF", "Residual"]
    # The constants' cost is worth a column only where it is not small beside the solve's.
    has_setup = any(s.mean("setup_time") > 0.1 * s.mean("tcpu") for s in runs.samples) and time == "tcpu"
    caption = "Means over all trials, converged or not, ± one standard deviation. "
    caption += meaning + " Set-up is that of the problem's constants, such as L." * has_setup
    if runs.metrics:
        caption += (
            f" For {_listed(runs.metrics)}: the median last value, and in brackets its interquartile range."
        )
    ran = [sample for sample in runs.samples if comparable.has_run(sample)]
    budgets = {s.config["max_nfev"] if s.unconverged["max_nfev"] == s.trials else None for s in ran}
    if not (is_all_spent := len(budgets) == 1 and all(budgets)):
        caption += " NF counts evaluations of the operator."
    if any(isinstance(entry, Entry) and entry.bold for block in blocks for row in block for entry in row):
        caption += " Bold: the lowest among the methods that always converged."
    hidden = ["Trials", "Median Itr", *quartiles, *spreads, *["Set-up (s)"] * (not has_setup)]
    hidden += ["Itr"] * bool(runs.metrics) + ["Solved"] * (
        _none_ends_early(runs) and len({s.trials for s in ran}) == 1
    )
    hidden += ["NF"] * is_all_spent
    after_metrics = dict.fromkeys(columns[3:], runs.metrics[-1]) if runs.metrics else {}
    return Table(
        caption,
        [*columns, *runs.metrics, *quartiles, *spreads, "Solved"],
        blocks,
        text_columns=3,
        notes=[*_limits(runs), *_how_tuned(runs), *comparable.nf_note(runs.samples)],
        csv_only=hidden,
        csv_only_rows=[i for i, s in enumerate(chain(*runs.cases.values())) if ran and s not in ran],
        shown_after={"Solved": "Trials"} | after_metrics,
    )


def _none_ends_early(runs: Runs) -> bool:
    return not any(status == "converged" or status in ENDINGS for s in runs.samples for status in s["status"])


def solved(sample: Sample) -> Entry:
    if not comparable.has_run(sample):
        return Entry(MISSING)
    endings = [
        f"{count} {ENDINGS[status]}" for status, count in sample.unconverged.items() if status in ENDINGS
    ]
    return Entry(", ".join([f"{sample.trials - sample.unconverged.total()} of {sample.trials}", *endings]))


def _count(value: float, bold: bool = False) -> Entry:
    return number(value, ".1f" if value < 100 else ".0f", bold)


def _with_deviation(mean: Entry, deviation: float) -> Entry:
    """To the mean's own digits. One that rounds to nothing is left out."""
    text = f"{deviation:.{len(mean.text.partition('.')[2])}f}"
    is_shown = mean.value is not None and float(text) > 0
    return Entry(f"{mean.text} ± {text}", mean.value, mean.bold) if is_shown else mean


def _median(sample: Sample, metric: str) -> Entry:
    median = sample.median(metric)
    entry = number(median, "#.3g" if 0.01 <= abs(median) < 100 else ".1e")
    low, high = sample.quartiles(metric)
    return Entry(f"{entry.text} ({high - low:.0e})", median) if 0 < high - low < math.inf else entry


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _limits(runs: Runs) -> Iterator[str]:
    """When a run ends, as far as that is the same for all."""
    tol, budget, cap = (
        {s.config.get(name) for s in runs.samples} for name in ("tol", "max_nfev", "max_iter")
    )
    parts = []
    if len(trials := {sample.trials for sample in runs.samples}) == 1:
        parts.append(f"Each row has {max(trials)} trial{'s' * (max(trials) > 1)}.")
    if _none_ends_early(runs):
        parts.append("Every run went on to its limit.")
    elif len(tol) == 1 and all(tol):
        parts.append(f"A run is solved once its residual is at most {tol.pop():g}.")
    if len(budget) == 1 and all(budget):
        parts.append(f"The budget is {budget.pop():,.0f} evaluations.")
    if len(cap) == 1 and any(sample.unconverged["max_iter"] for sample in runs.samples):
        parts.append(f"The cap is {cap.pop():,} iterations.")
    if parts:
        yield " ".join(parts)


def _how_tuned(runs: Runs) -> Iterator[str]:
    if tuned := [sample for sample in runs.samples if sample.grid]:
        text = "The settings shown were chosen on other seeds than those reported."
        if not all(sample.config["instance_per_trial"] for sample in tuned):
            text += " Where a problem has a single instance, they were chosen on that instance."
        if untuned := {s.label: None for s in runs.samples if s.label not in {t.label for t in tuned}}:
            text += f" Not tuned: {', '.join(untuned)}."
        yield text


def tuning_table(runs: Runs) -> Iterator[Table]:
    winners = [(s.case, s.method, s.method_options) for s in runs.samples if s.grid]
    blocks: list[list[TableRow]] = []
    for samples in grouped(filter(comparable.has_run, runs.tuning), lambda sample: sample.case).values():
        blocks.append([])
        for s in samples:
            is_chosen = (s.case, s.method, s.method_options) in winners
            cost, score = _count(s.mean("nf") or math.nan), number(float(np.median(s.scores)), ".1e")
            row: TableRow = [s.case, s.label, solved(s), cost, score]
            blocks[-1].append([*row, Entry("yes", bold=True) if is_chosen else ""])
    if blocks:
        yield Table(
            f"Every setting that was tried, on seeds from {FIRST_SEED}. The winner has the fewest runs that "
            "diverged and then the fewest unsolved. Ties go to the lowest mean NF if most were solved, and "
            f"otherwise to the lowest median score, which is the last {_score_name(runs.tuning)}.",
            ["Problem", "Method", "Solved", "NF", "Score", "Chosen"],
            blocks,
            text_columns=3,
            suffix="tuning",
        )


def _score_name(samples: list[Sample]) -> str:
    names = [name for s in samples for name in s.rank_by if s.measured(name).size]
    return " or ".join(dict.fromkeys(names)) or "residual"


def standings(runs: Runs) -> Iterator[Finding]:
    """For each case, a sentence on who does best and on how the methods in focus fare."""

    def result(sample: Sample) -> str:
        if 2 * sample.unconverged.total() < sample.trials:
            share = f"{solved(sample).text} " * bool(sample.unconverged)
            spent = sample["nf"][sample["status"] == "converged"].mean()
            return f"{share}solved in {spent:,.0f} evaluations"
        score = np.median(sample.scores)
        measured = [name for name in sample.rank_by if sample.measured(name).size]
        name = min(measured, key=sample.median, default="residual").replace("_", " ")
        endings = [
            f"{n} of {sample.trials} runs {ENDINGS[s]}" for s, n in sample.unconverged.items() if s in ENDINGS
        ]
        return ", ".join(endings) or f"a {name} of {score:.1e} at the end"

    labels = {sample.method: sample.method_label for sample in runs.samples}
    for case, samples in runs.cases.items() if runs.focus else ():
        if not (ranked := sorted(comparable.on("nf", samples), key=standing)):
            continue
        clauses = [f"On {case}, {ranked[0].label} does best ({result(ranked[0])})"]
        for sample in (s for s in ranked[1:] if s.is_own or s.method in runs.focus):
            place = 1 + sum(standing(other) < standing(sample) for other in ranked)
            clauses.append(f"{sample.label} is number {place} of {len(ranked)} ({result(sample)})")
        taking = {sample.method for sample in samples if comparable.has_run(sample)}
        if absent := [labels[method] for method in runs.focus if method in labels and method not in taking]:
            clauses.append(f"{_listed(absent)} {'does' if len(absent) == 1 else 'do'} not apply")
        yield Finding("; ".join(clauses) + ".")
