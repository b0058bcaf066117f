"""A cell is one method, with its options, on one problem. A job is a cell and a seed."""

import copy
import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from mini_eg.harness import own_code
from mini_eg.harness.data import Dataset
from mini_eg.harness.label import Label
from mini_eg.harness.user_code import is_built_in
from mini_eg.method import Method, Need
from mini_eg.termination.stop_rule import ON_RESIDUAL

# The `info` of a job that was skipped only for want of an optional library.
MISSING_LIBRARY = {"missing_library": True}
# The entry of `info` that identifies the instance of a user's problem.
SIGNATURE = "instance_signature"
# Entries of `info` that are there only if they apply: the method's first point was not the start that it
# was given, that start already met the tolerance, and how far the last point lies outside the set.
MOVED_START, SOLVED_AT_START, INFEASIBILITY = "moved_start", "solved_at_start", "infeasibility"
# Two more say under which other limits a run would be the same: the limits that its method looked at, and its
# wall time in whole seconds, if that is over one.
LIMITS_READ, WALL_TIME = "limits_read", "wall_time"
# The method drew random numbers from its oracle.
RANDOMISED = "is_randomised"
# A point this near the set counts as one of its own. A sum over a large simplex is off by about 1e-13.
ROUNDING_DISTANCE = 1e-11
# The series of each traced iterate's distance from the set, where a user's metric met points outside it.
OUTSIDE = "distance to the set"
PATH = "path"
# The fields of a cell that say how its runs are ranked and its settings chosen. They change no run.
RANKING = ("grid", "at_limits", "rank_by", "maximised", "minus_best")
# The settings that say what a method is asked to solve.
TASK = ("problem", "dataset", "start", "project_start", "instance_per_trial", "tol", "stop")
# Marks a row whose job came from the command line, and is not in its experiment's file.
OVERRIDDEN = "overridden"
# What a row's `config` holds beside the settings.
NOT_SETTINGS = ("targets", "code", "reads", OVERRIDDEN, *RANKING)


@dataclass(frozen=True)
class ConfiguredTarget:
    """A configured method or problem: its name, its `_target_`, and the options to call that with.

    `places` maps a path that an option holds to the file beside the config that it stands for. `constants`
    names those of its problem that a method asks for, so that they can be computed once for many runs.
    """

    name: str
    target: str
    options: dict[str, Any]
    places: Mapping[str, str] = field(default_factory=dict)
    constants: tuple[str, ...] = ()

    def arguments(self) -> dict[str, Any]:
        """A copy of the options to call the target with, since the target may change them."""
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


@dataclass(frozen=True, eq=False)
class Cell:
    experiment: str
    case_label: Label
    problem: ConfiguredTarget
    dataset: Dataset | None
    # None is the problem's own start, or else the point of the set that is nearest to zero.
    start: str | float | list[float] | None
    instance_per_trial: bool
    method: ConfiguredTarget
    variant_label: Label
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
    project_start: bool = False
    # Its start is moved in its last bits, to measure the effect of rounding.
    is_nudged: bool = False
    # What `tol` bounds: one of `stop_rule.RULES`, or the word that one of its metrics goes by.
    stop: str = ON_RESIDUAL
    # Each run gets a process of its own. It holds for all the cells of an experiment that has a user's code,
    # so that they are timed alike.
    is_isolated: bool = False
    # The seeds with which its experiment's file has this very cell, if an override may have changed that.
    seeds_as_written: Sequence[int] | None = None

    @property
    def case(self) -> str:
        return self.case_label.text

    @property
    def variant(self) -> str:
        return self.variant_label.text

    @property
    def place(self) -> tuple[str, str, str]:
        """The cell's place in its experiment's table."""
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
            # These keys appear only where they are set, so that stored runs keep their hashes.
            **({} if self.max_nfev is None else {"max_nfev": self.max_nfev}),
            **({"metrics": list(self.metrics)} if self.metrics else {}),
            **({"keep_x": self.keep_x} if self.keep_x else {}),
            **({"project_start": True} if self.project_start else {}),
            **({"nudged": True} if self.is_nudged else {}),
            **({} if self.stop == ON_RESIDUAL else {"stop": self.stop}),
            # The grid's values are left out, so that a wider grid with the same winner keeps its runs.
            **({"tuned": sorted(self.grid)} if self.grid else {}),
        }

    @cached_property
    def settings(self) -> str:
        return settings_hash(self.config)

    @cached_property
    def task(self) -> str:
        """A hash of the problem, the start and the stopping rule: all that a method is asked to solve."""
        return settings_hash([self.config.get(name) for name in TASK])

    @property
    def targets(self) -> list[str]:
        return [self.problem.target, self.method.target]

    @property
    def users_targets(self) -> list[str]:
        """Its problem, method and metrics that are not built in."""
        return [name for name in (*self.targets, *self.metrics) if "." in name and not is_built_in(name)]

    @cached_property
    def code(self) -> str:
        return code_of(self.targets, self.config)

    def has_other_code_here(self) -> bool:
        """Whether this machine's mini_eg differs from that of the runner that sent this cell."""
        return code_of(self.targets, self.config) != self.code

    @cached_property
    def computation(self) -> str:
        return computation(self.config, self.code)

    @cached_property
    def key(self) -> str:
        """The key of its rows. Where they run a user's code, a hash of what each has read follows it."""
        return f"{self.settings}-{self.code}"

    @cached_property
    def problem_key(self) -> str:
        return _digest([self.problem.name, self.problem.target, self.problem.options, self.config["dataset"]])


class Job(NamedTuple):
    cell: Cell
    seed: int

    @property
    def instance(self) -> tuple[str, int | None]:
        """The key of the job's instance. Jobs with the same key can share one problem object."""
        return self.cell.problem_key, self.seed if self.cell.instance_per_trial else None

    @property
    def group(self) -> object:
        """The key of the jobs that one worker should run in a row, because they share an instance."""
        return self.cell.experiment, self.instance

    def __str__(self) -> str:
        cell = self.cell
        method = f"{cell.method.name} {cell.variant}".strip()
        return f"{cell.experiment}: {method} on {cell.case}, seed {self.seed}"


def constants_of(methods: Iterable[Method]) -> tuple[str, ...]:
    """The attributes of a problem that these methods need or use."""
    needs = {need for method in methods for need in (*method.needs(), *method.uses())} - {Need.EQUATION}
    return tuple(sorted(need.name.lower() for need in needs))


def code_of(targets: Sequence[str], config: Mapping[str, Any]) -> str:
    """A hash of these names and of this package's code. A user's code is one of a run's inputs."""
    metrics = [name for name in config.get("metrics", ()) if "." in name]
    return _digest([own_code.digest(*targets, *metrics, reads_data=bool(config["dataset"])), *targets])


def settings_of(key: str) -> str:
    """The hash of a row's settings, from its key."""
    return key.partition("-")[0]


def cell_key(key: str) -> str:
    """The key of the cell, from that of one of its rows."""
    return "-".join(key.split("-")[:2])


def computation(config: dict[str, Any], code: str) -> str:
    """A hash of what decides a run's steps, apart from its seed. The cap and the experiment are left out."""
    left_out = ("experiment", "trace", "max_iter", "tuned", *NOT_SETTINGS)
    return settings_hash([code, {key: value for key, value in config.items() if key not in left_out}])


def settings_hash(settings: Any) -> str:
    # Whole numbers are read back as floats, so that 1 and 1.0 are the same option.
    return _digest(json.loads(json.dumps(settings), parse_int=float))


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]
