"""How a method is run on a case: when it stops, on which seeds, and what is measured."""

from collections.abc import Collection
from typing import Any

from mini_eg import checks, metrics
from mini_eg.errors import InputError
from mini_eg.harness import targets
from mini_eg.harness.cell import PATH
from mini_eg.harness.plan.entries import RUN_DEFAULTS, Config, as_list, mapping
from mini_eg.harness.store import RESERVED
from mini_eg.harness.tuning import DEFAULT_TRIALS, checked_ranking
from mini_eg.termination.stop_rule import RULES

_METRIC_KEYS = ("name", "higher_is_better", "minus_best", "label", "tex")


def layered(config: Config, experiment: Config, case: Config) -> Config:
    """A run's settings. The command line wins over the case, and the case over the experiment."""
    run = dict(RUN_DEFAULTS, trials=config["profile"]["trials"])
    for level in (experiment, case, config):
        known = {item.get("name"): item for item in as_list(run["metrics"]) if isinstance(item, dict)}
        run |= {key: level[key] for key in RUN_DEFAULTS if level.get(key) is not None}
        # A metric that is listed again by its bare name keeps its direction.
        run["metrics"] = [known.get(m, m) if isinstance(m, str) else m for m in as_list(run["metrics"])]
    return run


def one_or_more(key: str, value: Any) -> list[Any]:
    """The values of a setting for which a list stands for each of its entries in turn."""
    if not isinstance(value, list):
        return [value]
    if not value:
        raise InputError(f"{key} is an empty list. Give it at least one value.")
    return value


def for_each_tolerance(run: Config) -> list[tuple[Config, Config]]:
    """The run's settings at each of its tolerances, with the option that this adds to its case's label."""
    is_listed = isinstance(run["tol"], list)
    return [(run | {"tol": tol}, {"tol": tol} if is_listed else {}) for tol in one_or_more("tol", run["tol"])]


def of_method(config: Config, run: Config, method: str) -> Config:
    return of_run(run, _caps(config, run, method) if config["profile"]["thin_heavy_rows"] else {})


def of_run(run: Config, caps: Config | None = None) -> Config:
    """The fields of a `Cell`. What `run` does not set has its default."""
    run, caps = RUN_DEFAULTS | run, caps or {}
    trials, first = checks.count("trials", run["trials"]), checks.count("seed", run["seed"], minimum=0)
    max_iter = checks.count("max_iter", run["max_iter"], minimum=0)
    trials = min(trials, caps.get("trials", trials))
    measured = _with_the_stop_metric(metric_entries(run["metrics"]), run["stop"])
    maximised = tuple(word for word, entry in measured.items() if entry.get("higher_is_better"))
    minus_best = tuple(word for word, entry in measured.items() if entry.get("minus_best"))
    words = {entry["name"]: word for word, entry in measured.items()}
    stop = words.get(str(run["stop"]), run["stop"])
    tune_trials = min(trials, DEFAULT_TRIALS) if run["tune_trials"] is None else run["tune_trials"]
    return {
        "tol": checks.non_negative("tol", run["tol"]),
        "max_iter": min(max_iter, caps.get("max_iter", max_iter)),
        "full_max_iter": max_iter,
        "max_nfev": checks.optional_positive("max_nfev", run["max_nfev"]),
        "time_limit": checks.optional_positive("time_limit", run["time_limit"]),
        "trace": checks.flag("trace", run["trace"]),
        "from_arrays": checks.flag("from_arrays", run["from_arrays"]),
        "project_start": checks.flag("project_start", run["project_start"]),
        "seeds": range(first, first + trials),
        "cost": checks.positive("cost", run["cost"]),
        "metrics": tuple(entry["name"] for entry in measured.values()),
        "maximised": maximised,
        "minus_best": minus_best,
        "stop": checked_stop(stop, measured, [*maximised, *minus_best]),
        "rank_by": checked_ranking(as_list(run["rank_by"]), measured, maximised),
        "keep_x": PATH if run["keep_x"] == PATH else checks.flag("keep_x", run["keep_x"]),
        "tune_trials": checks.count("tune_trials", tune_trials),
    }


def _with_the_stop_metric(measured: dict[str, Config], stop: Any) -> dict[str, Config]:
    """A built-in metric or a dotted path that `stop` names is measured, even if `metrics` omits it."""
    is_a_metric = isinstance(stop, str) and (stop in metrics.BUILT_IN or "." in stop)
    if not is_a_metric or any(entry["name"] == stop for entry in measured.values()):
        return measured
    return metric_entries([*measured.values(), stop])


def checked_stop(stop: Any, measured: Collection[str], unfit: Collection[str]) -> str:
    """`measured` names the run's metrics, and `unfit` those with `higher_is_better` or `minus_best`."""
    if not isinstance(stop, str):
        raise InputError(f"stop must be one word: {', '.join(RULES)} or a metric, and not {stop!r}.")
    checks.one_of("stop", stop, dict.fromkeys([*RULES, *measured, *metrics.BUILT_IN]))
    if stop in RULES and stop in measured:
        raise InputError(f"stop: {stop} could mean the rule or your metric of that name. Rename the metric.")
    if stop in unfit:
        raise InputError(
            f"stop: {stop} needs a metric that falls to tol, and so has no higher_is_better or minus_best."
        )
    return stop


def grid(config: Config, experiment: Config, case: Config, method: str) -> dict[str, list[Any]]:
    """The values to try for each of the method's tuned options."""
    values: Config = {}
    for level in (experiment, case, config):
        if level.get("tune") is False:
            values = {}
        elif level.get("tune") is not True:
            grids = mapping("tune", level.get("tune"))
            for name in grids:
                checks.one_of("method in tune", name, config["method"])
            values = mapping(f"tune.{method}", grids.get(method, values))
    values = values | config["overrides"]["tune"].get(method, {})
    if empty := [option for option, listed in values.items() if listed == []]:
        raise InputError(f"tune.{method}.{empty[0]} lists no value to try.")
    return {option: listed if isinstance(listed, list) else [listed] for option, listed in values.items()}


def metric_entries(listed: Any) -> dict[str, Config]:
    """Each metric's entry, under the word that it goes by. A bare name stands for an entry with that name."""
    found: dict[str, Config] = {}
    for item in as_list(listed):
        entry = item if isinstance(item, dict) else {"name": item}
        for key in entry:
            checks.one_of("key of a metric", key, _METRIC_KEYS)
        if not isinstance(name := entry.get("name"), str):
            raise InputError(f"A metric needs a name, such as gap or my_module.loss, and not {item!r}.")
        for key in ("higher_is_better", "minus_best"):
            checks.flag(key, entry.get(key, False))
        if "." not in name:
            checks.one_of("metric", name, metrics.BUILT_IN)
        elif not callable(targets.resolve(name)):
            raise InputError(f"The metric {name} must be a function of (x) or of (problem, x).")
        word = name.rpartition(".")[2]
        if word in RESERVED or found.get(word, entry) != entry:
            raise InputError(f"The metric {name} would go by the name {word}, which is taken. Rename it.")
        found[word] = entry
    return found


def _caps(config: Config, run: Config, method: str) -> dict[str, int]:
    """The caps on a method's trials and iterations. The command line lifts `thin`, but not `max_trials`."""
    caps = {}
    for name, limits in mapping("thin", run["thin"]).items():
        checks.one_of("method in thin", name, config["method"])
        for key, limit in mapping(f"thin.{name}", limits).items():
            if config[checks.one_of("key of thin", key, ("trials", "max_iter"))] is None and name == method:
                caps[key] = checks.count(f"thin.{name}.{key}", limit)
    if run["max_trials"]:
        most = checks.count("max_trials", run["max_trials"])
        caps["trials"] = min(most, caps.get("trials", most))
    return caps
