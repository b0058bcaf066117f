"""`mini_eg.compare`: a study of objects that are already in memory."""

import dataclasses
import pickle
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mini_eg import checks
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.frames import sampling
from mini_eg.frames.runs import Runs
from mini_eg.harness import stages, starts, surroundings, tuning
from mini_eg.harness.cell import Cell, ConfiguredTarget, settings_hash
from mini_eg.harness.execution import rehearsal
from mini_eg.harness.execution.makers import Objects, builds_instances
from mini_eg.harness.execution.reuse import Stored
from mini_eg.harness.execution.run_row import RunRow
from mini_eg.harness.execution.runner import Runner
from mini_eg.harness.label import Label
from mini_eg.harness.plan import settings
from mini_eg.harness.plan.model import PUBLISHED_TRIALS, Executor, Experiment, Plan
from mini_eg.harness.plan.paper import paper_of
from mini_eg.harness.store import COMPARE, RESERVED, MemoryStore
from mini_eg.methods import create
from mini_eg.metrics import BUILT_IN, Metric, by_name
from mini_eg.study import keeping, nudges
from mini_eg.study.entrants import Entrant, entrants_of
from mini_eg.study.results import Study
from mini_eg.termination.stop_rule import ON_RESIDUAL
from mini_eg.verdicts import preflight
from mini_eg.verdicts.claims.kind import Grid

NAME = "compare"
# So many runs that raised are named at once. `Study.failures` has them all.
MOST_PRINTED = 5


class _Case(NamedTuple):
    """`problem` is the problem's name, and `fields` are the other settings of the case's cells."""

    label: Label
    problem: str
    start: Any
    instance_per_trial: bool
    fields: dict[str, Any]


def compare(
    problems: Any,
    methods: Any,
    trials: int = 5,
    x0: Any = None,
    metrics: Any = None,
    max_nfev: float | None = None,
    *,
    start: Any = None,
    tol: float | Sequence[float] = 1e-8,
    stop: str = ON_RESIDUAL,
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
    out: str | Path | None = None,
    name: str = NAME,
) -> Study:
    """Run each method on each problem, and measure them as the harness does.

    Args:
        problems: {name: problem}. A function with an argument `seed` builds a new instance for each trial.
        methods: Names, `Method` classes or instances, in a list or as {label: method}.
        trials: How many seeds, from `seed`. A seed fixes the instance, the start and a method's draws.
        x0: The start, or {problem's name: start}. A name such as "normal" draws one for each trial. By
            default it is the problem's attribute `start`, or else the point of the set nearest to zero.
            A list of names runs each, and a list of numbers is one vector.
        start: In place of `x0`, as in a config: any list runs each entry, and [[1, 0.5]] is one vector.
        stop: What `tol` bounds: "residual", "step", "own" for the number that a method yields, or a metric.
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
        out: A folder in which to store the runs, for `mini-eg report` and `mini-eg bundle`. They are never
            reused, since their code is not recorded.
        name: The name of the study. In `out`, it replaces an earlier one of that name.

    `tol`, `max_iter`, `max_nfev` and `time_limit` end a run, as in `solve`. A list of tolerances runs each.
    Each run has a process of its own, with copies of your objects. A run that raises has failed: see
    `Study.failures`. If a method raises in every run, so does `compare`, and the error's attribute `study`
    has the other runs.

    Example:
        >>> from mini_eg import compare, problems
        >>> study = compare({"market": problems.cournot()}, ["fbf", "agraal"], trials=2, x0="ones")
        >>> study.runs["status"].tolist()
        ['converged', 'converged', 'converged', 'converged']
    """
    keeping.check_name(name)
    measured, named = by_name(metrics), _problems_by_name(problems)
    if isinstance(stop, str) and stop in BUILT_IN:
        measured.setdefault(stop, Metric(stop))
    entrants = entrants_of(methods, tune or {})
    tolerances = [*tol] if isinstance(tol, Sequence | np.ndarray) and np.ndim(tol) else tol
    limits = {"tol": tolerances, "max_iter": max_iter, "max_nfev": max_nfev, "time_limit": time_limit}
    run = limits | {"trials": trials, "seed": seed, "keep_x": keep_x, "project_start": project_start}
    of_metrics = _metric_settings(measured, rank_by, stop)
    cases = _cases(named, x0, start, run, of_metrics)
    cells = {_cell(name, case, entrant): entrant for case in cases for entrant in entrants}
    labels = {entrant.part.name: entrant.label for entrant in entrants}
    given = {"published": published, "published_trials": published_trials, "claims": claims}
    paper = dataclasses.replace(paper_of(given, Path.cwd()), labels=labels)
    preflight.check(name, paper, {name: Grid([*cells], labels)})
    folder = None if out is None else keeping.checked_folder(out, name)
    experiment = Experiment(name, name, labels=labels, cells=tuple(cells), paper=paper)
    executor = Executor("local", 1 if workers is None else checks.count("workers", workers))
    plan = Plan(COMPARE, (experiment,), executor)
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
    if folder:
        keeping.keep(folder, experiment, store.rows, runs)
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
        if not row["experiment"].endswith(stages.ENDINGS) and (row["method"], row["variant"]) not in sound:
            error: Any = (
                pickle.loads(row["exception"]) if "exception" in row else RuntimeError(row["message"])
            )
            error.study = study
            raise error


def _metric_settings(measured: dict[str, Metric], rank_by: str | Sequence[str], stop: Any) -> dict[str, Any]:
    if taken := [name for name in measured if name in RESERVED or "." in name]:
        raise InputError(f"A metric needs a name of its own, with no dot in it, and not {taken[0]!r}.")
    ranking = [rank_by] if isinstance(rank_by, str) else rank_by
    maximised = tuple(name for name, metric in measured.items() if metric.higher_is_better)
    minus_best = tuple(name for name, metric in measured.items() if metric.minus_best)
    return {
        "metrics": tuple(measured),
        "maximised": maximised,
        "minus_best": minus_best,
        "stop": settings.checked_stop(stop, measured, [*maximised, *minus_best]),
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


def _cases(
    problems: dict[str, Any], x0: Any, start: Any, run: dict[str, Any], of_metrics: dict[str, Any]
) -> list[_Case]:
    """One for each problem, tolerance and start. A value that is listed twice is run once."""
    cases = {}
    for name, problem in problems.items():
        for one_run, tolerance in settings.for_each_tolerance(run):
            fields = settings.of_run(one_run) | of_metrics
            for one_start, start_label in _starts_of(name, problems, x0, start):
                label = Label.written(name) + start_label + Label.of(tolerance)
                key = settings_hash([name, one_start, fields["tol"]])
                cases[key] = _Case(label, name, one_start, builds_instances(problem), fields)
    return [*cases.values()]


def _starts_of(name: str, problems: dict[str, Any], x0: Any, start: Any) -> list[tuple[Any, Label]]:
    """A problem's starts, each with what it adds to the label of its case."""
    if x0 is not None and start is not None:
        raise InputError("Give either x0 or start, and not both.")
    key, given = ("x0", x0) if start is None else ("start", start)
    if isinstance(given, Mapping):
        for problem in given:
            checks.one_of(f"problem in {key}", problem, problems)
        given = given.get(name)
    # In x0, a list of numbers is one vector.
    if not (isinstance(given, list | tuple) and (key == "start" or any(isinstance(s, str) for s in given))):
        return [(_as_in_a_config(key, given), Label())]
    listed = [_as_in_a_config(key, each) for each in settings.one_or_more(key, [*given])]
    return [(each, Label.of({"start": starts.in_a_label(each, listed)})) for each in listed]


def _as_in_a_config(key: str, start: Any) -> Any:
    if isinstance(start, str):
        starts.check(start)
        return start
    if start is None or type(start) is int:
        return start
    return checks.real_array("The start x0" if key == "x0" else "The start", start).tolist()


def _cell(experiment: str, case: _Case, entrant: Entrant) -> Cell:
    cell = Cell(
        experiment=experiment,
        case_label=case.label,
        problem=ConfiguredTarget(case.problem, f"{NAME}.problem", {}),
        dataset=None,
        start=case.start,
        instance_per_trial=case.instance_per_trial,
        method=entrant.part,
        variant_label=entrant.variant,
        is_isolated=True,
        grid=entrant.grid,
        at_limits=tuning.at_limits(entrant.grid, lambda name, value: create(entrant.method, {name: value})),
        **case.fields,
    )
    tuning.check_seeds(cell)
    return cell
