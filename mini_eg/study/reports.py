"""Write a command's reports as their runs come in, and then the page and the terminal's summary."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from tqdm import tqdm

from mini_eg.harness import progress, tuning
from mini_eg.harness.execution.failures import describe_error
from mini_eg.harness.plan.model import Experiment
from mini_eg.harness.user_code import is_built_in
from mini_eg.report import terminal
from mini_eg.report.page import sections
from mini_eg.report.painting import Painter
from mini_eg.study import clashes
from mini_eg.study.page_writer import PageWriter
from mini_eg.study.painters import painters
from mini_eg.study.reporter import Draft, Reporter, has_no_config

# With more experiments than these, the terminal gets no tables.
MOST_PRINTED = 3
# For fewer experiments than these, starting other processes to paint takes longer than it saves.
FEWEST_FOR_PAINTERS = 4


class Reports:
    """One report's failure does not stop the others, or the runs. `failures` has a line for each of both."""

    def __init__(self, reporter: Reporter, is_computing: bool) -> None:
        self._is_computing = is_computing
        self.reporter, self.plan = reporter, reporter.plan
        if is_computing:
            clashes.refuse(self.plan)
        self._page = PageWriter(self.plan, reporter.store, reporter.afresh)
        self.sections: dict[str, sections.Section] = {}
        self.failures: list[str] = []
        self._papers_left = {e.name for e in self.plan.experiments if e.is_from_a_paper}
        self._has_withdrawn = False
        self._thread = ThreadPoolExecutor(1)
        self._pending: list[Future[None]] = []

    def begin(self, name: str) -> None:
        """Our reports are drawn on a thread, so that the workers get their next jobs meanwhile."""
        experiment = next(each for each in self.plan.experiments if each.name == name)
        if is_built_in(experiment.report):
            self._pending.append(self._thread.submit(self.write, experiment))
        else:
            # A user's may call pyplot, which on some systems works only on the main thread.
            self.wait()
            self.draw(experiment)

    def wait(self) -> None:
        with progress.doing("Drawing the tables and figures"):
            while self._pending:
                self._pending.pop(0).result()

    def draw(self, experiment: Experiment) -> None:
        with progress.doing(f"Drawing {experiment.name}"):
            self.write(experiment)

    def draw_all(self, experiments: Sequence[Experiment]) -> None:
        """Where our own experiments are many, other processes paint their figures."""
        ours = [each for each in experiments if each.is_built_in and is_built_in(each.report)]
        if len(ours) >= FEWEST_FOR_PAINTERS:
            self._draw_with_painters(ours)
            experiments = [each for each in experiments if each not in ours]
        for experiment in experiments:
            self.draw(experiment)
        self._withdraw_what_is_gone()
        # With nothing to report, the command ends before it gets to the page.
        if self._has_withdrawn and not (self.sections or self.failures):
            self._page.write()

    def _withdraw_what_is_gone(self) -> None:
        """The reports of a user's experiments that have neither a config nor runs any more."""
        if not self.plan.names_experiments:
            stored = self.reporter.store.read()["experiment"].str.removesuffix(tuning.SUFFIX)
            known = {*stored, *(experiment.name for experiment in self.plan.experiments)}
            for name, section in sections.kept(self.plan.out).items():
                if section.get("is_own") and section["runs"] and name not in known:
                    self._withdraw(name)

    def _withdraw(self, name: str) -> None:
        """A report that a fresh folder would not have must not pass for a current one.

        An override that selects none of its runs, or too few for it, does not put it out of date.
        """
        if not self.plan.narrows_grid:
            self._has_withdrawn |= sections.path_of(name, self.plan.out).exists()
            self.failures += sections.withdraw(name, self.plan.out).values()

    def _draw_with_painters(self, experiments: list[Experiment]) -> None:
        with painters(self.plan.executor.workers) as painter:
            drafts = {}
            with progress.doing(f"Drawing {len(experiments)} experiments"):
                for experiment in experiments:
                    with self._noting_a_failure(experiment):
                        drafts[experiment.name] = self.reporter.draft(experiment, painter)
            if any(drafts.values()):
                self._judge_meanwhile(painter)
            for experiment in experiments:
                with progress.doing(f"Painting {experiment.name}"), self._noting_a_failure(experiment):
                    self._complete(experiment, drafts.get(experiment.name))

    def _judge_meanwhile(self, painter: Painter) -> None:
        """Not by a user's scorecard, whose figures may not be fit to send to another process."""
        if self.plan.judges_papers and is_built_in(self.plan.scorecard):
            # If this fails, the drafts are still completed. The page then tries again, and raises.
            with progress.doing("Judging the papers, and painting the figures"), suppress(Exception):
                self._page.judge_the_papers(painter)

    def cancel(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    def write(self, experiment: Experiment) -> None:
        with self._noting_a_failure(experiment):
            if section := self.reporter.fresh(experiment):
                self._add(experiment, section)
            else:
                self._complete(experiment, self.reporter.draft(experiment))

    @contextmanager
    def _noting_a_failure(self, experiment: Experiment) -> Iterator[None]:
        try:
            yield
        except OSError:
            raise
        except Exception as error:
            self.failures.append(f"The report of {experiment.name}: {describe_error(error)}")
            self._withdraw(experiment.name)

    def _complete(self, experiment: Experiment, draft: Draft | None) -> None:
        if draft and has_no_config(experiment):
            # Its name can no longer be changed, so a clash with another's files is no failure.
            for reason in self.reporter.complete(experiment, draft):
                _say(f"Note: {reason}")
        elif draft:
            self.failures += self.reporter.complete(experiment, draft)
        else:
            self._withdraw(experiment.name)
        self._add(experiment, draft.section if draft else None)

    def _add(self, experiment: Experiment, section: sections.Section | None) -> None:
        if section:
            self.sections[experiment.name] = section
            if len(self.plan.experiments) > MOST_PRINTED:
                self._say_written(experiment.name)
        self._papers_left.discard(experiment.name)

    def _say_written(self, name: str) -> None:
        """Whoever came for the papers alone learns that they need not wait for the other runs."""
        _say(f"Wrote {name}")
        is_more_to_come = self._is_computing and len(self.sections) < len(self.plan.experiments)
        if is_more_to_come and self._papers_left == {name}:
            _say(f"The papers' tables and figures are done, in {self.plan.out / 'results'}.")

    def finish(self) -> None:
        """Write the page, and print what the command asked for."""
        with progress.doing("Judging, and writing the page"):
            overview, hints = self._page.write()
        self.failures += self._page.failures
        self._print(overview, hints)

    def _print(self, overview: list[str], hints: list[str]) -> None:
        is_overview = len(self.sections) > MOST_PRINTED
        for section in self.sections.values():
            if not is_overview or (section["is_own"] and (section["claims"] or section["verdict_lines"])):
                print(*terminal.lines(section, self.plan.out), sep="\n")
            else:
                for warning in section["alerts"]:
                    print(f"{section['name']}: {warning}", file=sys.stderr)
        for line in overview + hints if is_overview else hints:
            print(terminal.wrapped(line))
        print(f"Report: {self.plan.out / 'results' / 'report.html'}")
        if self.failures:
            print(f"\n{len(self.failures)} failed:", *self.failures, sep="\n  ", file=sys.stderr)


def _say(line: str) -> None:
    tqdm.write(line, file=sys.stderr)
