"""From the samples of a report to its record in the store, and back."""

from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from mini_eg.harness.cell import RANKING
from mini_eg.harness.plan.model import Experiment, Looks, View
from mini_eg.harness.records import Record
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.selection import select

_KEPT = (*RANKING, "is_current")


def record_of(experiment: Experiment, runs: Runs) -> Record:
    methods = {sample.method for sample in runs.samples}
    return {
        "name": experiment.name,
        "title": experiment.title,
        "labels": {method: label for method, label in experiment.labels.items() if method in methods},
        "rivals": experiment.rivals,
        "focus": experiment.focus,
        "looks": asdict(experiment.looks),
        "samples": [*map(_entry, runs.samples)],
        "tuning": [*map(_entry, runs.tuning)],
    }


def _entry(sample: Sample) -> dict[str, Any]:
    case, _, variant = sample.place
    which = {"key": sample["key"][0], "seeds": sample["seed"].tolist(), "case": case, "variant": variant}
    return which | {name: getattr(sample, name) for name in _KEPT}


def looks_in(record: Record) -> Looks:
    given = record["looks"]
    plots = None if given["plots"] is None else tuple(map(_view_of, given["plots"]))
    return replace(Looks(**given), columns=tuple(given["columns"]), plots=plots)


def _view_of(fields: list[Any]) -> View:
    view = View(*fields)
    return view._replace(cases=tuple(view.cases))


def samples_in(entries: list[dict[str, Any]], rows: pd.DataFrame, experiment: Experiment) -> list[Sample]:
    """Those whose runs are still stored."""
    found, by_key = [], dict(list(rows.groupby("key")))
    for entry in (entry for entry in entries if entry["key"] in by_key):
        own = by_key[entry["key"]]
        own = own[own["seed"].isin(entry["seeds"])].assign(case=entry["case"], variant=entry["variant"])
        for sample in select(own, (), experiment.labels, planned_only=False):
            for name in _KEPT:
                setattr(sample, name, entry[name])
            found.append(sample)
    return found
