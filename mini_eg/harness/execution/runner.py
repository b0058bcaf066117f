"""Give every job of a Plan its row in the store."""

import math
from collections.abc import Generator, Sequence
from contextlib import closing

import pandas as pd

from mini_eg.harness import current, data, progress, stages, tuning
from mini_eg.harness.cell import Cell, Job, cell_key
from mini_eg.harness.execution import cluster, local, recomputed, reuse
from mini_eg.harness.execution.makers import Objects
from mini_eg.harness.execution.reuse import Stored
from mini_eg.harness.execution.run_row import RunRow, make_row
from mini_eg.harness.execution.schedule import with_long_jobs_in_time
from mini_eg.harness.plan.model import Plan
from mini_eg.harness.store import PROVISIONAL, MemoryStore, Store

# Reaching max_iter or max_nfev is a measurement, and a skip is a refused pairing. Neither is a failure.
FAILURES = ("error", "time_limit", "diverged", "non_finite", "stalled")


class Runner:
    """Tuned cells run last, when their tuning runs have chosen their settings. `cells` has all that were run.

    `objects` are those of `compare`, which shows no progress.
    """

    def __init__(
        self, plan: Plan, stored: Stored, store: Store | MemoryStore, objects: Objects | None = None
    ) -> None:
        self.plan, self.stored, self.store, self.objects = plan, stored, store, objects
        self.cells: list[Cell] = []
        self.missing = self.computed = self.shared = 0
        self._selected = {name for each in plan.experiments for name in stages.names_of(each.name)}
        self._broken_off: list[RunRow] = []

    def run(self) -> None:
        cells = [*self.plan.cells()]
        first = {each.key: each for cell in cells for each in tuning.candidates(cell) or [cell]}
        self.fill(list(first.values()))
        if tuned := [cell for cell in cells if cell.grid]:
            self.fill(list(tuning.settled(tuned, self.store.read()).values()))

    def fill(self, cells: list[Cell]) -> None:
        self.cells += cells
        planned = (Job(cell, seed) for cell in cells for seed in cell.seeds)
        missing = [job for job in planned if self.plan.force or job not in self.stored]
        self.missing += len(missing)
        jobs = missing if self.plan.force else self._share_stored_runs(missing)
        for line in recomputed.causes(jobs, self.stored, self.plan.force):
            print(line, flush=True)
        # A bad file is reported now, and not after an hour of other jobs.
        for dataset in {job.cell.dataset for job in jobs if job.cell.dataset}:
            with progress.doing(f"Reading {dataset.name}"):
                data.load(dataset)
        while jobs:
            jobs = self._compute(reuse.with_followers(jobs))

    def _share_stored_runs(self, jobs: list[Job]) -> list[Job]:
        """Copy the runs that are stored for other cells. Returns the jobs for which there is none."""
        unserved = []
        for job in jobs:
            if row := self.stored.shared(job):
                self._keep(row)
                self.shared += 1
            else:
                unserved.append(job)
        return unserved

    def _compute(self, followers: dict[Job, list[Job]]) -> list[Job]:
        """Returns the followers that turned out to need a run of their own."""
        jobs, unserved = {(job.cell.key, job.seed): job for job in followers}, []
        bar = progress.RunBar(
            len(jobs), math.fsum(job.cell.cost for job in followers), is_hidden=bool(self.objects)
        )
        with progress.ticking(bar), closing(self._execute(list(followers))) as rows:
            for row in rows:
                job = jobs[cell_key(row["key"]), row["seed"]]
                self._keep(row := _checked(job, row) | {"command": self.plan.typed})
                self.computed += 1
                for follower in followers[job]:
                    if copy := reuse.as_row_of(follower, row):
                        self._keep(copy)
                        self.shared += 1
                    else:
                        unserved.append(follower)
                if self.plan.force and row["status"] not in PROVISIONAL:
                    self._refresh_twins(job, row)
                bar.add_run(job.cell.cost)
        return unserved

    def _execute(self, jobs: list[Job]) -> Generator[RunRow, None, None]:
        executor = self.plan.executor
        jobs = with_long_jobs_in_time(jobs, executor.workers)
        if executor.name == "dask":
            return cluster.execute(jobs, executor.workers, executor.address, executor.timeout)
        return local.execute(jobs, executor.workers, self.objects)

    def _keep(self, row: RunRow) -> None:
        self.store.append(row | {"profile": self.plan.profile})
        if row["status"] in PROVISIONAL:
            self._broken_off.append(row)

    def _refresh_twins(self, job: Job, row: RunRow) -> None:
        """Replace the copies of a recomputed run in unselected experiments, since they are stale too."""
        for twin in self.stored.twins(job):
            if twin["experiment"] not in self._selected and (copy := reuse.refreshed(twin, row)):
                self.store.append(copy | {"profile": twin["profile"]})

    def skips(self, rows: pd.DataFrame) -> list[str]:
        """A line for each method that refused all its problems. The tables give every other skip."""
        planned = current.answers(rows, self.cells)
        return [
            f"Every run of {method} was skipped: {own['message'].iloc[0]}"
            for method, own in planned.groupby("method")
            if (own["status"] == "skipped").all()
        ]

    def failures(self, rows: pd.DataFrame, statuses: Sequence[str] = FAILURES) -> list[str]:
        """A line for each job that failed, unless its experiment lists the status as `expected`."""
        cells = {cell.key: cell for cell in self.cells}
        expected = {experiment.name: experiment.expected for experiment in self.plan.experiments}
        expected |= {
            name + ending: (*given, *tuning.EXPECTED)
            for name, given in expected.items()
            for ending in stages.ENDINGS
        }
        planned = current.answers(rows, self.cells)
        lines = {}
        for row in (*planned[planned["status"].isin(statuses)].to_dict("records"), *self._broken_off):
            cell = cells[cell_key(row["key"])]
            if row["seed"] in cell.seeds and row["status"] in {*statuses} - {*expected[row["experiment"]]}:
                lines[Job(cell, row["seed"])] = f"{row['status']}. {row['message']}"
        return [f"{job}: {line}" for job, line in lines.items()]


def _checked(job: Job, row: RunRow) -> RunRow:
    """The row, or an error row if the run read another version of an input than its command did."""
    if changes := current.check_new(row["config"]):
        return make_row(job, "error", f"While the command ran, or on its worker, {changes[0]}.")
    return row
