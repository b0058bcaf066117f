"""Choose the stored runs that a table shows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mini_eg.harness import staleness
from mini_eg.harness.cell import Cell
from mini_eg.report.runs import Sample


def select(
    rows: pd.DataFrame, cells: Sequence[Cell], labels: Mapping[str, str], planned_only: bool
) -> list[Sample]:
    """One sample for each case and method, from the rows of one experiment.

    With `planned_only`, just the runs of these cells. Otherwise every stored case and method, with all its
    seeds: in the planned version if that is stored, and else in the latest.
    """
    by_key = {cell.key: cell for cell in cells}
    columns = {name: rows[name].to_numpy(copy=True) for name in rows.columns if name != "finished"}
    columns["finished"] = rows["finished"].array
    finished = rows["finished"].astype("int64").to_numpy()
    candidates: dict[tuple[str, str, str], list[tuple[Any, ...]]] = {}
    for key, indices in rows.groupby("key", sort=False).indices.items():
        if cell := by_key.get(key):
            # Labels are not settings: they may have been edited since the run.
            columns["case"][indices], columns["variant"][indices] = cell.case, cell.variant
        if planned_only:
            indices = indices[np.isin(columns["seed"][indices], cell.seeds if cell else [])]
        if len(indices):
            case, method, variant, stand_in = (
                columns[c][indices[0]] for c in ("case", "method", "variant", "stand_in")
            )
            preference = cell is not None, not stand_in, finished[indices].max()
            candidates.setdefault((case, method, variant), []).append((preference, key, indices))

    samples = []
    planned = {
        (cell.problem.name, cell.method.name): [cell.problem.target, cell.method.target] for cell in cells
    }
    for place, versions in candidates.items():
        _, key, indices = max(versions, key=lambda candidate: candidate[0])
        samples.append(sample := Sample(columns, indices, labels.get(place[1], place[1]), True))
        if cell := by_key.get(key):
            sample.grid, sample.at_limits, sample.rank_by = cell.grid, cell.at_limits, cell.rank_by
            sample.maximised, sample.minus_best = cell.maximised, cell.minus_best
        else:
            targets = sample.config.get("targets")
            is_renamed = planned.get((sample.problem, sample.method), targets) != targets
            sample.is_current = not is_renamed and bool(staleness.is_current(key, sample.config))
    return samples
