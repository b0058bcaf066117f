"""Draft the section of an experiment, or that of the verdicts on the papers, from the store."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import pandas as pd

from mini_eg.frames import recorded, sampling
from mini_eg.frames.runs import Runs
from mini_eg.harness import records, reference, stages, targets
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.model import GENERAL_REPORT, SMOKE, Experiment, Plan
from mini_eg.harness.store import Store
from mini_eg.harness.user_code import is_built_in
from mini_eg.report import origin, repeatability, summary
from mini_eg.report.draft import Draft
from mini_eg.report.manifest import Section
from mini_eg.report.output import PAPERS
from mini_eg.report.page import scorecard
from mini_eg.report.page.scorecard import Scorecard
from mini_eg.report.verdict_tables import VerdictReport
from mini_eg.study import stamps
from mini_eg.verdicts.assessment import assess
from mini_eg.verdicts.evidence import Evidence


class SectionSource(ABC):
    """What a section is about. `name` owns its files."""

    name: str
    # Whether only this package's code makes its figures, so that they can be sent to another process.
    is_ours: bool
    # Whether it is known only from the store. It then cannot give all its files again, so the others stay.
    has_no_config = False

    @abstractmethod
    def stamp(self) -> str:
        """A hash of all that its section is made from."""

    @abstractmethod
    def section(self, draft: Draft) -> Section | None:
        """Its files and figures go into the draft. None if there is nothing to show."""


class OfExperiment(SectionSource):
    """With `planned_only`, it shows just the Plan's runs. `may_borrow` admits the reference's."""

    def __init__(
        self,
        experiment: Experiment,
        plan: Plan,
        store: Store,
        planned_only: bool,
        may_borrow: Callable[[Cell], bool],
    ) -> None:
        self.experiment, self._plan, self._store, self._planned_only = experiment, plan, store, planned_only
        self._is_full_size = plan.profile != SMOKE
        self._may_borrow = may_borrow if self._is_full_size else lambda _: False
        self.name, self.is_ours = experiment.name, experiment.is_built_in and is_built_in(experiment.report)
        # Until a call of `compare` is saved, any files of its name are an earlier call's, and must go.
        record = experiment.record or {}
        is_unsaved = records.NOT_KEPT in record and records.IS_SAVED not in record
        self.has_no_config = not (experiment.cells or experiment.runless or is_unsaved)

    @property
    def _rows(self) -> pd.DataFrame:
        names = [name for each in self.experiment.all_read() for name in stages.names_of(each.name)]
        rows = self._store.read(names)
        return rows[rows["experiment"].isin(names)]

    def runs(self) -> Runs:
        return sampling.shown(
            self.experiment, self._rows, self._planned_only, self._may_borrow, self._is_full_size
        )

    def stamp(self) -> str:
        planned = stamps.as_planned(self.experiment, self._may_borrow)
        return stamps.digest(self._rows, self._plan.profile, planned, self._planned_only)

    def section(self, draft: Draft) -> Section | None:
        runs = self.runs()
        has_a_report = bool(runs.samples or self.experiment.runless)
        self._record(runs, has_a_report)
        return _section_of(self.experiment, runs, draft) if has_a_report else None

    def _record(self, runs: Runs, has_a_report: bool) -> None:
        """Keep in the store what a user's experiment shows. A record must not outlast its runs."""
        if self.experiment.is_built_in or self.experiment.record:
            return
        if has_a_report or (not self._plan.narrows_grid and self.name in records.read(self._store.folder)):
            records.write(self._store.folder, recorded.record_of(self.experiment, runs))


def _section_of(experiment: Experiment, runs: Runs, draft: Draft) -> Section:
    name, is_ours, verdicts = experiment.name, experiment.is_built_in, VerdictReport(runs)
    blocks = []
    if runs.samples or experiment.report != GENERAL_REPORT:
        blocks = draft.add(lambda: targets.resolve(experiment.report)(runs), name, runs)
    warnings = [*origin.warnings(runs), *origin.edges(runs)]
    notes = [*origin.skips(runs), origin.note(runs), *origin.for_readers(runs), *warnings]
    return Section(
        name,
        experiment.title,
        experiment.part,
        experiment.position,
        is_users=not is_ours,
        has_users_methods=any(sample.is_users for sample in runs.samples),
        blocks=blocks,
        # The scorecard draws the claims and the counts of a built-in experiment, with its paper's others.
        on_claims=draft.add(lambda: verdicts.on_claims(with_a_plot=not is_ours), name),
        on_numbers=draft.add(lambda: verdicts.on_numbers(with_a_plot=not is_ours), name),
        claims=[scorecard.typed_claim(name, block["claim"]) for block in blocks if "claim" in block],
        counts=[
            scorecard.typed_count(name, block["comparison"]) for block in blocks if "comparison" in block
        ],
        notes=notes if runs.samples and not any("table" in block for block in blocks) else [],
        chief_notes=[*summary.rule_note(runs), *origin.unsolved(runs)],
        warnings=warnings if is_ours else warnings + verdicts.warnings(),
        verdicts=verdicts.lines(),
        against_reference=repeatability.Counts.of(runs.samples if is_ours else ()).paragraphs(),
        runs=sum(sample.trials for sample in runs.samples),
        settings=[sample.settings for sample in runs.samples],
        commands=runs.distinct("command"),
        machines=runs.distinct("machine"),
        versions=origin.versions(runs),
    )


class OfThePapers(SectionSource):
    """The verdicts on the papers, from all the stored runs that have the standard settings."""

    name = PAPERS

    def __init__(self, plan: Plan, store: Store) -> None:
        self._plan, self._store, self.is_ours = plan, store, is_built_in(plan.scorecard)

    def stamp(self) -> str:
        rows = stamps.possible_evidence(self._store.read())
        return stamps.digest(rows, self._plan.profile, self._plan.scorecard)

    def section(self, draft: Draft) -> Section:
        is_full_size = self._plan.profile != SMOKE
        experiments = sampling.standard_runs(self._store.read(), fill=is_full_size)
        card: Scorecard = targets.resolve(self._plan.scorecard)(experiments, is_full_size)
        samples = [sample for runs in experiments.values() for sample in runs.samples]
        repeats = repeatability.Counts.of(samples)
        against_reference = repeats.paragraphs()
        if repeats.differing and is_full_size:
            shipped = sampling.standard_runs(reference.rows().iloc[:0], fill=True)
            theirs = assess(*map(Evidence, shipped.values()))
            against_reference.insert(0, repeatability.moved_verdicts(card.frames, theirs))
        claims, counts = scorecard.computed_rows(card.frames)
        return Section(
            PAPERS,
            on_claims=draft.add(card.on_claims, ""),
            on_numbers=draft.add(card.on_numbers, ""),
            claims=claims,
            counts=counts,
            opening=card.opening,
            further=card.further,
            warnings=origin.outdated_reference(samples),
            against_reference=against_reference,
        )
