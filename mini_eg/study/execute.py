"""Carry out a Plan: compute what is missing, and write the reports. The command and `run` both call this."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mini_eg.errors import InputError
from mini_eg.harness import progress, reference, stages, tuning
from mini_eg.harness.cell import Cell, Job
from mini_eg.harness.execution.reuse import Stored, with_followers
from mini_eg.harness.execution.runner import Runner
from mini_eg.harness.execution.stand_ins import with_stand_ins
from mini_eg.harness.plan.model import SMOKE, Plan
from mini_eg.harness.store import Store
from mini_eg.harness.user_code import is_built_in
from mini_eg.report.manifest import Manifest
from mini_eg.study import clashes, nudges, recovery
from mini_eg.study.reports import Reports
from mini_eg.study.sections import OfExperiment
from mini_eg.verdicts import preflight


class Outcome(NamedTuple):
    """`failures` has a line for each run and each report that failed."""

    experiments: list[OfExperiment]
    failures: list[str]


def run(plan: Plan) -> Outcome:
    store = Store(plan.out)
    _check(plan, store)
    recovery.require_data(plan)
    with store.locked():
        with progress.doing("Finding the runs that are missing"):
            stored = Stored(store.read(tidy=True))
            plan = with_stand_ins(plan, stored)
            borrowed = _borrowed(plan, stored)
            to_run = plan.with_cells(dict.fromkeys(borrowed))
            if plan.force or not all(job in stored for job in to_run.jobs()):
                to_run = reference.with_costs(to_run)
        clashes.refuse(plan)
        places = {(cell.experiment, cell.place) for cell in borrowed}
        experiments = [
            OfExperiment(
                each,
                plan,
                store,
                planned_only=True,
                may_borrow=lambda cell: (cell.experiment, cell.place) in places,
            )
            for each in plan.experiments
        ]
        runner = Runner(to_run, stored, store)
        try:
            runner.run()
            for each in experiments:
                nudges.run_where_needed(each.experiment, each.runs, runner)
        finally:
            rows = store.read(tidy=True)
        print(*runner.skips(rows), " ".join([*_tally(runner), *_about(borrowed)]), sep="\n", flush=True)
        reports = Reports(plan, store, afresh=plan.force)
        reports.failures += runner.failures(rows)
        reports.write(experiments)
        reports.write_the_page()
        reports.print_summary()
    return Outcome(experiments, reports.failures)


def _tally(runner: Runner) -> Iterator[str]:
    total = sum(len(cell.seeds) for cell in runner.cells)
    counts = [f"{runner.computed} computed", f"{total - runner.missing} already stored"]
    if runner.shared:
        counts.append(f"{runner.shared} shared between experiments")
    yield f"{total} runs: {', '.join(counts)}."
    if tried := sum(len(cell.seeds) for cell in runner.cells if cell.experiment.endswith(stages.TUNING)):
        yield f"{tried} of them chose the tuned settings."
    if nudged := sum(len(cell.seeds) for cell in runner.cells if cell.is_nudged):
        yield f"{nudged} of them measured rounding, where a count misses the paper's."


def report(plan: Plan) -> Outcome:
    store = Store(plan.out)
    _check(plan, store)
    rows = store.read()
    plan = recovery.with_recorded_files(plan, rows)
    if plan.narrows_grid and rows["stand_in"].any():
        plan = with_stand_ins(plan, Stored(rows), download=False)
    plan = recovery.with_records(plan, store)
    reports = Reports(plan, store, afresh=True)
    had_a_page = bool(reports.manifest.sections)
    built_in = {experiment.name for experiment in plan.experiments if experiment.is_built_in}
    # A folder that holds only a user's own experiments is not filled with the papers' tables unasked.
    has_built_in = reports.has_the_papers or bool(
        built_in & {*rows["experiment"], *reports.manifest.sections}
    )
    with_papers = plan.names_experiments or rows.empty or has_built_in
    experiments = [
        OfExperiment(each, plan, store, plan.narrows_grid, may_borrow=lambda _: True)
        for each in plan.experiments
        if with_papers or not each.is_built_in
    ]
    reports.write(experiments)
    if not plan.names_experiments:
        reports.withdraw_what_is_gone()
    has_news = bool(reports.shown or reports.failures)
    if has_news or had_a_page:
        reports.write_the_page()
    if not has_news:
        recovery.require_data(plan)
        raise InputError(f"{store.folder} holds no runs to report. Try `mini-eg reproduce` first.")
    reports.print_summary()
    return Outcome(experiments, reports.failures)


def list_jobs(plan: Plan) -> None:
    _check_papers(plan)
    recovery.require_data(plan)
    stored = Stored(Store(plan.out).read())
    plan = with_stand_ins(plan, stored, download=False)
    borrowed = _borrowed(plan, stored)
    cells = list(reference.with_costs(plan.with_cells(dict.fromkeys(borrowed))).cells())
    winners = tuning.settled(cells, stored.rows)
    total, missing = 0, list[Job]()
    for cell in tuning.with_candidates(cells, winners):
        is_known = not cell.grid or cell in winners.values()
        for job in (Job(cell, seed) for seed in cell.seeds):
            is_stored = is_known and not plan.force and (job in stored or stored.shared(job) is not None)
            print("stored " if is_stored else "missing", job)
            total += 1
            if not is_stored:
                missing.append(job)
    tally = f"{total} jobs: {total - len(missing)} stored, {len(missing)} to run."
    print(tally, *_about(borrowed), *_estimate(plan, missing))


def _estimate(plan: Plan, jobs: list[Job]) -> Iterator[str]:
    """Only of built-in methods in built-in experiments, since nothing is known of the others' cost."""
    ours = {name for each in plan.experiments if each.is_built_in for name in stages.names_of(each.name)}
    known = [
        job
        for job in with_followers(jobs)
        if job.cell.experiment in ours and is_built_in(job.cell.method.target)
    ]
    if known and plan.profile != SMOKE:
        cost = progress.duration(math.fsum(job.cell.cost for job in known), "CPU")
        yield f"On the machine of the reference runs, the built-in ones would take about {cost}."


def _check(plan: Plan, store: Store) -> None:
    if plan.profile == SMOKE and _holds_full_size_results(plan, store):
        raise InputError(
            f"profile=smoke would overwrite the full-size results in {plan.out}. Choose another out."
        )
    _check_papers(plan)


def _holds_full_size_results(plan: Plan, store: Store) -> bool:
    if profile := Manifest(plan.out).profile:
        return profile != SMOKE
    # A clone has a page and no manifest, and so has a bundle.
    return (plan.out / "results" / "report.html").exists() and set(store.read()["profile"]) != {SMOKE}


def _check_papers(plan: Plan) -> None:
    with progress.doing("Checking the published tables and the claims"):
        for experiment in plan.experiments:
            preflight.check_experiment(experiment)


def _borrowed(plan: Plan, stored: Stored) -> set[Cell]:
    """The cells that the reference holds and the store lacks, if the Plan takes those as they are."""
    cells = filter(reference.covers, plan.cells()) if plan.borrows_reference else ()
    return {
        cell
        for cell in cells
        if not any(Job(c, seed) in stored for c in tuning.candidates(cell) or [cell] for seed in c.seeds)
    }


def _about(borrowed: set[Cell]) -> Iterator[str]:
    if count := sum(len(cell.seeds) for cell in borrowed):
        yield f"{count} more come from the reference, with no times; reference=false runs them here."
