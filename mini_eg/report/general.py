"""The report that any grid gets: a table, convergence plots, performance profiles and what tuning tried."""

from collections.abc import Iterator

from mini_eg.report.comparable import best, clock
from mini_eg.report.drawing.convergence import AXES, convergence, convergence_of
from mini_eg.report.drawing.paths import paths
from mini_eg.report.drawing.profiles import performance_profiles, performance_ratios
from mini_eg.report.items import Item
from mini_eg.report.runs import Runs
from mini_eg.report.summary import standings, summary_table, tuning_table

__all__ = [
    "AXES",
    "best",
    "clock",
    "convergence",
    "performance_profiles",
    "performance_ratios",
    "report",
    "summary_table",
]


def report(runs: Runs) -> Iterator[Item]:
    yield from standings(runs)
    yield summary_table(runs)
    yield from paths(runs)
    # An experiment that is ranked by a metric has said what it cares for, and figures are slow to draw.
    wants_residual = not runs.metrics or any("residual" in (s.rank_by or ["residual"]) for s in runs.samples)
    for metric in runs.metrics + ["residual"] * wants_residual:
        for axis in ("nfev", "cpu_time"):
            yield from convergence_of(runs, metric, axis)
    yield from performance_profiles(runs)
    yield from tuning_table(runs)
