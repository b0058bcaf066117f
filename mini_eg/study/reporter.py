"""Write an experiment's report from the store and the reference, unless nothing has changed."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from mini_eg.frames import recorded, sampling
from mini_eg.frames.runs import Runs
from mini_eg.harness import records, reference, targets, tuning
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.model import GENERAL_REPORT, SMOKE, Experiment, Plan
from mini_eg.harness.store import Store
from mini_eg.report import origin, repeatability
from mini_eg.report.output import Output
from mini_eg.report.page import sections
from mini_eg.report.page.sections import Section
from mini_eg.report.painting import Painter, paint
from mini_eg.report.writer import Block, render, wait_for_pictures
from mini_eg.study import states
from mini_eg.verdicts.assessment import Assessment


class Draft(NamedTuple):
    section: Section
    output: Output


class Reporter:
    """With `planned_only`, an experiment shows just the Plan's runs. `may_borrow` admits the reference's.

    With `afresh`, everything is drawn again.
    """

    def __init__(
        self,
        plan: Plan,
        store: Store,
        planned_only: bool,
        may_borrow: Callable[[Cell], bool],
        afresh: bool = True,
    ) -> None:
        self.plan, self.store, self.planned_only, self.afresh = plan, store, planned_only, afresh
        self.is_full_size = plan.profile != SMOKE
        self.may_borrow = may_borrow if self.is_full_size else lambda _: False

    def runs_of(self, experiment: Experiment) -> Runs:
        rows = self._rows(experiment)
        return sampling.shown(experiment, rows, self.planned_only, self.may_borrow, self.is_full_size)

    def _rows(self, experiment: Experiment) -> pd.DataFrame:
        names = [each.name + end for each in experiment.all_read() for end in ("", tuning.SUFFIX)]
        rows = self.store.read(names)
        return rows[rows["experiment"].isin(names)]

    def fresh(self, experiment: Experiment) -> Section | None:
        """Its section from an earlier command, if nothing has changed since."""
        if self.afresh or (earlier := self._earlier(experiment)) is None:
            return None
        return earlier if sections.is_fresh(earlier, self._state(experiment), self.plan.out) else None

    def draft(self, experiment: Experiment, painter: Painter = paint) -> Draft | None:
        """Make its tables, and hand its figures to the painter. None if it has no runs."""
        state = self._state(experiment)
        runs = self.runs_of(experiment)
        has_a_report = bool(runs.samples or experiment.runless)
        is_withdrawn = not self.plan.narrows_grid and self._earlier(experiment) is not None
        if (has_a_report or is_withdrawn) and not (experiment.is_built_in or experiment.record):
            records.write(self.store.folder, recorded.record_of(experiment, runs))
        if not has_a_report:
            return None
        output = Output()
        return Draft(section_of(experiment, runs, output, painter) | {"made_from": state}, output)

    def complete(self, experiment: Experiment, draft: Draft) -> list[str]:
        """Write a draft's files, and keep it for the page. Returns why any file was left as it was."""
        out, (section, output) = self.plan.out, draft
        wait_for_pictures(section["shown"])
        # Without its config, an experiment cannot give all its files again, so the others stay.
        left = output.write(experiment.name, out, keeps_others=has_no_config(experiment))
        stamps = sections.stamps((file for file in output.files if file not in left), out)
        sections.keep(section | {"stamps": stamps} | ({"made_from": None} if left else {}), out)
        return [*left.values()]

    def _state(self, experiment: Experiment) -> str:
        planned = states.as_planned(experiment, self.may_borrow)
        return states.digest(self._rows(experiment), self.plan.profile, planned, self.planned_only)

    def _earlier(self, experiment: Experiment) -> Section | None:
        return sections.read(sections.path_of(experiment.name, self.plan.out))


def has_no_config(experiment: Experiment) -> bool:
    """Whether it is known only from the store."""
    return not (experiment.cells or experiment.runless)


def section_of(experiment: Experiment, runs: Runs, out: Output | None, painter: Painter = paint) -> Section:
    """What the page and the terminal show of it. Its tables and figures go to `out`, if any."""
    warnings = [*origin.warnings(runs), *origin.edges(runs)]
    notes = [*origin.skips(runs), origin.note(runs), *origin.for_readers(runs), *warnings]
    blocks = []
    if runs.samples or experiment.report != GENERAL_REPORT:
        report = targets.resolve(experiment.report)
        blocks = render(lambda: report(runs), experiment.name, out, runs, painter)
    assessment = Assessment(runs)
    # The scorecard draws the claims and the counts of a built-in experiment, with its paper's others.
    judged = assessment.tables if experiment.is_built_in else assessment.items
    verdicts = render(judged, experiment.name, out)
    counts = repeatability.Counts.of(runs.samples if experiment.is_built_in else ())
    return {
        "name": experiment.name,
        "title": experiment.title,
        "part": experiment.part,
        "position": experiment.position,
        "is_own": not experiment.is_built_in,
        "reference": reference.stamp() if experiment.is_built_in else "",
        "cells": trials_by_settings(runs),
        "shown": blocks + verdicts,
        "verdict_lines": assessment.lines(),
        "claims": _only("claim", blocks),
        "comparisons": _only("comparison", blocks),
        "warnings": notes if runs.samples and not _only("table", blocks) else [],
        "alerts": warnings if experiment.is_built_in else warnings + assessment.warnings(),
        "own_methods": list(dict.fromkeys(s.method_label for s in runs.samples if s.is_own)),
        "against_reference": counts.sentences(),
        "runs": sum(sample.trials for sample in runs.samples),
        "commands": runs.distinct("command"),
        "machines": runs.distinct("machine"),
        "versions": origin.versions(runs),
    }


def trials_by_settings(runs: Runs) -> dict[str, int]:
    return {sample.settings: sample.trials for sample in runs.samples}


def _only(kind: str, blocks: list[Block]) -> list[Block]:
    return [block[kind] for block in blocks if kind in block]
