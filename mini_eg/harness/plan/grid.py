"""Expand a composed config into cells. Every name and option is checked here, before anything runs."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mini_eg import checks
from mini_eg.datasets import CATALOG
from mini_eg.errors import InputError, unknown_name
from mini_eg.harness import starts, targets, tuning
from mini_eg.harness.cell import Cell, ConfiguredTarget, constants_of
from mini_eg.harness.data import Dataset
from mini_eg.harness.label import Label
from mini_eg.harness.plan import entries, labels, paths, settings
from mini_eg.harness.plan.case_labels import told_apart
from mini_eg.harness.plan.catalog import OWN, note
from mini_eg.harness.plan.entries import (
    RUN_DEFAULTS,
    Config,
    as_list,
    experiment_config,
    mapping,
    selected_experiments,
)
from mini_eg.method import Method

MAX_JOBS = 2_000_000
MAX_CELLS = 100_000

# Keys of a method's or a problem's config that are not passed to its target.
METHOD_KEYS = ("_target_", "label", labels.TEX, OWN)
PROBLEM_KEYS = (*METHOD_KEYS, "start", "instance_per_trial", "task")
# Keys of a case that are not options of its problem.
CASE_KEYS = (*RUN_DEFAULTS, "problem", "dataset", "label", "methods", "method_options")
_LABELLED_IF_SWEPT = ("tol", "stop", "max_iter", "max_nfev")


class _Incomplete(InputError):
    """An experiment's file leaves its cases, its methods or its data to the command line."""


def expand(*sweep: Config, may_be_incomplete: bool = False) -> dict[str, list[Cell]]:
    """The cells of each selected experiment, over all the configs of a sweep.

    With `may_be_incomplete`, one that lacks its cases, its methods or its data has no cells.
    """
    swept = [key for key in _LABELLED_IF_SWEPT if any(c[key] != sweep[0][key] for c in sweep)]
    cases: dict[str, list[list[Cell]]] = {}
    size = _Size()
    for config in sweep:
        grid = _Grid(config, {key: config[key] for key in swept})
        for name in selected_experiments(config):
            cases.setdefault(name, [])
            try:
                for case in grid.cases(name):
                    cases[name].append(case)
                    for cell in case:
                        size.add(cell)
                        tuning.check_seeds(cell)
            except _Incomplete:
                if not may_be_incomplete:
                    raise
                cases[name] = []
        _refuse_idle_overrides(config, grid.option_names, cases)
    return {name: _isolated_alike(told_apart(found)) for name, found in cases.items()}


def _isolated_alike(cells: list[Cell]) -> list[Cell]:
    has_users_code = any(cell.users_targets for cell in cells)
    return [replace(cell, is_isolated=True) for cell in cells] if has_users_code else cells


def _refuse_idle_overrides(
    config: Config, option_names: set[str], cases: dict[str, list[list[Cell]]]
) -> None:
    if unused := [option for option in config["overrides"]["any"] if option not in option_names]:
        raise unknown_name("override", unused[0], [*config, "experiment", *option_names])
    methods = {cell.method.name for found in cases.values() for case in found for cell in case}
    for method in config["overrides"]["tune"]:
        if method not in methods:
            raise InputError(f"tune.{method} is given, but no experiment here runs that method.")


class _Size:
    """Counts a grid as it grows, so that one that is too large is refused before it fills the memory."""

    cells = jobs = 0

    def add(self, cell: Cell) -> None:
        tried = math.prod(map(len, cell.grid.values())) if cell.grid else 0
        self.cells += 1 + tried
        self.jobs += len(cell.seeds[: MAX_JOBS + 1]) + tried * cell.tune_trials
        if self.jobs > MAX_JOBS or self.cells > MAX_CELLS:
            raise InputError(
                f"The grid is too large: the limits are {MAX_JOBS:,} runs, and {MAX_CELLS:,} "
                "combinations of method and problem. Lower trials, or split it."
            )


def is_runless(experiment: Config) -> bool:
    """Whether the experiment has no runs of its own, and reports on a paper or on the runs that it `uses`."""
    has_a_subject = "report" in experiment or bool(experiment.get("claims") and experiment.get("uses"))
    return has_a_subject and not experiment.get("cases") and not experiment.get("methods")


def _combinations(options: Config) -> Iterator[Config]:
    """Every combination of the options, where a list stands for each of its values in turn."""
    choices = [value if isinstance(value, list) else [value] for value in options.values()]
    if math.prod(map(len, choices)) > MAX_CELLS:
        raise InputError(f"The lists in {', '.join(options)} give more than {MAX_CELLS:,} combinations.")
    for values in itertools.product(*choices):
        yield dict(zip(options, values, strict=True))


def _listed(options: Config) -> list[str]:
    return [key for key, value in options.items() if isinstance(value, list)]


def _parameters(entry: Config) -> list[str]:
    return targets.option_names(entry["_target_"])[2 if entry.get("task") else 0 :]


def _takes(entry: Config, key: str) -> bool:
    return key in _parameters(entry) or targets.takes_any(entry["_target_"])


def _fitting(stated: Config, experiment: Config, entry: Config) -> Config:
    """The stated options, less those of a built-in experiment that a user's replacement does not take."""
    if OWN in experiment or OWN not in entry:
        return stated
    return {key: value for key, value in stated.items() if key in PROBLEM_KEYS or _takes(entry, key)}


def _home(entry: Config) -> Path | None:
    return Path(entry[OWN]) if OWN in entry else None


def _configured(name: str, values: Config, own_keys: tuple[str, ...], experiment: Config) -> ConfiguredTarget:
    if labels.TEX in values and labels.TEX in _parameters(values):
        raise InputError(f"tex is the mathematics of a label, so {name} cannot get it. Rename that option.")
    options = {key: value for key, value in values.items() if key not in own_keys}
    for key in options:
        if not _takes(values, key):
            raise unknown_name(f"option of {name}", key, {*_parameters(values), *own_keys} - {OWN})
    options = targets.defaults(values["_target_"]) | options
    homes = [home for home in (_home(values), _home(experiment)) if home]
    return ConfiguredTarget(name, values["_target_"], options, paths.files_named(options, homes))


def _checked_method(method: type[Method], options: Config) -> Method:
    try:
        return method(**options)
    except TypeError as error:
        raise InputError(str(error)) from error


def _note_reserved_options(group: str, name: str, entry: Config, given: Config) -> None:
    """Say so if a key in `given` goes to the harness although a user's target has an option of that name."""
    if OWN not in entry:
        return
    for key in _parameters(entry):
        # The harness passes the seed on to a problem.
        is_reserved = key in (*RUN_DEFAULTS, "start", "rivals") and (group, key) != ("problem", "seed")
        if is_reserved and given.get(key) is not None:
            note(
                f"{key} is a setting of the harness, and does not reach the option {key} of {name}. "
                f"Set that in its config, or with {group}.{name}.{key}=VALUE."
            )


def _keys_in_label(case: Config, stated: Config, pinned: Config) -> list[str]:
    """The options in a case's label: those that vary or are overridden, or all if it has no `label`."""
    own = [] if "label" in case else [key for key in stated if key not in PROBLEM_KEYS]
    return [key for key in (*own, *_listed(stated), *pinned) if key != labels.TEX]


def _start_in(level: Config) -> Config:
    """The `start` of an experiment or of the command line, if it has one."""
    return {} if level.get("start") is None else {"start": level["start"]}


def _case_label(name: Any, dataset: Dataset | None, shown: Config) -> Label:
    return Label.written(" ".join(str(word) for word in (name, dataset and dataset.name) if word)) + Label.of(
        shown
    )


class _Grid:
    def __init__(self, config: Config, swept: Config) -> None:
        self.config, self.swept = config, swept
        self.option_names: set[str] = set()
        self.datasets: dict[tuple[str, str, Path | None], Dataset] = {}

    def cases(self, name: str) -> Iterator[list[Cell]]:
        experiment = experiment_config(self.config, name)
        if is_runless(experiment):
            return
        listed = as_list(self.config["problems"]) or as_list(experiment.get("cases"))
        listed = listed + as_list(self.config["add_problems"])
        if not listed:
            raise _Incomplete(f"The experiment {name} has no cases. List some, as in cases: [cournot].")
        for item in listed:
            case = {"problem": item} if isinstance(item, str) else mapping("A case", item)
            runs = settings.for_each_tolerance(settings.layered(self.config, experiment, case))
            for problem in as_list(case.get("problem")) or [""]:
                for run, tolerance in runs:
                    one_case = {**case, "problem": problem}
                    yield from self._combined_cases(name, experiment, one_case, run, tolerance)

    @cached_property
    def _placed_methods(self) -> set[str]:
        """The methods that a selected experiment lists, itself or in one of its cases."""
        experiments = [self.config["experiments"][name] for name in selected_experiments(self.config)]
        cases = [case for entry in experiments for case in as_list(entry.get("cases"))]
        levels = [level for level in experiments + cases if isinstance(level, dict)]
        return {method for level in levels for method in as_list(level.get("methods"))}

    def _methods(self, name: str, experiment: Config, case: Config) -> list[str]:
        own, chosen = as_list(case.get("methods", experiment.get("methods"))), as_list(self.config["methods"])
        added = as_list(self.config["add_methods"])
        if not (own or chosen or added):
            raise _Incomplete(
                f"The experiment {name} has no methods for {case['problem']}. Add, say, methods: [auto]."
            )
        if chosen and len(selected_experiments(self.config)) > 1:
            # A method stays in the experiments that list it. A new method joins all of them.
            return [
                method for method in chosen if method in own or method not in self._placed_methods
            ] + added
        return (chosen or own) + added

    def _entry(self, group: str, name: Any) -> tuple[Config, Config]:
        """An entry of the group, and the command line's values for it."""
        entry = entries.entry(self.config, group, name)
        if not isinstance(entry.get("_target_"), str):
            raise InputError(f"The {group} config {name!r} needs a _target_, such as my_module.MyClass.")
        _note_reserved_options(group, name, entry, self.config)
        # A bare name on the command line reaches **kwargs only if the entry states it: typos would pass.
        known = [*_parameters(entry), *(key for key in entry if key not in PROBLEM_KEYS)]
        self.option_names.update(known)
        overrides = self.config["overrides"]
        pinned = {key: value for key, value in overrides["any"].items() if key in known}
        pinned |= overrides[group].get(name, {})
        paths.refuse_ambiguous(pinned, _home(entry))
        return entry, pinned

    def _combined_cases(
        self, name: str, experiment: Config, case: Config, run: Config, tolerance: Config
    ) -> Iterator[list[Cell]]:
        """A case for each combination of the listed values and data sets. `tolerance` goes in its label."""
        entry, pinned = self._entry("problem", case["problem"])
        pinned = _start_in(self.config) | pinned
        _note_reserved_options("problem", case["problem"], entry, case)
        stated = {key: value for key, value in case.items() if key not in CASE_KEYS}
        stated = _fitting(stated, experiment, entry)
        if "start" not in stated:
            stated |= _start_in(experiment)
        if run["instance"] is not None and "seed" in _parameters(entry):
            entry = entry | {"seed": checks.count("instance", run["instance"], minimum=0)}
        datasets = self._datasets(case, entry.get("task"), _home(experiment))
        variants: list[tuple[ConfiguredTarget, Label, Config]] = [
            (configured, variant, self._fields(run, configured, grid))
            for method in self._methods(name, experiment, case)
            for configured, variant, grid in self._variants(method, experiment, case)
        ]
        # A list in the problem's own config is one value, and only the others stand for several.
        options = {key: [value] for key, value in entry.items()} | stated | pinned
        keys_in_label = _keys_in_label(case, stated, pinned)
        # The start comes last, so that it varies fastest, as it does down a paper's table.
        options["start"] = options.pop("start", None)
        listed_starts = settings.one_or_more("start", options["start"])
        for start in listed_starts:
            starts.check(start)
        for dataset, values in itertools.product(datasets, _combinations(options)):
            start = values.get("start")
            in_words = values | {"start": starts.in_a_label(start, listed_starts)}
            shown = {key: in_words[key] for key in keys_in_label} | self.swept | tolerance
            label = _case_label(case.get("label", entry.get("label", case["problem"])), dataset, shown)
            problem = _configured(case["problem"], values, PROBLEM_KEYS, experiment)
            per_trial = checks.flag("instance_per_trial", values.get("instance_per_trial", False))
            yield [
                Cell(name, label, problem, dataset, start, per_trial, method, variant, **fields)
                for method, variant, fields in variants
            ]

    def _fields(self, run: Config, method: ConfiguredTarget, grid: Config) -> Config:
        def make(option: str, value: Any) -> Method:
            return targets.resolve(method.target)(**method.arguments() | {option: value})

        return settings.of_method(self.config, run, method.name) | {
            "grid": grid,
            "at_limits": tuning.at_limits(grid, make),
        }

    def _datasets(self, case: Config, task: str | None, home: Path | None) -> list[Dataset | None]:
        if not task:
            if "dataset" in case:
                raise InputError(f"The problem {case['problem']} takes no dataset: its config has no task.")
            return [None]
        # A path on the command line starts at the working folder.
        typed = {
            str(name) for name in as_list(self.config["datasets"]) if Path(str(name)).expanduser().exists()
        }
        names = [str(name) for name in as_list(self.config["datasets"]) or as_list(case.get("dataset"))]
        if not names:
            raise _Incomplete(f"The problem {case['problem']} needs data: give 'datasets=[NAME_OR_FILE]'.")
        for name in names:
            if (name, task, home) not in self.datasets:
                self.datasets[name, task, home] = self._dataset(name, task, None if name in typed else home)
        return [self.datasets[name, task, home] for name in names]

    def _dataset(self, name: str, task: str, home: Path | None) -> Dataset:
        """The data set that has this config, or else the file of this name, which a report may lack."""
        options: Config = {}
        if name in self.config["dataset"]:
            entry = entries.entry(self.config, "dataset", name)
            options, home = {key: value for key, value in entry.items() if key != OWN}, _home(entry)
        elif not (Path(name).suffix or Path(paths.located(name, home)).expanduser().exists()):
            raise unknown_name("data set or file", name, self.config["dataset"])
        source = str(options.pop("source", name))
        if source not in CATALOG:
            source = paths.located(source, home)
        q_path = options.get("q_path")
        if isinstance(q_path, str) and q_path:
            q_path = paths.located(q_path, home)
        return Dataset.checked(name, source, task, options, q_path)

    def _variants(
        self, name: str, experiment: Config, case: Config
    ) -> Iterator[tuple[ConfiguredTarget, Label, Config]]:
        """The method with each combination of its listed options, the name of that, and what to tune."""
        entry, pinned = self._entry("method", name)
        target = targets.resolve(entry["_target_"])
        if not (isinstance(target, type) and issubclass(target, Method)):
            raise InputError(f"The _target_ of the method {name} must be a subclass of mini_eg.Method.")
        stated = _fitting(self._stated_options(name, experiment, case), experiment, entry)
        grid = _fitting(settings.grid(self.config, experiment, case, name), experiment, entry)
        # A value on the command line is not tuned.
        grid = {option: values for option, values in grid.items() if option not in pinned}
        stated = {option: value for option, value in stated.items() if option not in grid} | pinned
        for values in _combinations(stated):
            tried = [
                _configured(name, entry | values | setting, METHOD_KEYS, experiment)
                for setting in _combinations(grid)
            ]
            constants = constants_of(_checked_method(target, method.arguments()) for method in tried)
            # Tuning makes its candidates from the first, which must know where all their files are.
            places = {text: place for configured in tried for text, place in configured.places.items()}
            variant = Label.of({key: values[key] for key in [*_listed(stated), *pinned]})
            yield replace(tried[0], places=places, constants=constants), variant, grid

    def _stated_options(self, name: str, experiment: Config, case: Config) -> Config:
        """What `method_options` gives this method. The case wins over the experiment."""
        stated: Config = {}
        for level in (experiment, case):
            options = mapping("method_options", level.get("method_options"))
            for key in options:
                checks.one_of("method in method_options", key, ["all", *self.config["method"]])
            if name in as_list(experiment.get("methods")):
                stated |= mapping("method_options.all", options.get("all"))
            stated |= mapping(f"method_options.{name}", options.get(name))
        return stated
