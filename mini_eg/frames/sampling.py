"""From rows to samples: choose the runs that a report shows, this folder's and the reference's."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from graphlib import TopologicalSorter

import numpy as np
import pandas as pd

from mini_eg.frames import recorded
from mini_eg.frames.runs import Omission, Runs
from mini_eg.frames.sample import MIN_TRIALS, Sample
from mini_eg.frames.selection import ChosenRuns, select
from mini_eg.harness import current, nudging, reference, stages, tuning
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.harness.plan.model import Experiment
from mini_eg.harness.store import PROVISIONAL


def shown(
    experiment: Experiment,
    rows: pd.DataFrame,
    planned_only: bool,
    may_borrow: Callable[[Cell], bool],
    fill: bool,
    allows_old: bool = True,
) -> Runs:
    """The stored runs. A cell that has none takes the reference's if `may_borrow` says so.

    With `fill`, so do the cells of the experiments that this one uses. Those are old only if this one's are.
    """
    if record := experiment.record:
        kinds = "samples", "tuning", "nudged"
        samples, tried, nudged = (
            recorded.samples_in(record.get(kind, []), rows, experiment) for kind in kinds
        )
        chosen = ChosenRuns(samples, [Omission(*each) for each in record.get("omissions", ())], is_old=True)
    else:
        experiment = _settled(experiment, rows, may_borrow)
        borrowed = _in_the_reference(experiment, filter(may_borrow, experiment.cells))
        chosen = select(
            _of(experiment, rows), experiment.cells, experiment.labels, planned_only, borrowed, allows_old
        )
        chosen = chosen._replace(samples=_in_order(experiment, chosen.samples))
        tried, nudged = _tuning_runs(experiment, chosen, rows), _nudged_runs(experiment, chosen, rows)
    # An experiment with no runs of its own may rest on old ones, unless the command can give it others.
    has_only_what_it_uses = not (experiment.cells or planned_only or fill)
    may_be_old = allows_old and (chosen.is_old or has_only_what_it_uses)
    used = {
        other.name: shown(
            other, rows, planned_only=False, may_borrow=lambda _: fill, fill=fill, allows_old=may_be_old
        )
        for other in experiment.uses
    }
    own = [sample for sample in chosen.samples if not sample.is_reference]
    runs = _runs(experiment, chosen, tried, used, timed_among=own or chosen.samples)
    runs.nudged = nudged
    return runs


def _settled(experiment: Experiment, rows: pd.DataFrame, may_borrow: Callable[[Cell], bool]) -> Experiment:
    """Each tuned cell has the setting that won here, or else in the reference, or else none."""
    winners = tuning.settled(experiment.cells, rows, trusts_lost=True)
    others = [cell for cell in experiment.cells if cell.grid and cell not in winners]
    if borrowing := [*filter(may_borrow, others)]:
        winners |= tuning.settled(borrowing, reference.rows(), by="settings")
    return experiment.with_cells({cell: _untuned(cell) for cell in others} | winners)


def _untuned(cell: Cell) -> Cell:
    """A copy of the cell whose tuned options match no stored run, even with the grid's first values."""
    options = cell.method.options | dict.fromkeys(cell.grid, "yet to be tuned")
    return replace(cell, method=replace(cell.method, options=options))


def _tuning_runs(experiment: Experiment, chosen: ChosenRuns, rows: pd.DataFrame) -> list[Sample]:
    """Those of the planned grids, from the same source as the runs whose settings they chose."""
    is_borrowed = {sample.place: sample.is_reference for sample in chosen.samples}
    shown = [cell for cell in experiment.cells if cell.place in is_borrowed]
    tried = {each: is_borrowed[cell.place] for cell in shown for each in tuning.candidates(cell)}
    if not tried:
        return []
    stage = replace(experiment, name=experiment.name + stages.TUNING, cells=tuple(tried))
    local, borrowed = ([cell for cell in tried if tried[cell] == wanted] for wanted in (False, True))
    own = select(_of(stage, rows), local, stage.labels, not chosen.is_old, allows_old=chosen.is_old).samples
    places = {cell.place for cell in local}
    others = select(rows.iloc[:0], borrowed, stage.labels, True, _in_the_reference(stage, borrowed))
    return _in_order(stage, [sample for sample in own if sample.place in places] + others.samples)


def _nudged_runs(experiment: Experiment, chosen: ChosenRuns, rows: pd.DataFrame) -> list[Sample]:
    rows = rows[rows["experiment"] == experiment.name + stages.NUDGED]
    if rows.empty:
        return []
    shown = {sample.settings for sample in chosen.samples}
    cells = [nudging.nudged(cell) for cell in experiment.cells if cell.settings in shown]
    return select(rows, cells, experiment.labels, planned_only=True, allows_old=chosen.is_old).samples


def standard_runs(rows: pd.DataFrame, fill: bool) -> Mapping[str, Runs]:
    """The runs that the verdicts rest on: of each standard cell, this folder's if it has enough of them.

    Otherwise, with `fill`, the reference's. An experiment in which the two do not belong together takes the
    reference's alone.
    """
    found: dict[str, Runs] = {}
    standard = standard_experiments()
    used_first = TopologicalSorter({name: [other.name for other in e.uses] for name, e in standard.items()})
    for name in used_first.static_order():
        experiment = _settled(standard[name], rows, lambda _: fill)
        own_rows, cells = _with_enough_runs(experiment, _of(experiment, rows))
        borrowed = _in_the_reference(experiment, experiment.cells if fill else ())
        chosen = select(own_rows, cells, experiment.labels, False, borrowed, allows_old=False)
        if len(own_rows) and fill and len(chosen.samples) < len(cells):
            experiment = _settled(standard[name], rows.iloc[:0], lambda _: True)
            borrowed = _in_the_reference(experiment, experiment.cells)
            chosen = select(rows.iloc[:0], experiment.cells, experiment.labels, False, borrowed)
        chosen = chosen._replace(samples=_in_order(experiment, chosen.samples))
        used = {other.name: found[other.name] for other in experiment.uses}
        tried = _tuning_runs(experiment, chosen, rows)
        found[name] = _runs(experiment, chosen, tried, used, timed_among=chosen.samples)
    return {name: found[name] for name in standard}


def _with_enough_runs(experiment: Experiment, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Cell]]:
    """The rows of the cells that have enough for a verdict, and all the cells, each as it was run."""
    if rows.empty:
        return rows, [*experiment.cells]
    rows = current.answers(rows, [version for cell in experiment.cells for version in _versions(cell)])
    stored = Counter(rows.loc[~rows["status"].isin(PROVISIONAL), "cell_key"])
    enough = {
        cell: version
        for cell in experiment.cells
        for version in reversed(_versions(cell))
        if stored[version.key] >= min(MIN_TRIALS, len(version.seeds))
    }
    own = rows[rows["cell_key"].isin([version.key for version in enough.values()])]
    return own, [enough.get(cell, cell) for cell in experiment.cells]


def _versions(cell: Cell) -> list[Cell]:
    """With the paper's own cap, if a profile thins that, and as it is."""
    return [replace(cell, max_iter=cell.full_max_iter), cell] if cell.is_cut_short else [cell]


def _of(experiment: Experiment, rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["experiment"] == experiment.name]


def _in_the_reference(experiment: Experiment, cells: Iterable[Cell]) -> pd.DataFrame | None:
    """The reference's rows for these cells, matched by settings, so that an edit to the code loses none."""
    if not (by_settings := {cell.settings: cell for cell in cells}):
        return None
    rows = _of(experiment, reference.rows())
    keys = [
        key
        for key, settings, config in rows.drop_duplicates("key")[["key", "settings", "config"]].to_numpy()
        # A user's method may go by a built-in name.
        if settings in by_settings and json.loads(config)["targets"] == by_settings[settings].targets
    ]
    return rows[rows["key"].isin(keys)].drop(columns="settings")


def _in_order(experiment: Experiment, samples: list[Sample]) -> list[Sample]:
    cells = {cell.place: i for i, cell in enumerate(experiment.cells)}
    cases = {place[0]: i for place, i in reversed(cells.items())}
    return sorted(
        samples, key=lambda s: (cases.get(s.place[0], len(cells)), cells.get(s.place, len(cells)), s.place)
    )


def _runs(
    experiment: Experiment,
    chosen: ChosenRuns,
    tried: list[Sample],
    used: dict[str, Runs],
    timed_among: Iterable[Sample],
) -> Runs:
    """Only one machine's times are kept, so that no report can set those of two side by side."""
    samples = chosen.samples
    machines = Counter((s.is_reference, machine) for s in timed_among for machine in s["machine"])
    if machines:
        is_reference, machine = max(machines, key=machines.__getitem__)
        for sample in samples:
            sample.drop_times((sample["machine"] != machine) | np.bool_(sample.is_reference != is_reference))

    def reference_settings() -> set[str]:
        standard = standard_experiments().get(experiment.name)
        return (
            {version.settings for cell in standard.cells for version in _versions(cell)}
            if standard
            else set()
        )

    return Runs(
        experiment.name,
        samples,
        used,
        cache(reference_settings),
        tuning=tried,
        rivals=experiment.rivals,
        focus=experiment.focus,
        looks=experiment.looks,
        paper=experiment.paper,
        expected_cells=_expected_cells(experiment),
        left_out=chosen.notes,
    )


def _expected_cells(experiment: Experiment) -> Sequence[Cell]:
    """The cells that the paper's claims and table refer to, before any override."""
    if experiment.paper.is_empty:
        return experiment.cells
    if experiment.is_built_in:
        return standard_experiments()[experiment.name].cells
    if experiment.paper.is_scaled_down or all(cell.seeds_as_written is None for cell in experiment.cells):
        return experiment.cells
    # Only the planned cells know the hash of a data file that is lost.
    planned = {cell.place: cell for cell in experiment.cells if cell.seeds_as_written and cell.dataset}
    return [planned.get(cell.place, cell) for cell in experiment.cells_as_written()] or experiment.cells
