"""`mini-eg reproduce`, `run` and `report`."""

import sys
from collections.abc import Callable

from tqdm import tqdm

from mini_eg.errors import InputError
from mini_eg.harness import reference
from mini_eg.harness.cell import Cell, Job
from mini_eg.harness.execution.reuse import Stored
from mini_eg.harness.execution.runner import Runner
from mini_eg.harness.execution.stand_ins import with_stand_ins
from mini_eg.harness.execution.worker import describe_error
from mini_eg.harness.plan.arguments import quoted
from mini_eg.harness.plan.build import plans
from mini_eg.harness.plan.model import SMOKE, Plan
from mini_eg.harness.store import Store
from mini_eg.report.page import sections


def main(command: str, arguments: list[str]) -> int:
    exit_code = 0
    for plan in plans(command, arguments):
        store = Store(plan.out)
        if command == "report" and not plan.names_profile and set(store.read()["profile"]) == {SMOKE}:
            plan = plans(command, [*arguments, "profile=smoke", f"out={quoted(str(plan.out))}"])[0]
        if plan.dry_run:
            _list_jobs(plan, store)
            continue
        if plan.profile == SMOKE and sections.holds_full_size_results(plan.out):
            raise InputError(
                f"profile=smoke would overwrite the full-size results in {plan.out}. Choose another out."
            )
        failures = _report(plan, store) if command == "report" else _run(plan, store)
        print(f"Report: {plan.out / 'results' / 'report.html'}")
        if failures:
            print(f"\n{len(failures)} failed:", *failures, sep="\n  ", file=sys.stderr)
            exit_code = 1
    return exit_code


def _borrowed(plan: Plan, stored: Stored) -> set[Cell]:
    """The cells that the reference holds and the store lacks, if the Plan takes those as they are."""
    cells = filter(reference.covers, plan.cells()) if plan.borrows_reference else ()
    return {cell for cell in cells if not any(Job(cell, seed) in stored for seed in cell.seeds)}


def _list_jobs(plan: Plan, store: Store) -> None:
    stored = Stored(store.read())
    plan = with_stand_ins(plan, stored, download=False)
    borrowed, total, missing = _borrowed(plan, stored), 0, 0
    for job in plan.with_cells(dict.fromkeys(borrowed)).jobs():
        is_stored = not plan.force and (job in stored or stored.shared(job) is not None)
        total, missing = total + 1, missing + (not is_stored)
        print("stored " if is_stored else "missing", job)
    print(f"{total} jobs: {total - missing} stored, {missing} to run.{_about(borrowed)}")


def _about(borrowed: set[Cell]) -> str:
    count = sum(len(cell.seeds) for cell in borrowed)
    return (
        f" {count} more come from the reference, with no times; reference=false runs them here."
        if count
        else ""
    )


def _run(plan: Plan, store: Store) -> list[str]:
    with store.locked():
        stored = Stored(store.read(tidy=True))
        plan = with_stand_ins(plan, stored)
        borrowed = _borrowed(plan, stored)
        reports = _Reports(plan, store, True, borrowed.__contains__)
        to_run = reference.with_costs(plan.with_cells(dict.fromkeys(borrowed)))
        runner = Runner(to_run, stored, store, reports.write)
        try:
            runner.run()
        finally:
            rows = store.read(tidy=True)
        total = sum(len(cell.seeds) for cell in to_run.cells())
        shared = f", {runner.shared} shared between experiments" if runner.shared else ""
        counts = f"{runner.computed} computed, {total - len(runner.missing)} already stored{shared}"
        print(*runner.skips(rows), f"{total} runs: {counts}.{_about(borrowed)}", sep="\n")
        return runner.failures(rows) + reports.finish()


def _report(plan: Plan, store: Store) -> list[str]:
    rows = store.read()
    if plan.narrows_grid and rows["stand_in"].any():
        plan = with_stand_ins(plan, Stored(rows), download=False)
    built_in = {experiment.name for experiment in plan.experiments if experiment.is_built_in}
    # A folder that holds only a user's own experiments is not filled with the papers' tables unasked.
    seen = set(rows["experiment"]) | sections.on_the_page(plan.out)
    with_papers = plan.names_experiments or rows.empty or bool(built_in & seen)
    reports = _Reports(plan, store, plan.narrows_grid, lambda _: True)
    written = [reports.write(e.name) for e in plan.experiments if with_papers or not e.is_built_in]
    if not any(written):
        raise InputError(f"{store.folder} holds no runs to report. Try `mini-eg reproduce` first.")
    return reports.finish()


class _Reports:
    """One report's failure does not stop the others, or the runs."""

    def __init__(
        self, plan: Plan, store: Store, planned_only: bool, may_borrow: Callable[[Cell], bool]
    ) -> None:
        # Imported here so that a typo is reported before matplotlib loads.
        from mini_eg.report.reporter import Reporter

        self.reporter = Reporter(plan, store, planned_only, may_borrow)
        self.experiments = {experiment.name: experiment for experiment in plan.experiments}
        self.failures: list[str] = []

    def write(self, name: str) -> bool:
        try:
            if is_written := self.reporter.write_experiment(self.experiments[name]):
                tqdm.write(f"Wrote {name}", file=sys.stderr)
            return is_written
        except OSError:
            raise
        except Exception as error:
            self.failures.append(f"The report of {name}: {describe_error(error)}")
            return True

    def finish(self) -> list[str]:
        for line in self.reporter.write_page():
            print(line)
        return self.failures
