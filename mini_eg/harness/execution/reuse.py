"""Which jobs need no computing: those that are stored, and those that another experiment has run."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from mini_eg.harness import current
from mini_eg.harness.cell import LIMITS_READ, Job, cell_key, computation
from mini_eg.harness.execution.run_row import IDENTITY, RunRow, identity
from mini_eg.harness.store import is_retried


class Stored:
    def __init__(self, rows: pd.DataFrame) -> None:
        self.all_rows = rows
        # These leave out the rows whose jobs are always tried again.
        self.rows = rows[~is_retried(rows)].sort_values("finished", ascending=False, ignore_index=True)
        self._facts = [
            *zip(*(self.rows[c].tolist() for c in ("config", "time_limit", "status", "info")), strict=True)
        ]
        self._positions = defaultdict(list)
        for position, (key, seed) in enumerate(zip(self.rows["key"], self.rows["seed"], strict=True)):
            self._positions[cell_key(key), seed].append(position)

    def __contains__(self, job: Job) -> bool:
        return any(True for _ in self._current(job.cell.key, job))

    def _current(self, key: str, job: Job) -> Iterator[int]:
        for position in self._positions.get((key, job.seed), ()):
            config, *ending = self._facts[position]
            if current.has_same_inputs(config) and current.fits(job.cell.time_limit, *ending):
                yield position

    @cached_property
    def _cell_keys(self) -> Mapping[str, set[str]]:
        keys = defaultdict(set)
        for key, config in self.rows.drop_duplicates("key")[["key", "config"]].itertuples(index=False):
            keys[computation(json.loads(config), key.split("-")[1])].add(cell_key(key))
        return keys

    def twins(self, job: Job) -> Iterator[RunRow]:
        """Other experiments' current rows for the same computation, the latest first."""
        keys = self._cell_keys.get(job.cell.computation, ())
        for position in sorted(position for key in keys for position in self._current(key, job)):
            row = {
                name: None if value is pd.NA or value != value else value
                for name, value in self._row(position)
            }
            if row["experiment"] != job.cell.experiment:
                yield row

    def _row(self, position: int) -> Iterator[tuple[str, Any]]:
        for name, value in self.rows.iloc[position].items():
            yield name, list(value) if name == "series" else value

    def shared(self, job: Job) -> RunRow | None:
        return next(filter(None, (as_row_of(job, twin) for twin in self.twins(job))), None)


def as_row_of(job: Job, row: RunRow) -> RunRow | None:
    """The row under the job's name, if the job would have given the same."""
    if not current.fits(job.cell.time_limit, row["time_limit"], row["status"], row["info"]):
        return None
    return _renamed(row, identity(job, json.loads(row["config"]).get("reads", {})))


def refreshed(twin: RunRow, row: RunRow) -> RunRow | None:
    """A new row, to take the place of another experiment's copy."""
    return _renamed(row, {name: twin[name] for name in IDENTITY})


def _renamed(row: RunRow, name: RunRow) -> RunRow | None:
    had, wanted = json.loads(row["config"]), json.loads(name["config"])
    if wanted["trace"] and not had["trace"]:
        return None
    if had["max_iter"] != wanted["max_iter"]:
        ended_by_itself = row.get("itr") is not None and row["itr"] < min(had["max_iter"], wanted["max_iter"])
        if not ended_by_itself or "max_iter" in json.loads(row["info"]).get(LIMITS_READ, ()):
            return None
    return row | name | ({} if wanted["trace"] or "keep_x" in wanted else {"series": []})


def with_followers(jobs: list[Job]) -> dict[Job, list[Job]]:
    """The jobs to compute, in the same order, each with those of other experiments that it may serve."""
    alike: dict[tuple[str, int], list[Job]] = defaultdict(list)
    for job in jobs:
        alike[job.cell.computation, job.seed].append(job)
    followers: dict[Job, list[Job]] = {}
    for group in alike.values():
        leader = max(group, key=lambda job: (job.cell.trace, job.cell.max_iter))
        followers |= {job: [] for job in group if job.cell.experiment == leader.cell.experiment}
        followers[leader] = [job for job in group if job not in followers]
    return followers
