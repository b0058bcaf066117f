"""From rows to samples: choose the runs that a report shows, this folder's and the reference's."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from graphlib import TopologicalSorter

import numpy as np
import pandas as pd

from mini_eg.harness import reference, tuning
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.harness.plan.model import Experiment
from mini_eg.harness.store import PROVISIONAL
from mini_eg.report import recorded
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.selection import select
from mini_eg.report.statistics.equivalence import MIN_TRIALS


def shown(
    experiment: Experiment,
    rows: pd.DataFrame,
    planned_only: bool,
    may_borrow: Callable[[Cell], bool],
    fill: bool,
) -> Runs:
    """The stored runs. A cell that has none takes the reference's if `may_borrow` says so.

    With `fill`, so do the cells of the experiments that this one uses.
    """
    used = {other.name: shown(other, rows, False, lambda _: fill, fill) for other in experiment.uses}
    if record := experiment.record:
        samples, tried = (
            recorded.samples_in(record[kind], rows, experiment) for kind in ("samples", "tuning")
        )
        return _runs(experiment, samples, tried, used, timed_among=samples)
    experiment = _settled(experiment, rows, may_borrow)
    own = select(_of(experiment, rows), experiment.cells, experiment.labels, planned_only)
    places = {sample.place for sample in own if not sample.stand_in}
    wanted = [cell for cell in experiment.cells if cell.place not in places and may_borrow(cell)]
    samples = _in_order(experiment, [*own, *_from_reference(experiment, wanted, planned_only)])
    tried = _tuning_runs(experiment, samples, rows)
    return _runs(experiment, samples, tried, used, timed_among=own or samples)


def _settled(experiment: Experiment, rows: pd.DataFrame, may_borrow: Callable[[Cell], bool]) -> Experiment:
    """Each tuned cell has the setting that won here, or else the one that won in the reference."""
    winners = tuning.settled(experiment.cells, rows)
    if others := [
        cell for cell in experiment.cells if cell.grid and cell not in winners and may_borrow(cell)
    ]:
        winners |= tuning.settled(others, reference.rows(), by="settings")
    return experiment.with_cells(winners)


def _tuning_runs(experiment: Experiment, samples: list[Sample], rows: pd.DataFrame) -> list[Sample]:
    """Those of the planned grids, from the same source as the runs whose settings they chose."""
    tried = {each: cell.place for cell in experiment.cells for each in tuning.candidates(cell)}
    if not tried:
        return []
    stage = replace(experiment, name=experiment.name + tuning.SUFFIX, cells=tuple(tried))
    run_here = {sample.place for sample in samples if not sample.is_reference}
    in_the_reference = {sample.place for sample in samples if sample.is_reference}
    local = [cell for cell, place in tried.items() if place in run_here]
    borrowed = [cell for cell, place in tried.items() if place in in_the_reference]
    found = select(_of(stage, rows), local, stage.labels, True)
    # Runs from earlier code were tuned by runs of that code, which have other keys.
    if missing := {cell.place for cell in local} - {sample.place for sample in found}:
        found += [
            each for each in select(_of(stage, rows), local, stage.labels, False) if each.place in missing
        ]
    return _in_order(stage, found + _from_reference(stage, borrowed, True))


def evidence(rows: pd.DataFrame, fill: bool) -> Mapping[str, Runs]:
    """The runs that the verdicts rest on: of each standard cell, this folder's if it has enough of them.

    Otherwise, with `fill`, the reference's.
    """
    found: dict[str, Runs] = {}
    standard = standard_experiments()
    used_first = TopologicalSorter({name: [other.name for other in e.uses] for name, e in standard.items()})
    for name in used_first.static_order():
        experiment = _settled(standard[name], rows, lambda _: fill)
        own_rows = _of(experiment, rows)
        stored = Counter(own_rows.loc[~own_rows["status"].isin(PROVISIONAL), "key"])
        cells = {
            cell: next(
                (c for c in _versions(cell) if stored and stored[c.key] >= min(MIN_TRIALS, len(c.seeds))),
                None,
            )
            for cell in experiment.cells
        }
        here = [cell for cell in cells.values() if cell]
        samples = select(
            own_rows[own_rows["key"].isin([c.key for c in here])], here, experiment.labels, False
        )
        if fill:
            samples += _from_reference(experiment, [cell for cell in cells if cells[cell] is None], False)
        used = {other.name: found[other.name] for other in experiment.uses}
        tried = _tuning_runs(experiment, samples, rows)
        found[experiment.name] = _runs(
            experiment, _in_order(experiment, samples), tried, used, timed_among=samples
        )
    return {name: found[name] for name in standard}


def _versions(cell: Cell) -> list[Cell]:
    """With the paper's own cap, if a profile thins that, and as it is."""
    return [replace(cell, max_iter=cell.full_max_iter), cell] if cell.is_cut_short else [cell]


def _of(experiment: Experiment, rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["experiment"] == experiment.name]


def _from_reference(experiment: Experiment, cells: list[Cell], planned_only: bool) -> list[Sample]:
    """By settings, so that an edit to the code does not empty the page. It marks them as outdated."""
    if not cells:
        return []
    rows = _of(experiment, reference.rows())
    by_settings = {cell.settings: cell for cell in cells}
    keys = {
        key: cell.key
        for key, settings, config in rows.drop_duplicates("key")[["key", "settings", "config"]].to_numpy()
        if (cell := by_settings.get(settings))
        # A user's method may go by a built-in name.
        if json.loads(config)["targets"] == [cell.problem.target, cell.method.target]
    }
    rows = rows[rows["key"].isin(keys)]
    samples = select(rows.assign(key=rows["key"].map(keys)), cells, experiment.labels, planned_only)
    for sample in samples:
        sample.is_reference, sample.is_current = True, sample["key"][0] in keys
    return samples


def _in_order(experiment: Experiment, samples: list[Sample]) -> list[Sample]:
    cells = {cell.place: i for i, cell in enumerate(experiment.cells)}
    cases = {place[0]: i for place, i in reversed(cells.items())}
    return sorted(
        samples, key=lambda s: (cases.get(s.place[0], len(cells)), cells.get(s.place, len(cells)), s.place)
    )


def _runs(
    experiment: Experiment,
    samples: list[Sample],
    tried: list[Sample],
    used: dict[str, Runs],
    timed_among: Iterable[Sample],
) -> Runs:
    """Only one machine's times are kept, so that no report can set those of two side by side."""
    machines = Counter((s.is_reference, machine) for s in timed_among for machine in s["machine"])
    for (is_reference, machine), _ in machines.most_common(1):
        for sample in samples:
            sample.drop_times((sample["machine"] != machine) | np.bool_(sample.is_reference != is_reference))

    def reference_settings() -> set[str]:
        standard = standard_experiments().get(experiment.name)
        return (
            {version.settings for cell in standard.cells for version in _versions(cell)}
            if standard
            else set()
        )

    # An override cannot narrow what one of our papers has claimed.
    is_judged_whole = experiment.is_built_in and not experiment.paper.is_empty
    expected = standard_experiments()[experiment.name] if is_judged_whole else experiment
    return Runs(
        experiment.name,
        samples,
        used,
        cache(reference_settings),
        planned_cells=len(experiment.cells),
        tuning=tried,
        rivals=experiment.rivals,
        focus=experiment.focus,
        looks=experiment.looks,
        paper=experiment.paper,
        expected_cells=expected.cells,
    )
