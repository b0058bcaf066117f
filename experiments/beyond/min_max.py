"""The general report, for two experiments whose CSV tables must keep the columns of some untuned options."""

from collections.abc import Iterator
from functools import partial

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.report import columns, general, tried
from mini_eg.report.columns import Column, each
from mini_eg.report.items import Item, Table
from mini_eg.report.tables import MISSING

# Release 0.3.0 tuned these options, and so gave each a column.
ONCE_TUNED = {"saddle_points": ("memory", "predictive"), "weak_minty": ("alpha", "scaled_delta")}


def report(runs: Runs) -> Iterator[Item]:
    if not runs.samples:
        return
    for item in general.report(runs):
        if isinstance(item, Table):
            _add_once_tuned(item, runs)
        yield item


def _add_once_tuned(table: Table, runs: Runs) -> None:
    cases = tried.rows_by_case(runs) if table.suffix == "tuning" else [*runs.cases.values()]
    names = [name for name in ONCE_TUNED.get(runs.name, ()) if name not in table.columns]
    columns.append(table, [Column(name, each(partial(_value, name)), shown=False) for name in names], cases)


def _value(name: str, sample: Sample) -> str:
    return str(sample.method_options.get(name, MISSING))
