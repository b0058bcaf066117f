"""A cell is one method, with its options, on one problem. A job is a cell and a seed."""

import copy
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from mini_eg.harness import targets
from mini_eg.harness.data import Dataset
from mini_eg.harness.fingerprint import code_hash, user_modules
from mini_eg.harness.inputs import input_hashes

# Every run goes through this module, so a change to it, or to the driver, affects them all.
MEASUREMENT = "mini_eg.harness.execution.trial"
READER = "mini_eg.harness.data.load"
# The `info` of a job that was skipped only for want of an optional library.
MISSING_LIBRARY = {"missing_library": True}
# The entry of `info` that identifies the instance of a user's problem.
SIGNATURE = "instance_signature"
# The entry of `info` that marks a run which had no warm-up, since that could not have been undone.
NO_WARM_UP = "no_warm_up"
# Entries of `info` that are there only if they apply: the method's first point was not the start that it
# was given, that start already met the tolerance, and how far the last point lies outside the set.
MOVED_START, SOLVED_AT_START, INFEASIBILITY = "moved_start", "solved_at_start", "infeasibility"
PATH = "path"
# The fields of a cell that say how its runs are ranked and its settings chosen. They change no run.
RANKING = ("grid", "at_limits", "rank_by", "maximised", "minus_best")
# What a row's `config` holds beside the settings.
NOT_SETTINGS = ("targets", "code", *RANKING)


@dataclass(frozen=True)
class Part:
    """A method or a problem, as configured.

    `places` maps a path that an option holds to the path by which this process opens it. Where files are
    lost, a report may take their hashes from the store, as `recorded_inputs`.
    """

    name: str
    target: str
    options: dict[str, Any]
    places: Mapping[str, str] = field(default_factory=dict)
    recorded_inputs: tuple[str, ...] = ()

    def arguments(self) -> dict[str, Any]:
        """For its target, which may change them."""
        return self._with_places(self.options)

    def _with_places(self, value: Any) -> Any:
        """A copy in which each path is the one by which this process opens it."""
        if isinstance(value, str):
            return self.places.get(value, value)
        if type(value) is dict:
            return {key: self._with_places(item) for key, item in value.items()}
        if type(value) is list:
            return [*map(self._with_places, value)]
        return copy.deepcopy(value)

    @property
    def inputs(self) -> tuple[str, ...]:
        """Hashes of the files that its options name."""
        return self.recorded_inputs or tuple(sorted(set(self._hashes_by_path.values())))

    @property
    def input_paths(self) -> list[Path]:
        return [*self._hashes_by_path]

    @cached_property
    def _hashes_by_path(self) -> dict[Path, str]:
        return self._hash_inputs()

    def _hash_inputs(self) -> dict[Path, str]:
        return input_hashes(self.target, targets.paths(self.target) | self.arguments())

    def changed_input(self) -> Path | None:
        """A file of the runner's that a worker, which got this part with its hashes, sees otherwise."""
        # The working folder may hold the log of this very command.
        watched = {p: h for p, h in self._hashes_by_path.items() if not Path.cwd().is_relative_to(p)}
        here = self._hash_inputs().values() if watched else ()
        return next((path for path, expected in watched.items() if expected not in here), None)


@dataclass(frozen=True, eq=False)
class Cell:
    experiment: str
    case: str
    problem: Part
    dataset: Dataset | None
    start: str | float | list[float]
    instance_per_trial: bool
    method: Part
    variant: str
    tol: float
    max_iter: int
    time_limit: float | None
    trace: bool
    seeds: Sequence[int]
    cost: float
    # Each run is timed on a problem of its own, so that construction and constants can be counted.
    from_arrays: bool = False
    # What max_iter is where no profile thins it.
    full_max_iter: int = 0
    max_nfev: float | None = None
    # Built-in names, and dotted paths of a user's functions.
    metrics: tuple[str, ...] = ()
    # False, True for the last x, or `PATH` for every iterate in the plane too.
    keep_x: bool | str = False
    # The metrics whose best last value ranks runs that did not converge. Without any, the residual does.
    rank_by: tuple[str, ...] = ()
    # The metrics of which more is better, and those that are shown as a shortfall from the best value.
    maximised: tuple[str, ...] = ()
    minus_best: tuple[str, ...] = ()
    # The values to try for each tuned option. Until `tuning.settled`, the method has the first of each.
    grid: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # Those of the values that lie at the limit of what the method takes.
    at_limits: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    tune_trials: int = 0

    @property
    def place(self) -> tuple[str, str, str]:
        """Where it stands in its experiment's table."""
        return self.case, self.method.name, self.variant

    @property
    def is_cut_short(self) -> bool:
        return self.max_iter < self.full_max_iter

    @cached_property
    def config(self) -> dict[str, Any]:
        """All that decides a run's result, apart from the seed and the code."""
        return {
            "experiment": self.experiment,
            "problem": {"name": self.problem.name, "options": self.problem.options},
            "dataset": self.dataset and self.dataset.identity(),
            "start": self.start,
            "instance_per_trial": self.instance_per_trial,
            "method": {"name": self.method.name, "options": self.method.options},
            "tol": self.tol,
            "max_iter": self.max_iter,
            "trace": self.trace,
            **({"from_arrays": True} if self.from_arrays else {}),
            # Only where they are set, so that the settings of earlier releases keep their hashes.
            **({} if self.max_nfev is None else {"max_nfev": self.max_nfev}),
            **({"metrics": list(self.metrics)} if self.metrics else {}),
            **({"keep_x": self.keep_x} if self.keep_x else {}),
            # Without the values, so that a wider grid with the same winner keeps its runs.
            **({"tuned": sorted(self.grid)} if self.grid else {}),
        }

    @cached_property
    def settings(self) -> str:
        return settings_hash(self.config)

    @cached_property
    def task(self) -> str:
        """Cells that agree in this ask the same of their methods."""
        return settings_hash(
            [self.config[key] for key in ("problem", "dataset", "start", "instance_per_trial", "tol")]
        )

    @cached_property
    def version(self) -> "Version":
        return Version.of(self.problem, self.method, self.metrics, reads_data=self.dataset is not None)

    @cached_property
    def code(self) -> str:
        return self.version.digest

    def has_same_code_here(self) -> bool:
        """Whether a worker that got this cell, with its key, reads the code that the key stands for."""
        return _code_that_runs(self.problem, self.method, self.metrics).items() <= self.version.parts.items()

    @cached_property
    def user_modules(self) -> dict[str, Path]:
        """The files outside this package that its runs need, by module name."""
        found = [user_modules(part.target, part.options) for part in (self.problem, self.method)]
        found += [user_modules(metric) for metric in self.metrics if "." in metric]
        return {name: path for modules in found for name, path in modules.items()}

    @cached_property
    def computation(self) -> str:
        return computation(self.config, self.code)

    @cached_property
    def key(self) -> str:
        return f"{self.settings}-{self.code}"

    @cached_property
    def problem_key(self) -> str:
        return _digest([self.problem.target, self.problem.options, self.config["dataset"]])


@dataclass(frozen=True)
class Version:
    """A hash of each thing that a run reads, so that a command can say which of them has changed."""

    parts: dict[str, Any]

    @classmethod
    def of(cls, problem: Part, method: Part, metrics: Sequence[str], reads_data: bool) -> "Version":
        reader = {"reader": reads_data and code_hash(READER)}
        files = {"problem files": list(problem.inputs), "method files": list(method.inputs)}
        return cls(_code_that_runs(problem, method, metrics) | files | reader)

    @property
    def digest(self) -> str:
        return _digest(self.parts)


def _code_that_runs(problem: Part, method: Part, metrics: Sequence[str]) -> dict[str, Any]:
    return {
        "driver": code_hash(MEASUREMENT),
        "problem": code_hash(problem.target, problem.options),
        "method": code_hash(method.target, method.options),
        "metrics": [code_hash(metric) for metric in metrics if "." in metric],
    }


class Job(NamedTuple):
    cell: Cell
    seed: int

    @property
    def instance(self) -> tuple[str, int | None]:
        """Jobs that agree in this can share one problem object."""
        return self.cell.problem_key, self.seed if self.cell.instance_per_trial else None

    @property
    def group(self) -> object:
        """Jobs that agree in this are best run one after another, by one worker."""
        return self.cell.experiment, self.instance

    def __str__(self) -> str:
        cell = self.cell
        method = f"{cell.method.name} {cell.variant}".strip()
        return f"{cell.experiment}: {method} on {cell.case}, seed {self.seed}"


def computation(config: dict[str, Any], code: str) -> str:
    """Runs that agree in this and in the seed take the same steps, whatever their cap and experiment."""
    left_out = ("experiment", "trace", "max_iter", "tuned", *NOT_SETTINGS)
    return settings_hash([code, {key: value for key, value in config.items() if key not in left_out}])


def settings_hash(settings: Any) -> str:
    # Whole numbers are read back as floats, so that 1 and 1.0 are the same option.
    return _digest(json.loads(json.dumps(settings), parse_int=float))


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]
