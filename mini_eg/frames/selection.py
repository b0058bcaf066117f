"""Choose the stored runs that a table shows: the current ones, or else the latest that belong together."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mini_eg.frames.runs import Omission
from mini_eg.frames.sample import Sample
from mini_eg.frames.together import CompatibleRuns, Place, Row, RunVersion, Seeds, shared_seeds
from mini_eg.harness import current, inputs
from mini_eg.harness.cell import OVERRIDDEN, RANKING, Cell, settings_of
from mini_eg.harness.store import is_provisional

# A note names so many rows or reasons, and counts the others.
MOST_NAMED = 3
_READ = ("key", "config", "case", "method", "variant", "stand_in", "seed", "status", "info", "time_limit")
# A row of the table: a place, and whether its data are a stand-in.
_Slot = tuple[Place, bool]


class ChosenRuns(NamedTuple):
    """`notes` say what was left out, and why the runs are old if they are."""

    samples: list[Sample]
    notes: list[Omission]
    is_old: bool


def select(
    rows: pd.DataFrame,
    cells: Sequence[Cell],
    labels: Mapping[str, str],
    planned_only: bool,
    from_reference: pd.DataFrame | None = None,
    allows_old: bool = True,
) -> ChosenRuns:
    """From the rows of one experiment. Places that are still empty are then filled `from_reference`.

    With `planned_only`, just the runs of these cells. Otherwise also those that an override has added.
    """
    is_planned = rows.index.isin(current.answers(rows, cells, trusts_lost=True).index)
    frames = [rows.assign(is_planned=is_planned, is_reference=False)]
    if from_reference is not None and len(from_reference):
        frames.append(from_reference.assign(is_planned=False, is_reference=True))
    filled = [frame for frame in frames if len(frame)] or frames
    return _Chooser(pd.concat(filled, ignore_index=True), cells, labels, planned_only).choose(allows_old)


def samples_of(
    rows: pd.DataFrame,
    groups: Iterable[tuple[Place, Sequence[int]]],
    labels: Mapping[str, str],
    cells: Mapping[Place, Cell],
) -> list[Sample]:
    """A sample for each place, from the rows at those positions."""
    columns = {name: rows[name].to_numpy(copy=True) for name in rows.columns if name != "finished"}
    columns["finished"] = rows["finished"].array
    samples = []
    for (case, method, variant), listed in groups:
        positions = np.array(listed)
        # Labels are not settings: they may have been edited since the run.
        columns["case"][positions], columns["variant"][positions] = case, variant
        samples.append(
            Sample(columns, positions, labels.get(method, method), cells.get((case, method, variant)))
        )
    return samples


class _Run(NamedTuple):
    row: Row
    version: RunVersion

    @property
    def slot(self) -> _Slot:
        return self.version.place, self.row["stand_in"]


class _Chooser:
    def __init__(
        self, rows: pd.DataFrame, cells: Sequence[Cell], labels: Mapping[str, str], planned_only: bool
    ) -> None:
        self.rows, self.labels, self.planned_only = rows, labels, planned_only
        self.by_place = {cell.place: cell for cell in cells}
        self.seeds_by_case: defaultdict[str, set[int]] = defaultdict(set)
        for cell in cells:
            self.seeds_by_case[cell.case].update(cell.seeds)
        self.runs = [*self._latest_first({cell.settings: cell for cell in cells})]
        self.compatible = CompatibleRuns(cells)
        self.shown: dict[_Slot, dict[int, _Run]] = {}
        self.left_out: dict[Place, str] = {}

    def _latest_first(self, by_settings: Mapping[str, Cell]) -> Iterator[_Run]:
        """The stored runs, latest first, with finished runs before those that broke off."""
        order = np.lexsort((-self.rows["finished"].astype("int64"), is_provisional(self.rows)))
        names = (*_READ, "versions", "is_planned", "is_reference")
        versions: dict[Any, RunVersion] = {}
        for position, *values in zip(order, *(self.rows[n].iloc[order].tolist() for n in names), strict=True):
            row = dict(zip(names, values, strict=True), position=position)
            place = row["case"], row["method"], row["variant"]
            if (kind := (row["key"], row["config"], place, row["is_reference"])) not in versions:
                config, cell = json.loads(row["config"]), by_settings.get(settings_of(row["key"]))
                cell = cell if cell and config.get("targets", cell.targets) == cell.targets else None
                versions[kind] = RunVersion(row, config, cell, cell or self.by_place.get(place))
            yield _Run(row, versions[kind])

    def choose(self, allows_old: bool) -> ChosenRuns:
        own = [run for run in self.runs if not run.row["is_reference"] and self._is_in_scope(run)]
        planned = [run for run in own if run.row["is_planned"] and self._is_asked_for(run)]
        added = (
            [] if self.planned_only else [run for run in own if _is_added(run) and not run.row["is_planned"]]
        )
        is_current = {v: current.may_be_current(v.row["key"], v.row["config"]) for _, v in added}
        added_today = [run for run in added if is_current[run.version]]
        # An override asks for its own settings, and no others can stand in for them.
        old = [run for run in own if allows_old and (run.version.cell or not self.planned_only)]
        is_old = bool(old) and not (planned or added_today)
        if planned:
            self.compatible.keep_to_the_plan()
        self._admit(old if is_old else planned + added_today)
        self._admit(run for run in self.runs if run.row["is_reference"] and self._is_in_scope(run))
        self._keep_shared_seeds()
        self._explain_the_gaps(own, [run.version.place for run in added])
        return ChosenRuns(self._samples(), [*self._notes(is_old), *self._on_other_seeds(own, is_old)], is_old)

    def _is_in_scope(self, run: _Run) -> bool:
        cell = run.version.in_place
        return not self.planned_only or (cell is not None and run.row["seed"] in cell.seeds)

    def _is_asked_for(self, run: _Run) -> bool:
        return _is_added(run) or (run.version.cell is not None and run.row["seed"] in run.version.cell.seeds)

    def _admit(self, runs: Iterable[_Run]) -> None:
        taken = {*self.shown}
        for run in runs:
            has_real_data = run.row["stand_in"] and (run.version.place, False) in self.shown
            if has_real_data or run.slot in taken or run.row["seed"] in self.shown.get(run.slot, ()):
                continue
            if reason := self.compatible.try_to_admit(run.version, run.row):
                self.left_out.setdefault(run.version.place, reason)
            else:
                self.shown.setdefault(run.slot, {})[run.row["seed"]] = run

    def _keep_shared_seeds(self) -> None:
        by_case: defaultdict[tuple[str, bool], list[_Slot]] = defaultdict(list)
        for place, has_stand_in in self.shown:
            by_case[place[0], has_stand_in].append((place, has_stand_in))
        for (case, _), slots in by_case.items():
            seeds, are_shown = shared_seeds([*map(self._seeds_of, slots)], self.seeds_by_case[case])
            for slot, is_shown in zip(slots, are_shown, strict=True):
                kept = {seed: run for seed, run in self.shown[slot].items() if seed in seeds}
                if is_shown and kept:
                    self.shown[slot] = kept
                else:
                    del self.shown[slot]
                    self.left_out[slot[0]] = "its runs lack some of the seeds that the rest have"

    def _seeds_of(self, slot: _Slot) -> Seeds:
        row, version = next(iter(self.shown[slot].values()))
        cell = version.in_place
        is_thinned = cell is not None and len(cell.seeds) < len(self.seeds_by_case[cell.case])
        planned = cell.seeds if cell and version.cell else None
        return Seeds(
            {*self.shown[slot]},
            planned,
            row["is_reference"],
            len(cell.seeds) if cell and is_thinned else None,
        )

    def _explain_the_gaps(self, own: list[_Run], added: list[Place]) -> None:
        shown = {place for place, _ in self.shown}
        latest = {run.version.place: run for run in reversed(own)}
        for place in (*self.by_place, *added):
            if place not in shown and place not in self.left_out:
                reasons = _why_not(latest[place]) if place in latest else []
                self.left_out[place] = " and ".join(reasons) or "it has not been run"
        self.left_out = {place: reason for place, reason in self.left_out.items() if place not in shown}

    def _samples(self) -> list[Sample]:
        groups = [
            (place, [run.row["position"] for run in runs.values()]) for (place, _), runs in self.shown.items()
        ]
        samples = samples_of(self.rows, groups, self.labels, self.by_place)
        for sample, runs in zip(samples, self.shown.values(), strict=True):
            row, version = next(iter(runs.values()))
            sample.is_reference = row["is_reference"]
            sample.is_current = current.may_be_current(row["key"], row["config"])
            for name in RANKING if version.cell else ():
                setattr(sample, name, getattr(version.cell, name))
        return samples

    def _notes(self, is_old: bool) -> Iterator[Omission]:
        firsts = [next(iter(runs.values())) for runs in self.shown.values()]
        unplanned = [run for run in firsts if not (run.row["is_planned"] or run.row["is_reference"])]
        reasons = [reason for run in unplanned if not run.row["stand_in"] for reason in _why_not(run)]
        if is_old and self.by_place and any(run.version.in_place is None for run in unplanned):
            reasons.append("the experiment no longer has some of these rows")
        if is_old and self.by_place and not reasons:
            reasons.append("the experiment now has other seeds")
        if reasons:
            opening = "These runs are old" if is_old else "These runs were made with overrides"
            yield Omission(opening, _some(reasons, "; "))
        own = {run.version for run in firsts if not run.row["is_reference"]}
        changes = (change for version in own for change in current.changed_inputs(version.row["config"]))
        if lost := sorted(str(c) for c in changes if c.is_lost and c.kind != inputs.VARIABLES):
            yield Omission("These runs could not be checked", _some(lost, "; "))
        by_reason = defaultdict(list)
        for (case, method, variant), reason in self.left_out.items():
            by_reason[reason].append(f"{self.labels.get(method, method)} {variant}".strip() + f" on {case}")
        for reason, names in [*by_reason.items()][:MOST_NAMED]:
            yield Omission("Left out", f"{_some(names, ', ')}, since {reason}")
        if others := sum(map(len, [*by_reason.values()][MOST_NAMED:])):
            yield Omission("Left out", f"{others} more rows, for like reasons")

    def _on_other_seeds(self, own: list[_Run], is_old: bool) -> Iterator[Omission]:
        """Of the rows that are shown, but not with all their stored seeds."""
        wanted = (run for run in own if run.slot in self.shown and (is_old or self._is_asked_for(run)))
        hidden = {
            (run.slot, run.row["seed"]) for run in wanted if run.row["seed"] not in self.shown[run.slot]
        }
        if hidden:
            yield Omission(
                "Left out", f"{len(hidden)} runs on other seeds, which are old or do not fit with the rest"
            )


def _is_added(run: _Run) -> bool:
    return bool(run.version.config.get(OVERRIDDEN) or run.row["stand_in"])


def _why_not(run: _Run) -> list[str]:
    return current.why_not(run.row, run.version.in_place, trusts_lost=True)


def _some(texts: list[str], separator: str) -> str:
    distinct = [*dict.fromkeys(texts)]
    more = len(distinct) - MOST_NAMED
    return separator.join(distinct[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
