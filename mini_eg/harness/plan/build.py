"""Turn a command line into Plans."""

import shlex
from collections.abc import Mapping, Sequence
from contextlib import chdir
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness import surroundings
from mini_eg.harness.cell import Cell
from mini_eg.harness.machine import available_cores
from mini_eg.harness.plan import catalog, grid, labels, looks
from mini_eg.harness.plan.arguments import CommandLine
from mini_eg.harness.plan.compose import compose
from mini_eg.harness.plan.entries import Config, as_list, experiment_config, selected_experiments
from mini_eg.harness.plan.model import (
    ALL,
    GENERAL_REPORT,
    OWN_PART,
    OWN_POSITION,
    SMOKE,
    WIDE,
    Executor,
    Experiment,
    Looks,
    Plan,
)
from mini_eg.harness.plan.paper import paper_of

# These keys say where and how to run, and not what.
_CIRCUMSTANCES = ("out", "profile", "workers", "executor", "dry_run", "force", "reference")


def plans(command: str, arguments: Sequence[str]) -> list[Plan]:
    """The command's plans: one, unless a sweep varies where or how to run, and none if a flag only prints."""
    sweeps: dict[str, list[Config]] = {}
    composed = _composed(command, arguments)
    # A user's module may change the working folder when it is imported.
    with chdir("."):
        for config in composed:
            sweeps.setdefault(repr([config[key] for key in _CIRCUMSTANCES]), []).append(config)
        return [_plan(command, arguments, configs) for configs in sweeps.values()]


def _composed(command: str, arguments: Sequence[str]) -> list[Config]:
    configs = compose(f"mini-eg {command}", arguments)
    surroundings.begin(home=CommandLine.split(arguments).folders[-1].parent)
    return configs


@cache
def standard_experiments() -> Mapping[str, Experiment]:
    """The built-in experiments with no overrides, as the reference runs and the verdicts use them."""
    experiments = _experiments([catalog.reference_config()], catalog.discover())
    return {experiment.name: experiment for experiment in experiments}


def empty_plan(command: str, arguments: Sequence[str]) -> Plan:
    """A plan with no experiments, for a command that needs only the folder of the results."""
    CommandLine.split(arguments).require_only_a_place(command)
    return _with_experiments(command, arguments, _composed(command, arguments)[0], ())


def built_in_methods() -> dict[str, Config]:
    return {name: catalog.read_entry(path) for name, path in catalog.discover()["method"].items()}


def built_in_names() -> set[str]:
    return set(catalog.discover()["experiment"])


def _plan(command: str, arguments: Sequence[str], configs: list[Config]) -> Plan:
    config = configs[0]
    if command == "run" and not config["select"]:
        raise InputError("Name the experiment: mini-eg run experiment=NAME. `mini-eg list` shows them.")
    # A plain report takes from the stored runs what a file leaves to the command line.
    shows_the_store = command == "report" and not _narrows_grid(arguments)
    files = catalog.discover(CommandLine.split(arguments).folders)
    experiments = _experiments(configs, files, may_be_incomplete=shows_the_store)
    if _narrows_grid(arguments) or config["profile"]["name"] != catalog.standard_profile()["name"]:
        experiments = tuple(_with_seeds_as_written(config, experiment) for experiment in experiments)
    if not (shows_the_store or any(experiment.cells or experiment.runless for experiment in experiments)) or (
        config["methods"] and not any(experiment.cells for experiment in experiments)
    ):
        raise InputError("Nothing to run: none of these experiments has any of these methods.")
    return _with_experiments(command, arguments, config, experiments)


def _narrows_grid(arguments: Sequence[str]) -> bool:
    return bool(CommandLine.split(arguments).keys - {"experiment", "rivals", *_CIRCUMSTANCES})


def _with_seeds_as_written(config: Config, experiment: Experiment) -> Experiment:
    """Give each cell the seeds that the experiment's file has for it, so that overridden runs are marked.

    A plain report shows the runs that the command line has added, but not those that a file once had.
    """

    def described(cell: Cell) -> str:
        return repr([cell.settings, cell.grid, cell.time_limit, cell.targets])

    written = {described(cell): cell.seeds for cell in _as_written(config, experiment.name)}
    return experiment.with_cells(
        {cell: replace(cell, seeds_as_written=written.get(described(cell), ())) for cell in experiment.cells}
    )


def _with_experiments(
    command: str, arguments: Sequence[str], config: Config, experiments: tuple[Experiment, ...]
) -> Plan:
    keys = CommandLine.split(arguments).keys
    profile, force = str(config["profile"]["name"]), checks.flag("force", config["force"])
    adds_to_a_table = command == "run" and bool(config["add_methods"]) and profile != SMOKE
    # The reference's times are of another machine, and would leave a wide table's Tcpu and its profile empty.
    needs_times = any(experiment.looks.layout == WIDE for experiment in experiments)
    by_default = adds_to_a_table and not needs_times
    borrows = by_default if config["reference"] is None else checks.flag("reference", config["reference"])
    return Plan(
        typed=shlex.join(["mini-eg", command, *arguments]),
        experiments=experiments,
        scorecard=str(config["scorecard"]),
        profile=profile,
        out=Path(str(config["out"])).expanduser(),
        executor=_executor(config),
        dry_run=checks.flag("dry_run", config["dry_run"]),
        force=force,
        borrows_reference=borrows and not force,
        names_experiments=bool(config["select"]),
        names_profile="profile" in keys,
        narrows_grid=_narrows_grid(arguments),
        judges_papers=command == "reproduce" or not config["select"],
    )


def _executor(config: Config) -> Executor:
    options = config["executor"]
    for key in options:
        checks.one_of("key of executor", key, ("name", "address", "timeout"))
    return Executor(
        checks.one_of("executor", options.get("name"), ("local", "dask")),
        checks.count("workers", available_cores() if config["workers"] is None else config["workers"]),
        None if options.get("address") is None else str(options["address"]),
        checks.positive("executor.timeout", options.get("timeout", Executor.timeout)),
    )


def _experiments(
    configs: list[Config], files: catalog.Catalog, may_be_incomplete: bool = False
) -> tuple[Experiment, ...]:
    owners = {name: config for config in configs for name in selected_experiments(config)}
    cells = grid.expand(*configs, may_be_incomplete=may_be_incomplete)
    return tuple(_experiment(config, files, name, cells[name], ()) for name, config in owners.items())


def _as_configured(config: Config, name: str) -> list[Cell]:
    return grid.expand(catalog.without_overrides(config) | {"select": name})[name]


def _as_written(config: Config, name: str, profile: Config | None = None) -> list[Cell]:
    """The full-size cells of an experiment's file. An incomplete file has none."""
    if profile is None or profile["name"] == SMOKE:
        profile = catalog.standard_profile()
    try:
        return _as_configured(config | {"profile": profile} | config.get(catalog.AS_WRITTEN, {}), name)
    except InputError:
        return []


def _experiment(
    config: Config, files: catalog.Catalog, name: str, cells: list[Cell], readers: tuple[str, ...]
) -> Experiment:
    entry = experiment_config(config, name)
    if name in readers:
        raise InputError(f"The experiment {name} uses itself, by way of {' and '.join(readers)}.")
    method_labels = {method: labels.of_method(config, entry, method) for method in config["method"]}
    is_built_in = catalog.OWN not in entry
    paper = replace(
        paper_of(entry, catalog.home_of(files["experiment"][name])),
        labels=method_labels,
        has_fixed_settings=is_built_in,
        is_scaled_down=config["profile"]["name"] == SMOKE and (is_built_in or SMOKE in entry),
    )
    used = [*as_list(entry.get("uses")), *filter(None, [paper.fresh_instances])]
    uses = {
        other: _experiment(config, files, other, _as_configured(config, other), (*readers, name))
        for other in used
    }
    return Experiment(
        name=name,
        title=str(entry.get("title", name)),
        part=str(entry.get("part", OWN_PART)),
        position=checks.number("position", entry.get("position", OWN_POSITION)),
        report=str(entry.get("report", GENERAL_REPORT)),
        labels=method_labels,
        expected=tuple(as_list(entry.get("expected"))),
        uses=tuple(uses.values()),
        cells=tuple(cells),
        runless=grid.is_runless(entry),
        is_built_in=is_built_in,
        rivals=_methods(config, "rivals", config["rivals"] or entry.get("rivals"), ALL),
        focus=_methods(config, "focus", entry.get("focus")),
        looks=_looks(config, name, cells),
        paper=paper,
        cells_as_written=partial(_as_written, config, name, config["profile"]),
    )


def _looks(config: Config, name: str, cells: list[Cell]) -> Looks:
    entry = experiment_config(config, name)
    asked = Looks()
    if entry.keys() & set(looks.KEYS):
        # An override may take away a metric or an option that the file rightly names.
        known = [*cells, *_as_written(config, name)]
        metrics = {metric.rpartition(".")[2] for cell in known for metric in cell.metrics}
        asked = looks.looks_of(entry, metrics, looks.option_names(known))
    methods, problems = {cell.method.name for cell in cells}, {cell.problem.name for cell in cells}
    return replace(
        asked,
        metric_labels=labels.of_metrics(config, entry),
        tex=labels.mathematics(config, entry, methods, problems),
    )


def _methods(config: Config, key: str, names: Any, *others: str) -> tuple[str, ...]:
    return tuple(
        checks.one_of(f"method in {key}", name, [*config["method"], *others]) for name in as_list(names)
    )
