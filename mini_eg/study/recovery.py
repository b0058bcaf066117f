"""A report solves nothing. So what the store has recorded can stand in for lost files and lost configs."""

import json
from dataclasses import replace
from typing import Any

import pandas as pd

from mini_eg.errors import DataError
from mini_eg.frames import recorded
from mini_eg.harness import records, stages
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.model import Experiment, Plan
from mini_eg.harness.records import Record
from mini_eg.harness.store import Store


def require_data(plan: Plan) -> None:
    for cell in plan.cells():
        if cell.dataset and cell.dataset.why_lost:
            raise DataError(cell.dataset.why_lost)


def with_recorded_files(plan: Plan, rows: pd.DataFrame) -> Plan:
    """Each cell whose data file is lost gets the hash that it had in its latest stored run."""
    by_age = rows.sort_values("finished").itertuples()
    configs = {(row.experiment, row.case, row.method, row.variant): row.config for row in by_age}

    def recovered(experiment: Experiment) -> Experiment:
        cells = {}
        for cell in experiment.cells:
            if config := configs.get((cell.experiment, *cell.place)):
                cells[cell] = _recovered(cell, json.loads(config))
        return replace(experiment.with_cells(cells), uses=tuple(map(recovered, experiment.uses)))

    return replace(plan, experiments=tuple(map(recovered, plan.experiments)))


def _recovered(cell: Cell, stored: dict[str, Any]) -> Cell:
    if not (cell.dataset and cell.dataset.why_lost and stored["dataset"]):
        return cell
    return replace(
        cell, dataset=replace(cell.dataset, content=tuple(stored["dataset"]["sha256"]), why_lost="")
    )


def with_records(plan: Plan, store: Store) -> Plan:
    """A bundle shows just what its author last saw. A stored experiment that has no config joins the plan."""
    found = records.read(store.folder)
    final = {
        name: record for name, record in found.items() if record.get("is_final") and not plan.narrows_grid
    }
    experiments = [replace(experiment, record=final.get(experiment.name)) for experiment in plan.experiments]
    if not plan.names_experiments:
        stored = stages.experiments_in(store.read())
        lost = sorted(stored - {experiment.name for experiment in experiments})
        experiments += [_without_config(name, found.get(name)) for name in lost]
    return replace(plan, experiments=tuple(experiments))


def _without_config(name: str, record: Record | None) -> Experiment:
    """It gets the general report."""
    bare = Experiment(name=name, title=name)
    if record is None:
        return bare
    given = {key: record[key] for key in ("title", "labels", "rivals", "focus")}
    return replace(bare, **given, looks=recorded.looks_in(record), record=record)
