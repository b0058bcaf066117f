"""Why jobs that have an earlier run in the store must be computed again."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from mini_eg.harness import current
from mini_eg.harness.cell import Cell, Job, settings_of
from mini_eg.harness.execution.reuse import Stored

MOST_CAUSES = 5
_PLACE = ["experiment", "case", "method", "variant"]


def causes(jobs: Sequence[Job], stored: Stored, force: bool) -> list[str]:
    """A line for each cause, the most common first."""
    counts = Counter[str]()
    # The runs of one cell mostly share their cause, and finding it takes a comparison of configs.
    known: dict[tuple[Cell, str, str], str] = {}
    for job, row in _earlier_runs(jobs, stored.all_rows):
        if (kind := (job.cell, row["key"], row["status"])) not in known:
            known[kind] = _cause(job.cell, row)
        counts["force=true" if force and job in stored else known[kind]] += 1
    lines = [
        f"Recomputing {n} {'run' if n == 1 else 'runs'}: {cause}."
        for cause, n in counts.most_common()
        if cause
    ]
    if len(lines) > MOST_CAUSES:
        lines[MOST_CAUSES:] = ["Others are recomputed for like reasons."]
    return lines


def _cause(cell: Cell, row: Mapping[str, Any]) -> str:
    if reasons := current.why_not(row, cell):
        return " and ".join(reasons)
    return "a library was missing" if row["status"] == "skipped" else "the last attempt ended in an error"


def _earlier_runs(jobs: Sequence[Job], rows: pd.DataFrame) -> Iterator[tuple[Job, Mapping[str, Any]]]:
    """Each job with the latest row that has its settings, or else its place in the table."""
    methods, seeds = {job.cell.method.name for job in jobs}, {job.seed for job in jobs}
    rows = rows[rows["method"].isin(methods) & rows["seed"].isin(seeds)].sort_values("finished")
    records = rows[[*_PLACE, "seed", "key", "status", "config", "versions", "time_limit", "info"]].to_dict(
        "records"
    )
    by_place = {(*(row[name] for name in _PLACE), row["seed"]): row for row in records}
    by_settings = {(settings_of(row["key"]), row["seed"]): row for row in by_place.values()}
    for job in jobs:
        cell, seed = job
        if row := by_settings.get((cell.settings, seed)) or by_place.get(
            (cell.experiment, *cell.place, seed)
        ):
            yield job, row
