"""Keep the runs of `compare` in a folder's store, where `report` and `bundle` find them."""

import re
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from mini_eg.errors import InputError
from mini_eg.frames import recorded
from mini_eg.frames.runs import Runs
from mini_eg.harness import records, stages
from mini_eg.harness.execution.run_row import RunRow
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.model import Experiment
from mini_eg.harness.store import COMPARE, Store


def check_name(name: Any) -> None:
    if not (isinstance(name, str) and re.fullmatch(catalog.NAME_PATTERN, name, re.ASCII)):
        raise InputError(f"name must be a word of letters, digits, _ and -, such as my_study, not {name!r}.")


def checked_folder(out: Any, name: str) -> Path:
    """Refuse, before anything is run, a folder in which these runs could not be kept under this name."""
    if not isinstance(out, str | Path):
        raise InputError(f"out must be the path of a folder, not {out!r}.")
    folder = Path(out).expanduser().absolute()
    if name in catalog.discover([folder / "conf"])["experiment"]:
        raise InputError(f"An experiment's config is already called {name}. Give compare another name=.")
    store = Store(folder)
    try:
        store.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"out={folder} cannot hold the runs: {error.strerror}.") from None
    _earlier_runs(store, name)
    return folder


def keep(folder: Path, experiment: Experiment, rows: list[RunRow], runs: Runs) -> None:
    """They replace the runs of an earlier call with this name, whose code may have been another."""
    paper, store = experiment.paper, Store(folder)
    is_given = {"published table": paper.published is not None, "claims": bool(paper.claims)}
    not_kept = ["code", *(part for part, is_so in is_given.items() if is_so)]
    with store.locked():
        store.remove(set(_earlier_runs(store, experiment.name)["key"]))
        for _, of_one_stage in groupby(rows, lambda row: row["experiment"]):
            store.append(*of_one_stage)
        records.write(store.folder, recorded.record_of(experiment, runs) | {records.NOT_KEPT: not_kept})


def keep_looks(folder: Path, runs: Runs) -> None:
    """If the folder stores this call of `compare`, let its reports and bundles look as it was saved."""
    store = Store(folder)
    record = records.read(store.folder).get(runs.name, {})
    if records.NOT_KEPT in record:
        saved = {"looks": asdict(runs.looks), "rivals": runs.rivals, records.IS_SAVED: True}
        records.write(store.folder, record | saved)


def _earlier_runs(store: Store, name: str) -> pd.DataFrame:
    rows = store.read()
    rows = rows[rows["experiment"].isin(stages.names_of(name))]
    if (rows["command"] != COMPARE).any():
        raise InputError(f"{store.folder} has runs of an experiment {name}. Give compare another name=.")
    return rows
