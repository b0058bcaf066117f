"""From the samples of a report to its record in the store, and back."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.frames.selection import samples_of
from mini_eg.frames.together import Place
from mini_eg.harness.cell import RANKING
from mini_eg.harness.plan.model import Experiment, Looks, View
from mini_eg.harness.records import Record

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
        "samples": [entry for sample in runs.samples for entry in _entries(sample)],
        "tuning": [entry for sample in runs.tuning for entry in _entries(sample)],
        "nudged": [entry for sample in runs.nudged for entry in _entries(sample)],
        "omissions": runs.left_out,
    }


def _entries(sample: Sample) -> Iterator[dict[str, Any]]:
    """One for each key, since its trials may have read different files."""
    case, _, variant = sample.place
    for key in dict.fromkeys(sample["key"]):
        has_key = sample["key"] == key
        which = {"key": key, "seeds": sample["seed"][has_key].tolist(), "case": case, "variant": variant}
        cut_short = sample["seed"][has_key & (sample["status"] == "time_limit")].tolist()
        yield which | {"cut_short": cut_short} | {name: getattr(sample, name) for name in _KEPT}


def looks_in(record: Record) -> Looks:
    given = record["looks"]
    plots = None if given["plots"] is None else tuple(map(_view_of, given["plots"]))
    return replace(Looks(**given), columns=tuple(given["columns"]), plots=plots)


def _view_of(fields: list[Any]) -> View:
    view = View(*fields)
    return view._replace(cases=tuple(view.cases))


def samples_in(entries: list[dict[str, Any]], rows: pd.DataFrame, experiment: Experiment) -> list[Sample]:
    """Those whose runs are still stored."""
    rows = rows.sort_values("finished", ignore_index=True)
    is_cut_short = (rows["status"] == "time_limit").tolist()
    stored = {job: p for p, job in enumerate(zip(rows["key"], rows["seed"], is_cut_short, strict=True))}
    positions: dict[tuple[Place, bool], list[int]] = {}
    kept = {}
    for entry in entries:
        for seed in entry["seeds"]:
            # A job may be stored both as it ended at a short time limit and as it ended by itself.
            was_cut = seed in entry.get("cut_short", ())
            position = stored.get(
                (entry["key"], seed, was_cut), stored.get((entry["key"], seed, not was_cut))
            )
            if position is not None:
                place = entry["case"], rows["method"][position], entry["variant"]
                positions.setdefault((place, rows["stand_in"][position]), []).append(position)
                kept[place] = entry
    samples = samples_of(
        rows,
        ((place, listed) for (place, _), listed in positions.items()),
        experiment.labels,
        {cell.place: cell for cell in experiment.cells},
    )
    for sample in samples:
        for name in _KEPT:
            setattr(sample, name, kept[sample.place][name])
    return samples
