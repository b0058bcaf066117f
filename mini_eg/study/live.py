"""`mini_eg.compare`: a study of objects that are already in memory. Nothing is stored."""

import dataclasses
import pickle
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mini_eg import checks
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.frames import sampling
from mini_eg.frames.runs import Runs
from mini_eg.harness import starts, surroundings, tuning
from mini_eg.harness.cell import Cell, ConfiguredTarget
from mini_eg.harness.execution import rehearsal
from mini_eg.harness.execution.makers import Objects, builds_instances
from mini_eg.harness.execution.reuse import Stored
from mini_eg.harness.execution.run_row import RunRow
from mini_eg.harness.execution.runner import Runner
from mini_eg.harness.label import Label
from mini_eg.harness.plan import settings
from mini_eg.harness.plan.model import PUBLISHED_TRIALS, Executor, Experiment, Plan
from mini_eg.harness.plan.paper import paper_of
from mini_eg.harness.store import RESERVED, MemoryStore
from mini_eg.methods import create
from mini_eg.metrics import BUILT_IN, Metric, by_name
from mini_eg.study import nudges
from mini_eg.study.entrants import Entrant, entrants_of
from mini_eg.study.results import Study
from mini_eg.verdicts import preflight
from mini_eg.verdicts.claims.kind import Grid

NAME = "compare"
# So many runs that raised are named at once. `Study.failures` has them all.
MOST_PRINTED = 5


def compare(
    problems: Any,
    methods: Any,
    trials: int = 5,
    x0: Any = None,
    metrics: Any = None,
    max_nfev: float | None = None,
    *,
    tol: float = 1e-8,
    max_iter: int = 100_000,
    time_limit: float | None = None,
    seed: int = 0,
    tune: Mapping[Any, Mapping[str, Sequence[Any]]] | None = None,
    rank_by: str | Sequence[str] = (),
    keep_x: bool = False,
    project_start: bool = False,
    workers: int | None = None,
    published: Any = None,
    published_trials: int = PUBLISHED_TRIALS,
    claims: Sequence[Mapping[str, Any]] = (),
) -> Study:
    """Run each method on each problem, and measure them as the harness does.

    Args:
        problems: {name: problem}. A function with an argument `seed` builds a new instance for each trial.
        methods: Names, `Method` classes or instances, in a list or as {label: method}.
        trials: How many seeds, from `seed`. A seed fixes the instance, the start and a method's draws.
        x0: The start, or {problem's name: start}. A name such as "normal" draws one for each trial. By
            default it is the problem's attribute `start`, or else the point of the set nearest to zero.
        project_start: Project the start onto the set. Otherwise every method gets it as it is.
        metrics: As for `solve`, or as `Metric`s. A built-in one is left out where a problem cannot give it.
        tune: {method: {option: values}}. The best setting is chosen on other seeds.
        rank_by: The metrics by whose best last value unsolved runs are ranked. The residual by default.
        keep_x: Put each run's last point into the column `x` of `Study.runs`.
        workers: So many runs take place at once; one by default.
        published: A paper's table, as the path of a CSV file or as a DataFrame. Its means are over
            `published_trials` runs. The column `case` holds a problem's name. See `Study.published`.
        claims: What a paper says, each as {"says": ..., "leader": ..., "rivals": [...], "measure": ...}.
            See `Study.claims`.

    `tol`, `max_iter`, `max_nfev` and `time_limit` end a run, as in `solve`. Each run has a process of its
    own, with copies of your objects. A run that raises has failed: see `Study.failures`. If a method raises
    in every run, so does `compare`, and the error's attribute `study` has the other runs.

    Example:
        >>> from mini_eg import compare, problems
        >>> study = compare({"market": problems.cournot()}, ["fbf", "agraal"], trials=2, x0="ones")
        >>> study.runs["status"].tolist()
        ['converged', 'converged', 'converged', 'converged']
    """
    measured, named = by_name(metrics), _problems_by_name(problems)
    entrants = entrants_of(methods, tune or {})
    limits = {"tol": tol, "max_iter": max_iter, "max_nfev": max_nfev, "time_limit": time_limit}
    run = limits | {"trials": trials, "seed": seed, "keep_x": keep_x, "project_start": project_start}
    fields = settings.of_run(run) | _metric_settings(measured, rank_by)
    cells = {_cell(case, named, entrant, x0, fields): entrant for case in named for entrant in entrants}
    labels = {entrant.part.name: entrant.label for entrant in entrants}
    given = {"published": published, "published_trials": published_trials, "claims": claims}
    paper = dataclasses.replace(paper_of(given, Path.cwd()), labels=labels)
    preflight.check(NAME, paper, {NAME: Grid([*cells], labels)})
    experiment = Experiment(NAME, NAME, labels=labels, cells=tuple(cells), paper=paper)
    plan = Plan(
        "", (experiment,), Executor("local", 1 if workers is None else checks.count("workers", workers))
    )
    surroundings.begin(Path.cwd())
    store = MemoryStore()
    objects = _objects(named, cells, measured)
    runner = Runner(plan, Stored(store.read()), store, objects=objects)

    def shown() -> Runs:
        return sampling.shown(
            experiment, store.read(), planned_only=True, may_borrow=lambda _: False, fill=False
        )

    runner.run()
    nudges.run_where_needed(experiment, shown, runner)
    if objects.libraries_sent:
        rehearsal.check(objects, runner.cells, store.rows)
    rows, runs = store.read(), shown()
    study = Study([runs], runner.failures(rows))
    _raise_what_always_fails(store.rows, study)
    _require_metrics(measured, runs)
    errors = runner.failures(rows, statuses=["error"])
    for warning in (*errors[:MOST_PRINTED], *study.warnings):
        print(warning, file=sys.stderr)
    return study


def _objects(problems: dict[str, Any], cells: dict[Cell, Entrant], metrics: dict[str, Metric]) -> Objects:
    entrants = {
        (each.method.name, each.variant): entrant
        for cell, entrant in cells.items()
        for each in (cell, *tuning.candidates(cell))
    }
    methods = {key: entrant.method for key, entrant in entrants.items()}
    return Objects(problems, methods, {key: [*entrant.grid] for key, entrant in entrants.items()}, metrics)


def _raise_what_always_fails(rows: list[RunRow], study: Study) -> None:
    if not (tried := [row for row in rows if row["status"] != "skipped"]):
        raise IncompatibleMethod(rows[0]["message"])
    sound = {(row["method"], row["variant"]) for row in tried if row["status"] != "error"}
    for row in tried:
        if row["experiment"] == NAME and (row["method"], row["variant"]) not in sound:
            error: Any = (
                pickle.loads(row["exception"]) if "exception" in row else RuntimeError(row["message"])
            )
            error.study = study
            raise error


def _metric_settings(measured: dict[str, Metric], rank_by: str | Sequence[str]) -> dict[str, tuple[str, ...]]:
    if taken := [name for name in measured if name in RESERVED or "." in name]:
        raise InputError(f"A metric needs a name of its own, with no dot in it, and not {taken[0]!r}.")
    ranking = [rank_by] if isinstance(rank_by, str) else rank_by
    maximised = tuple(name for name, metric in measured.items() if metric.higher_is_better)
    return {
        "metrics": tuple(measured),
        "maximised": maximised,
        "minus_best": tuple(name for name, metric in measured.items() if metric.minus_best),
        "rank_by": tuning.checked_ranking(ranking, measured, maximised),
    }


def _require_metrics(measured: dict[str, Metric], runs: Runs) -> None:
    """Some problems may lack a built-in metric, but not all of them."""
    for name, metric in measured.items():
        if isinstance(metric.function, str) and name not in runs.metrics:
            raise InputError(f"The metric {name} needs {BUILT_IN[name]}.")


def _problems_by_name(problems: Any) -> dict[str, Any]:
    if not isinstance(problems, Mapping):
        listed = problems if isinstance(problems, list | tuple) else [problems]
        problems = {f"problem {i}" if len(listed) > 1 else "problem": p for i, p in enumerate(listed, 1)}
    if not problems or not all(map(callable, problems.values())):
        raise InputError("Give the problems as {name: problem}, with at least one.")
    return {str(name): problem for name, problem in problems.items()}


def _cell(case: str, problems: dict[str, Any], entrant: Entrant, x0: Any, fields: dict[str, Any]) -> Cell:
    for name in x0 if isinstance(x0, Mapping) else ():
        checks.one_of("problem in x0", name, problems)
    start = x0.get(case) if isinstance(x0, Mapping) else x0
    if isinstance(start, str):
        checks.one_of("start", start, starts.NAMES)
    elif start is not None:
        start = checks.real_array("The start x0", start).tolist()
    cell = Cell(
        experiment=NAME,
        case_label=Label.written(case),
        problem=ConfiguredTarget(case, f"{NAME}.problem", {}),
        dataset=None,
        start=start,
        instance_per_trial=builds_instances(problems[case]),
        method=entrant.part,
        variant_label=entrant.variant,
        is_isolated=True,
        grid=entrant.grid,
        at_limits=tuning.at_limits(entrant.grid, lambda name, value: create(entrant.method, {name: value})),
        **fields,
    )
    tuning.check_seeds(cell)
    return cell
