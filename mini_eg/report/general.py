"""The report that any grid gets: a table, convergence plots, performance profiles and what tuning tried."""

from collections import Counter
from collections.abc import Iterator

from mini_eg.frames.comparable import are_timed, on
from mini_eg.frames.runs import Runs
from mini_eg.harness.plan.model import ALL, PROFILE, PROFILED, WIDE, View
from mini_eg.report.drawing.convergence import AXES, convergence_of
from mini_eg.report.drawing.cost_profile import cost_profile
from mini_eg.report.drawing.last_values import last_values
from mini_eg.report.drawing.paths import paths
from mini_eg.report.drawing.profiles import performance_profiles
from mini_eg.report.drawing.sensitivity import sensitivity
from mini_eg.report.items import Finding, Item, Plot, Table
from mini_eg.report.standings import standings
from mini_eg.report.summary import results_table
from mini_eg.report.tried import tuning_table
from mini_eg.report.wide import wide_table
from mini_eg.report.wins import wins_table
from mini_eg.verdicts.winners import best

__all__ = ["best", "report"]


def report(runs: Runs) -> Iterator[Item]:
    # A wide table has too many cases for a sentence on each. Its table of wins sums them up.
    if runs.looks.layout != WIDE:
        yield from standings(runs)
    yield main_table(runs)
    if runs.looks.has_wins:
        yield wins_table(runs)
    yield from paths(runs)
    yield from _usual_figures(runs) if runs.looks.plots is None else _figures_asked_for(runs)
    yield from tuning_table(runs)
    yield from sensitivity(runs)


def main_table(runs: Runs) -> Table:
    return wide_table(runs) if runs.looks.layout == WIDE else results_table(runs)


def figure(runs: Runs, view: View) -> Iterator[Plot]:
    """It draws the view's cases, or the usual ones if none was run, and nothing if the runs lack its data."""
    if view == PROFILE:
        return performance_profiles(runs)
    chosen = [sample for sample in runs.samples if sample.case in view.cases]
    if chosen:
        runs = runs.only(chosen)
    elif ALL not in view.cases:
        view = view._replace(cases=())
    if view.profile:
        return cost_profile(runs, view.profile)
    return convergence_of(runs, view) if view.against in AXES else last_values(runs, view)


def why_no_figure(runs: Runs, view: View) -> str:
    if {"cpu_time", "tcpu"} & {view.metric, view.against, view.profile} and not are_timed(runs.samples):
        return "Some runs are from another machine, and have no times. Add reference=false."
    if {"nfev", "nf"} & {view.metric, view.against, view.profile} and not on("nf", runs.samples):
        return "NF leaves out part of the work of all these methods. Plot their times."
    if view.profile:
        return "No case can have a winner."
    if view.against in AXES and not any(sample.config["trace"] for sample in runs.samples):
        return "These runs kept no trace. Set trace: true in the experiment."
    return f"No run has both {view.metric} and {view.against}."


def _usual_figures(runs: Runs) -> Iterator[Plot]:
    if runs.looks.layout == WIDE:
        for cost in PROFILED:
            yield from cost_profile(runs, cost)
        return
    metrics = [*runs.metrics]
    # An experiment that is ranked by a metric has said what it cares for, and figures are slow to draw.
    if not metrics or any("residual" in (sample.rank_by or ["residual"]) for sample in runs.samples):
        metrics.append("residual")
    for metric in metrics:
        for axis in ("nfev", "cpu_time"):
            yield from convergence_of(runs, View(metric, axis))
    yield from performance_profiles(runs)


def _figures_asked_for(runs: Runs) -> Iterator[Plot | Finding]:
    """One that would have the file name of an earlier one is numbered."""
    uses = Counter[str]()
    for view in runs.looks.plots or ():
        if (plot := next(figure(runs, view), None)) is None:
            if view.profile:
                yield Finding(f"There is no profile of {view.profile}. {why_no_figure(runs, view)}")
            elif view != PROFILE:
                why = why_no_figure(runs, view)
                yield Finding(f"There is no plot of {view.metric} against {view.against}. {why}")
            continue
        uses[plot.suffix] += 1
        if uses[plot.suffix] > 1:
            plot.suffix += f"_{uses[plot.suffix]}"
        yield plot
