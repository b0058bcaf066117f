"""`mini_eg.compare`: a study of objects that are already in memory. Nothing is stored."""

import dataclasses
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mini_eg import checks
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.harness import starts, tuning
from mini_eg.harness.cell import Cell, Part
from mini_eg.harness.plan.model import PUBLISHED_TRIALS, Paper
from mini_eg.harness.plan.paper import paper_of
from mini_eg.harness.store import RESERVED
from mini_eg.methods import create
from mini_eg.metrics import BUILT_IN, Metric, by_name
from mini_eg.report.runs import Runs
from mini_eg.report.selection import select
from mini_eg.study.entrants import Entrant, entrants_of
from mini_eg.study.live_bench import LiveBench, LiveCell, builds_instances
from mini_eg.study.results import Study
from mini_eg.verdicts import preflight

NAME = "compare"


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
        x0: The start, or {problem's name: start}. It is zero by default. A name such as "normal" draws one
            for each trial.
        metrics: As for `solve`, or as `Metric`s. A built-in one is left out where a problem cannot give it.
        tune: {method: {option: values}}. The best setting is chosen on other seeds.
        rank_by: The metrics by whose best last value unsolved runs are ranked. The residual by default.
        keep_x: Put each run's last point into the column `x` of `Study.runs`.
        workers: So many processes share the runs, and a run that is stuck past `time_limit` is killed. By
            default the runs take place in this process.
        published: A paper's table, as the path of a CSV file or as a DataFrame. Its means are over
            `published_trials` runs. The column `case` holds a problem's name. See `Study.published`.
        claims: What a paper says, each as {"says": ..., "leader": ..., "rivals": [...], "measure": ...}.
            See `Study.claims`.

    `tol`, `max_iter`, `max_nfev` and `time_limit` end a run, as in `solve`.

    Example:
        >>> from mini_eg import compare, problems
        >>> study = compare({"market": problems.cournot()}, ["fbf", "agraal"], trials=2, x0="ones")
        >>> study.runs["status"].tolist()
        ['converged', 'converged', 'converged', 'converged']
    """
    measured = by_name(metrics)
    first = checks.count("seed", seed, minimum=0)
    settings: dict[str, Any] = {
        "tol": checks.non_negative("tol", tol),
        "max_iter": checks.count("max_iter", max_iter, minimum=0),
        "max_nfev": checks.optional_positive("max_nfev", max_nfev),
        "time_limit": checks.optional_positive("time_limit", time_limit),
        "seeds": range(first, first + checks.count("trials", trials)),
        "tune_trials": min(trials, tuning.DEFAULT_TRIALS),
        **_metric_settings(measured, rank_by),
        "keep_x": checks.flag("keep_x", keep_x),
    }
    named = _problems_by_name(problems)
    entrants = entrants_of(methods, tune or {})
    by_cell = {_cell(case, named, entrant, x0, settings): entrant for case in named for entrant in entrants}
    cells = list(by_cell)
    labels = {entrant.part.name: entrant.label for entrant in entrants}
    workers = None if workers is None else checks.count("workers", workers)
    given = {"published": published, "published_trials": published_trials, "claims": claims}
    paper = dataclasses.replace(paper_of(given, Path.cwd()), labels=labels)
    preflight.check(NAME, paper, {NAME: (cells, labels)})
    runs = _run(LiveBench(named, by_cell, measured), cells, labels, paper, workers)
    _require_metrics(measured, runs)
    study = Study([runs])
    for warning in study.warnings:
        print(warning, file=sys.stderr)
    return study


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


def _run(
    bench: LiveBench, cells: list[Cell], labels: dict[str, str], paper: Paper, workers: int | None
) -> Runs:
    """Tune, and then run each cell with the setting that won."""
    tried = [candidate for cell in cells for candidate in tuning.candidates(cell)]
    tuning_rows = bench.rows(tried, workers)
    winners = tuning.settled(cells, tuning_rows)
    cells = [winners.get(cell, cell) for cell in cells]
    rows = bench.rows(cells, workers)
    if (rows["status"] == "skipped").all():
        raise IncompatibleMethod(rows["message"][0])
    return Runs(
        NAME,
        select(rows, cells, labels, planned_only=True),
        used={},
        reference_settings=set,
        planned_cells=len(cells),
        tuning=select(tuning_rows, tried, labels, planned_only=True),
        paper=paper,
        expected_cells=cells,
    )


def _problems_by_name(problems: Any) -> dict[str, Any]:
    if not isinstance(problems, Mapping):
        listed = problems if isinstance(problems, list | tuple) else [problems]
        problems = {f"problem {i}" if len(listed) > 1 else "problem": p for i, p in enumerate(listed, 1)}
    if not problems or not all(map(callable, problems.values())):
        raise InputError("Give the problems as {name: problem}, with at least one.")
    return {str(name): problem for name, problem in problems.items()}


def _cell(case: str, problems: dict[str, Any], entrant: Entrant, x0: Any, settings: dict[str, Any]) -> Cell:
    for name in x0 if isinstance(x0, Mapping) else ():
        checks.one_of("problem in x0", name, problems)
    start = x0.get(case) if isinstance(x0, Mapping) else x0
    if isinstance(start, str | None):
        start = checks.one_of("start", start or "zeros", starts.NAMES)
    else:
        start = checks.real_array("The start x0", start).tolist()
    cell = LiveCell(
        experiment=NAME,
        case=case,
        problem=Part(case, case, {}),
        dataset=None,
        start=start,
        instance_per_trial=builds_instances(problems[case]),
        method=entrant.part,
        variant=entrant.variant,
        trace=True,
        cost=1.0,
        grid=entrant.grid,
        at_limits=tuning.at_limits(entrant.grid, lambda name, value: create(entrant.method, {name: value})),
        **settings,
    )
    tuning.check_seeds(cell)
    return cell
