"""Write a command's reports, and then the page and the terminal's summary."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

from mini_eg.harness import progress, stages
from mini_eg.harness.execution.failures import describe_error
from mini_eg.harness.plan.build import built_in_names
from mini_eg.harness.plan.model import Plan
from mini_eg.harness.store import Store
from mini_eg.report import output, terminal
from mini_eg.report.draft import Draft
from mini_eg.report.manifest import Manifest, Section
from mini_eg.report.output import PAPERS
from mini_eg.report.page import assembly
from mini_eg.report.painting import Painted, paint_all
from mini_eg.study.sections import OfExperiment, OfThePapers, SectionSource

# With more experiments than these, the terminal gets no tables.
MOST_PRINTED = 3
# For fewer sections than these, starting other processes to paint takes longer than it saves.
FEWEST_FOR_PAINTERS = 5
_THE_REST = "For the papers' {}, run “mini-eg report” in this folder."


class Reports:
    """One report's failure does not stop the others. `failures` has a line for each.

    A section whose stamp is unchanged is not drawn again, unless `afresh`. `shown` has this command's.
    """

    def __init__(self, plan: Plan, store: Store, afresh: bool) -> None:
        self.plan, self._store, self._afresh = plan, store, afresh
        self.manifest = Manifest(plan.out)
        self.shown: dict[str, Section] = {}
        self.failures: list[str] = []

    def write(self, experiments: Sequence[OfExperiment]) -> None:
        stamps = {subject: subject.stamp() for subject in (*experiments, *self._papers(experiments))}
        stale = {
            subject: stamp
            for subject, stamp in stamps.items()
            if self._afresh or not self.manifest.fresh(subject.name, stamp)
        }
        ours = {subject: stamp for subject, stamp in stale.items() if subject.is_ours}
        self._draw(ours, self.plan.executor.workers if len(ours) >= FEWEST_FOR_PAINTERS else 1)
        self._draw({subject: stamp for subject, stamp in stale.items() if subject not in ours}, processes=1)
        current = (
            self.manifest.sections.get(subject.name) for subject in experiments if subject not in stale
        )
        self.shown |= {section.name: section for section in current if section}
        self.shown = {each.name: self.shown[each.name] for each in experiments if each.name in self.shown}

    def _papers(self, experiments: Sequence[OfExperiment]) -> list[SectionSource]:
        """A folder that has the verdicts on the papers keeps them up to date, whatever was asked for."""
        is_asked = self.plan.judges_papers and any(each.experiment.is_built_in for each in experiments)
        return [OfThePapers(self.plan, self._store)] if is_asked or self.has_the_papers else []

    @property
    def has_the_papers(self) -> bool:
        return PAPERS in self.manifest.sections or bool(output.folder(self.plan.out).files_of(PAPERS))

    def _draw(self, stamps: dict[SectionSource, str], processes: int) -> None:
        drafts: dict[SectionSource, tuple[Section, Draft]] = {}

        def figures() -> Iterator[Any]:
            for subject in stamps:
                if drafted := self._draft(subject):
                    drafts[subject] = drafted
                    yield from drafted[1].figures.values()

        with progress.doing("Drawing the tables and figures"):
            pictures = iter(paint_all(figures(), processes))
            for subject, (section, draft) in drafts.items():
                painted = [*islice(pictures, len(draft.figures))]
                with self._noting_a_failure(subject):
                    self._complete(subject, section, draft, painted, stamps[subject])

    def _draft(self, subject: SectionSource) -> tuple[Section, Draft] | None:
        with self._noting_a_failure(subject):
            if section := subject.section(draft := Draft()):
                return section, draft
            self._withdraw(subject.name)
        return None

    def _complete(
        self,
        subject: SectionSource,
        section: Section,
        draft: Draft,
        painted: list[Painted | Exception],
        stamp: str,
    ) -> None:
        section.pictures = draft.add_pictures(painted)
        left = output.folder(self.plan.out).write(
            subject.name, draft.files, keeps_others=subject.has_no_config
        )
        section.files = self.manifest.digests(subject.name)
        # With no stamp, the files that were left are tried again next time.
        section.stamp = "" if left else stamp
        self.manifest.sections[subject.name] = self.shown[subject.name] = section
        if subject.has_no_config:
            # Its name can no longer be changed, so a clash with another's files is no failure.
            for reason in left.values():
                print(f"Note: {reason}", file=sys.stderr)
        else:
            self.failures += left.values()

    @contextmanager
    def _noting_a_failure(self, subject: SectionSource) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # A full disk would fail every report. A file that one of them misses does not.
            if isinstance(error, OSError) and not isinstance(error, FileNotFoundError):
                raise
            self.failures.append(f"The report of {subject.name}: {describe_error(error)}")
            self._withdraw(subject.name)

    def _withdraw(self, name: str) -> None:
        """A report that a fresh folder would not have must not pass for a current one.

        An override that selects none of its runs, or too few for it, does not put it out of date.
        """
        if not self.plan.narrows_grid:
            self.failures += self.manifest.withdraw(name).values()

    def withdraw_what_is_gone(self) -> None:
        """The reports of a user's experiments that have neither a config nor runs any more."""
        stored = stages.experiments_in(self._store.read())
        known = {*stored, *(experiment.name for experiment in self.plan.experiments)}
        for section in self.manifest.experiments:
            if section.is_users and section.runs and section.name not in known:
                self._withdraw(section.name)

    def write_the_page(self) -> None:
        with progress.doing("Writing the page"):
            self.manifest.save(self.plan.profile)
            self.failures += assembly.write_page(self.manifest, self.plan.profile, self._hints())

    def _hints(self) -> list[str]:
        """How to get what the page lacks of the papers."""
        sections = self.manifest.sections
        if PAPERS in sections:
            lacks_some = self.plan.names_experiments and not built_in_names() <= sections.keys()
            return [_THE_REST.format("other tables")] if lacks_some else []
        has_built_in = any(not section.is_users for section in sections.values())
        return [_THE_REST.format("verdicts and their other tables")] if has_built_in else []

    def print_summary(self) -> None:
        is_overview, papers = len(self.shown) > MOST_PRINTED, self.manifest.sections.get(PAPERS)
        for section in self.shown.values():
            if not is_overview or (section.is_users and (section.claims or section.verdicts)):
                print(*terminal.lines(section, self.plan.out), sep="\n")
            else:
                print(f"Wrote {section.name}", file=sys.stderr)
                for warning in section.warnings:
                    print(f"{section.name}: {warning}", file=sys.stderr)
        for line in (*(assembly.overview(papers) if is_overview and papers else ()), *self._hints()):
            print(terminal.wrapped(line))
        print(f"Report: {self.plan.out / 'results' / 'report.html'}")
        if self.failures:
            print(f"\n{len(self.failures)} failed:", *self.failures, sep="\n  ", file=sys.stderr)
