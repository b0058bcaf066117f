"""Write a Plan's reports from the store and the reference."""

import sys
from collections.abc import Callable, Mapping
from functools import cached_property

from mini_eg.harness import reference, targets
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.harness.plan.model import SMOKE, Experiment, Plan
from mini_eg.harness.store import Store
from mini_eg.report import origin, page, sampling
from mini_eg.report.page import sections
from mini_eg.report.runs import Runs
from mini_eg.report.statistics.equivalence import MIN_TRIALS
from mini_eg.report.writer import Block, render


class Reporter:
    """With `planned_only`, an experiment shows just the Plan's runs. `may_borrow` admits the reference's."""

    def __init__(
        self, plan: Plan, store: Store, planned_only: bool, may_borrow: Callable[[Cell], bool]
    ) -> None:
        self.plan, self.store, self.planned_only = plan, store, planned_only
        self.is_full_size = plan.profile != SMOKE
        self.may_borrow = may_borrow if self.is_full_size else lambda _: False

    def write_experiment(self, experiment: Experiment) -> bool:
        """False if it has no runs."""
        rows = self.store.read([each.name for each in (experiment, *experiment.uses)])
        runs = sampling.shown(experiment, rows, self.planned_only, self.may_borrow, self.is_full_size)
        if runs.samples or experiment.runless:
            sections.keep(self._section(experiment, runs, with_files=True), self.plan.out)
        return bool(runs.samples or experiment.runless)

    def write_page(self) -> list[str]:
        """Returns the scorecard in short, for the terminal."""
        out, kept = self.plan.out, sections.kept(self.plan.out)
        own = {name for name, section in kept.items() if section.get("is_own")}
        built_in = (kept.keys() | sections.on_the_page(out)) - own
        if not built_in or not built_in & standard_experiments().keys():
            return page.write_page(out, [*kept.values()], [], self.plan.profile, [])
        shown = {name: section for name, section in kept.items() if name in own or name not in self._evidence}
        for name, runs in self._evidence.items():
            if name not in own and (section := self._whole_section(runs, kept.get(name))):
                shown[name] = section
        judge = targets.resolve(self.plan.scorecard)
        verdicts = render(lambda: judge(self._evidence, self.is_full_size), "", out)
        samples = [sample for runs in self._evidence.values() for sample in runs.samples]
        if warning := origin.outdated_reference(samples):
            print(warning, file=sys.stderr)
        remarks = [remark for remark in (warning, origin.against_reference(samples)) if remark]
        ordered = sorted(shown.values(), key=lambda section: (section["position"], section["name"]))
        return page.write_page(out, ordered, verdicts, self.plan.profile, remarks)

    @cached_property
    def _evidence(self) -> Mapping[str, Runs]:
        return sampling.evidence(self.store.read(), fill=self.is_full_size)

    def _whole_section(self, runs: Runs, latest: sections.Section | None) -> sections.Section | None:
        """What was last reported of a built-in experiment, and all its cells if that left some out."""
        experiment = standard_experiments()[runs.name]
        if latest and latest.get("reference") != reference.stamp():
            latest = None
        cells = _cells(runs)
        if latest and (
            not self.is_full_size
            or all(latest["cells"].get(c, 0) >= min(n, MIN_TRIALS) for c, n in cells.items())
        ):
            return latest
        if not (runs.samples or (experiment.runless and self.is_full_size)):
            return latest
        whole = sections.kept_whole(runs.name, self.plan.out)
        state = [
            reference.stamp(),
            [[s.is_reference, s.trials, s.mean("itr"), s.mean("tcpu")] for s in runs.samples],
        ]
        if whole is None or whole["state"] != repr(state):
            whole = self._section(experiment, runs, with_files=False) | {"state": repr(state)}
            sections.keep_whole(whole, self.plan.out)
        return whole if latest is None else latest | {"whole": whole}

    def _section(self, experiment: Experiment, runs: Runs, with_files: bool) -> sections.Section:
        warnings = origin.warnings(runs)
        notes = [*origin.skips(runs), origin.note(runs), *warnings] if runs.samples else []
        report = targets.resolve(experiment.report)
        blocks = render(lambda: report(runs), experiment.name, self.plan.out if with_files else None, notes)
        return {
            "name": experiment.name,
            "title": experiment.title,
            "part": experiment.part,
            "position": experiment.position,
            "is_own": not experiment.is_built_in,
            "reference": reference.stamp() if experiment.is_built_in else "",
            "cells": _cells(runs),
            "shown": blocks,
            "claims": _only("claim", blocks),
            "comparisons": _only("comparison", blocks),
            "warnings": [] if _only("table", blocks) else notes,
            "against_reference": origin.against_reference(runs.samples) if experiment.is_built_in else "",
            "runs": sum(sample.trials for sample in runs.samples),
            "commands": runs.distinct("command"),
            "machines": runs.distinct("machine"),
            "versions": origin.versions(runs),
        }


def _cells(runs: Runs) -> dict[str, int]:
    return {sample.settings: sample.trials for sample in runs.samples}


def _only(kind: str, blocks: list[Block]) -> list[Block]:
    return [block[kind] for block in blocks if kind in block]
