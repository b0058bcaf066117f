"""The page: each experiment's latest section, and the papers' verdicts on all the stored runs."""

import json
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import TypedDict, TypeVar, cast

from mini_eg.frames import sampling
from mini_eg.frames.runs import Runs
from mini_eg.harness import reference, targets
from mini_eg.harness.cell import settings_hash
from mini_eg.harness.files import write_atomically
from mini_eg.harness.plan.build import built_in_names, standard_experiments
from mini_eg.harness.plan.model import SMOKE, Plan
from mini_eg.harness.store import Store
from mini_eg.report import origin, page, repeatability
from mini_eg.report.items import Claim, Comparison
from mini_eg.report.output import PAPERS, Output
from mini_eg.report.page import sections
from mini_eg.report.page.sections import Section
from mini_eg.report.painting import Painter, paint
from mini_eg.report.writer import Block, render, wait_for_pictures
from mini_eg.study import states
from mini_eg.study.reporter import section_of, trials_by_settings
from mini_eg.verdicts.statistics.equivalence import MIN_TRIALS

_THE_REST = "For the papers' verdicts and their other tables, run “mini-eg report” in this folder."


class _Page(TypedDict):
    """What is kept of the last page, so that a command that changes nothing can still say the same."""

    lines: list[str]
    hints: list[str]
    files: list[str]
    left: list[str]


class _Papers(TypedDict):
    """The verdicts on the papers. For each experiment, `cells` and `digests` say which runs they rest on."""

    verdicts: list[Block]
    remarks: list[str]
    files: list[str]
    left: list[str]
    cells: dict[str, dict[str, int]]
    digests: dict[str, str]


_Record = TypeVar("_Record", _Page, _Papers)


class PageWriter:
    """What has not changed is not judged or written again, unless `afresh`.

    `failures` has a line for each file that could not be written.
    """

    def __init__(self, plan: Plan, store: Store, afresh: bool = True) -> None:
        self.plan, self.store, self.afresh = plan, store, afresh
        self.is_full_size = plan.profile != SMOKE
        self._papers: _Papers | None = None
        self.failures: list[str] = []

    def write(self) -> tuple[list[str], list[str]]:
        """Returns what an overview should say of the papers, and the hints that any command should give."""
        out, folder = self.plan.out, sections.folder(self.plan.out)
        kept_files = [f"results/.sections/{path.name}" for path in folder.glob("[!.]*.json")]
        state = settings_hash([self._papers_state, self.plan.judges_papers, sections.stamps(kept_files, out)])
        said = self._recalled("page", state, self._assemble)
        self.failures = said["left"]
        return said["lines"], said["hints"]

    def _recalled(self, name: str, state: str, make: Callable[[], _Record]) -> _Record:
        """What `make` returned when the state was last this. It lists the `files` that it wrote.

        If it `left` any as they were, it is called again next time.
        """
        path = sections.folder(self.plan.out) / f".{name}.json"
        kept = sections.read(path)
        if kept and not self.afresh and sections.is_fresh(kept, state, self.plan.out):
            return cast(_Record, kept)
        record = make()
        stamps = sections.stamps(record["files"], self.plan.out)
        made_from = None if record["left"] else state
        write_atomically(path, json.dumps({**record, "made_from": made_from, "stamps": stamps}))
        return record

    def judge_the_papers(self, painter: Painter = paint) -> _Papers:
        """Only once. `write` does it too, if the page is to show them."""
        if self._papers is None:
            self._papers = self._recalled("papers", self._papers_state, partial(self._judge, painter))
        return self._papers

    @cached_property
    def _papers_state(self) -> str:
        rows = states.possible_evidence(self.store.read())
        return states.digest(rows, self.plan.profile, self.plan.scorecard)

    def _assemble(self) -> _Page:
        out, kept = self.plan.out, sections.kept(self.plan.out)
        own = {name for name, section in kept.items() if section.get("is_own")}
        has_built_in = bool(((kept.keys() | sections.on_the_page(out)) - own) & built_in_names())
        # A page that has the papers keeps them, whatever was asked for.
        shows_papers = has_built_in and (self.plan.judges_papers or sections.may_hold_the_papers(out))
        if not shows_papers:
            remarks = [_THE_REST] if has_built_in else []
            _, files, left = page.write_page(out, [*kept.values()], [], self.plan.profile, remarks)
            return {"lines": [], "hints": remarks, "files": files, "left": [*left.values()]}
        papers = self.judge_the_papers()
        shown = {
            name: section for name, section in kept.items() if name in own or name not in papers["cells"]
        }
        for name in papers["cells"]:
            if name not in own and (section := self._built_in_section(name, papers, kept.get(name))):
                shown[name] = section
        ordered = sorted(shown.values(), key=lambda section: (section["position"], section["name"]))
        lines, files, left = page.write_page(
            out, ordered, papers["verdicts"], self.plan.profile, papers["remarks"]
        )
        reasons = [*left.values(), *papers["left"]]
        return {"lines": lines, "hints": [], "files": files + papers["files"], "left": reasons}

    def _judge(self, painter: Painter) -> _Papers:
        judge = targets.resolve(self.plan.scorecard)
        output = Output()
        verdicts = render(lambda: judge(self._evidence, self.is_full_size), "", output, painter=painter)
        samples = [sample for runs in self._evidence.values() for sample in runs.samples]
        counts = repeatability.Counts.of(samples)
        remarks = [origin.outdated_reference(samples), counts.sentences()]
        if counts.differing and self.is_full_size:
            shipped = sampling.evidence(reference.rows().iloc[:0], fill=True)
            theirs = [item for item in judge(shipped, True) if isinstance(item, Claim | Comparison)]
            remarks.insert(1, repeatability.moved_verdicts(page.judged_in(verdicts), theirs))
        wait_for_pictures(verdicts)
        left = output.write(PAPERS, self.plan.out)
        return {
            "verdicts": verdicts,
            "remarks": [remark for remark in remarks if remark],
            "files": [file for file in output.files if file not in left],
            "left": [*left.values()],
            "cells": {name: trials_by_settings(runs) for name, runs in self._evidence.items()},
            "digests": {
                name: repr([[s.is_reference, s.trials, s.mean("itr"), s.mean("tcpu")] for s in runs.samples])
                for name, runs in self._evidence.items()
            },
        }

    @cached_property
    def _evidence(self) -> Mapping[str, Runs]:
        return sampling.evidence(self.store.read(), fill=self.is_full_size)

    def _built_in_section(self, name: str, papers: _Papers, latest: Section | None) -> Section | None:
        """What was last reported of this experiment, and all its cells if that left some out."""
        if latest and latest.get("reference") != reference.stamp():
            latest = None
        if latest and (not self.is_full_size or _covers(latest, papers["cells"][name])):
            return latest
        if (whole := self._with_all_cells(name, papers)) is None:
            return latest
        return whole if latest is None else latest | {"whole": whole}

    def _with_all_cells(self, name: str, papers: _Papers) -> Section | None:
        """The section of all the runs that the verdicts rest on. None if there are none."""
        state = settings_hash([reference.stamp(), states.package_stamp(), papers["digests"][name]])
        if (kept := sections.kept_whole(name, self.plan.out)) and kept["state"] == state:
            return kept
        experiment = standard_experiments()[name]
        if not (papers["cells"][name] or (experiment.runless and self.is_full_size)):
            return None
        whole: Section = section_of(experiment, self._evidence[name], out=None) | {"state": state}
        wait_for_pictures(whole["shown"])
        sections.keep_whole(whole, self.plan.out)
        return whole


def _covers(section: Section, cells: dict[str, int]) -> bool:
    """Whether it shows each of these cells, with all its trials or with enough for a verdict."""
    return all(section["cells"].get(cell, 0) >= min(trials, MIN_TRIALS) for cell, trials in cells.items())
