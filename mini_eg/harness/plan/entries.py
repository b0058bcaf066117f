"""Look up the entries of a composed config, and check their keys."""

from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness.plan.catalog import BROKEN, OWN, PACKAGES
from mini_eg.termination.stop_rule import ON_RESIDUAL

Config = dict[str, Any]

# Set in an experiment, in one of its cases, or (those that config.yaml has) on the command line.
RUN_DEFAULTS: Config = {
    "tol": 1e-8,
    "stop": ON_RESIDUAL,
    "max_iter": 100_000,
    "time_limit": None,
    "trace": True,
    "from_arrays": False,
    "project_start": False,
    "seed": 0,
    "trials": None,
    "max_trials": None,
    "thin": None,
    "cost": 0.1,
    "max_nfev": None,
    "metrics": None,
    "rank_by": None,
    "keep_x": False,
    "tune": None,
    "tune_trials": None,
    "instance": None,
}
PAPER_KEYS = ("published", "published_trials", "claims", "fresh_instances")
EXPERIMENT_KEYS = (
    *RUN_DEFAULTS,
    *PAPER_KEYS,
    "start",
    *("caption", "columns", "plots", "layout"),
    *("title", "part", "position", "report", "uses", "labels", "expected", "rivals", "focus"),
    *("methods", "method_options", "cases", "smoke", "standard", "paper"),
)
# An empty value for one of these keys means its default.
_HAVE_DEFAULTS = ("title", "part", "position", "report")


def entry(config: Config, group: str, name: Any) -> Config:
    """The entry of this name. A file that cannot be read becomes an error only here, when it is used."""
    entries = config[PACKAGES[group]]
    found = entries[checks.one_of(group, name, entries)]
    if BROKEN in found:
        raise InputError(found[BROKEN])
    return found


def selected_experiments(config: Config) -> list[str]:
    names = as_list(config["select"]) or list(config["experiments"])
    return list(dict.fromkeys(checks.one_of("experiment", name, config["experiments"]) for name in names))


def experiment_config(config: Config, name: str) -> Config:
    """The experiment, with the block for the current profile laid over it."""
    experiment, profile = entry(config, "experiment", name), config["profile"]["name"]
    merged = {**experiment, **mapping(f"{profile} in {name}", experiment.get(profile))}
    for key in (key for key in merged if key != OWN):
        checks.one_of(f"key of the experiment {name}", key, (*EXPERIMENT_KEYS, profile))
    return {key: value for key, value in merged.items() if value is not None or key not in _HAVE_DEFAULTS}


def as_list(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def mapping(what: str, value: Any) -> Config:
    if not isinstance(value or {}, dict):
        raise InputError(f"{what} must be a mapping of names to values, not {value!r}.")
    return value or {}
