"""The runs of one method, with one set of options, on one case."""

import copy
import json
import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.harness import tuning
from mini_eg.harness.cell import (
    INFEASIBILITY,
    MOVED_START,
    OUTSIDE,
    RANDOMISED,
    ROUNDING_DISTANCE,
    SIGNATURE,
    SOLVED_AT_START,
    Cell,
    settings_of,
)
from mini_eg.harness.data import STAND_IN
from mini_eg.harness.label import Label
from mini_eg.harness.user_code import is_built_in
from mini_eg.method import STEP_RULE, StepRule
from mini_eg.metrics import BUILT_IN
from mini_eg.termination.stop_rule import ON_RESIDUAL

NOT_STATED = "Not stated"
# Fewer trials than these show too little of their spread for a verdict.
MIN_TRIALS = 3
LIMITS = ("tol", "max_iter", "max_nfev")
COSTS = ("itr", "nf", "tcpu", "total")
# Entries of `info` that the harness measured, and that are no counts of the method's.
_FACTS = (MOVED_START, SOLVED_AT_START, INFEASIBILITY, SIGNATURE, RANDOMISED)


class Sample:
    """One group of an experiment's frame of runs: the trials with one case, method and variant.

    They share every setting and one version of the code. `rows` are their positions in the frame's `columns`.
    """

    def __init__(self, columns: dict[str, Any], rows: Any, label: str, cell: Cell | None = None) -> None:
        self._columns, self._rows = columns, rows[np.argsort(columns["seed"][rows])]
        first = {name: values[self._rows[0]] for name, values in columns.items()}
        self.method: str = first["method"]
        self.variant: str = first["variant"]
        self.method_label = label
        # The store keeps a label as text, so a row that no config lists any more has only that.
        self.variant_label = cell.variant_label if cell else Label.written(self.variant)
        self.case_label = cell.case_label if cell else Label.written(first["case"])
        self.problem: str = first["problem"]
        self.dataset: str = first["dataset"]
        self.stand_in = bool(first["stand_in"])
        self.case_label += Label.written(f"({STAND_IN})" if self.stand_in else "")
        self.case = self.case_label.text
        self.place: tuple[str, str, str] = first["case"], self.method, self.variant
        self.settings: str = settings_of(first["key"])
        self.config: dict[str, Any] = json.loads(first["config"])
        self.options: dict[str, Any] = self.config["problem"]["options"]
        self.method_options: dict[str, Any] = self.config["method"]["options"]
        self.stop: str = self.config.get("stop", ON_RESIDUAL)
        self.metrics: list[str] = [name.rpartition(".")[2] for name in self.config.get("metrics", ())]
        # The values that were tried for each tuned option, and the metrics that rank unfinished runs.
        self.grid: Mapping[str, Sequence[Any]] = self.config.get("grid", {})
        self.rank_by: Sequence[str] = self.config.get("rank_by", ())
        # Its tuned options' values that lie at the limit of what the method takes.
        self.at_limits: Mapping[str, Sequence[Any]] = self.config.get("at_limits", {})
        # Whether its options were tuned beforehand, and then written into its config.
        self.is_pretuned = False
        self.maximised: Sequence[str] = self.config.get("maximised", ())
        self.minus_best: Sequence[str] = self.config.get("minus_best", ())
        # For each of those, and each trial, the best value that any run reached on its instance.
        self.best_values: dict[str, Array] = {}
        # Whether the method is a user's.
        self.is_users = "targets" in self.config and not is_built_in(self.config["targets"][1])
        self.is_current = True
        self.is_reference = False
        self.trials = len(rows)

    @property
    def label(self) -> str:
        return self.label_without(())

    def label_without(self, options: Collection[str]) -> str:
        variant = self.variant_label.without(options)
        return f"{self.method_label} ({variant})" if variant else self.method_label

    @property
    def mostly_converges(self) -> bool:
        return 2 * self.unconverged.total() < self.trials

    def only(self, trials: Any) -> "Sample":
        """With the trials that this mask selects."""
        if trials.all():
            return self
        fewer = copy.copy(self)
        fewer._rows, fewer.trials = self._rows[trials], int(trials.sum())
        fewer.best_values = {metric: values[trials] for metric, values in self.best_values.items()}
        for name, attribute in vars(Sample).items():
            if isinstance(attribute, cached_property):
                vars(fewer).pop(name, None)
        return fewer

    def __getitem__(self, column: str) -> Any:
        """A column of the store, a metric's last values, or "total": the seconds from arrays to answer."""
        if column in self.metrics:
            return self._shown(column, self._last_values(column), slice(None))
        if column == "total":
            built = [info.get("build_time", 0.0) for info in self._infos]
            return self["tcpu"].astype(float) + self["setup_time"].astype(float) + built
        return self._columns[column][self._rows]

    def has_metric(self, metric: str) -> bool:
        """Whether some run measured it, if only as NaN."""
        return any(metric in info.get("metrics", ()) for info in self._infos)

    def _last_values(self, metric: str) -> Array:
        return np.array([info.get("metrics", {}).get(metric, np.nan) for info in self._infos], float)

    def _shown(self, name: str, values: Array, trials: int | slice) -> Array:
        if name not in self.best_values:
            return values
        best = self.best_values[name][trials]
        return best - values if name in self.maximised else values - best

    def prefers_more(self, column: str) -> bool:
        """Whether larger values are better. They are not where a shortfall from the best is shown."""
        return column in self.maximised and column not in self.minus_best

    def values_reached(self, metric: str, trial: int) -> Array:
        """As they were measured along that run, at the points of the set. One that failed has none."""
        series = {entry["name"]: entry["values"] for entry in self["series"][trial]}
        traced = series.get(metric, np.empty(0))
        values = np.append(traced, self._last_values(metric)[trial])
        distances = np.append(
            series.get(OUTSIDE, np.zeros_like(traced))[: traced.size], self.fact(INFEASIBILITY)[trial]
        )
        is_sound = (distances <= ROUNDING_DISTANCE) | (metric in BUILT_IN)
        return values[np.isfinite(values) & is_sound & ~self.failed(metric)[trial]]

    def ended_outside(self, column: str) -> Any:
        """For each run, whether this is a user's metric whose last value was taken outside the set."""
        # The built-in metrics hold outside the set too: a gap is taken at the projection.
        can_mislead = self.has_metric(column) and column not in BUILT_IN
        return (self.fact(INFEASIBILITY) > 0) & ~self.failed(column) & can_mislead

    def failed(self, column: str) -> Any:
        """For each run, whether it diverged, raised or was killed, or gave NaN for this metric."""
        gave_nan = [math.isnan(info.get("metrics", {}).get(column, 0.0)) for info in self._infos]
        return self._broke_off | np.array(gave_nan, bool)

    @cached_property
    def _broke_off(self) -> Any:
        """For each run, whether it diverged, raised or was killed. Every comparison asks, so it is kept."""
        is_killed = (self["status"] == "time_limit") & np.isnan(self["itr"].astype(float))
        return np.isin(self["status"], tuning.FAILED) | is_killed

    @cached_property
    def unsolved(self) -> Any:
        """For each run, whether it failed, gave up or was cut off. With no tolerance, a cap is its goal."""
        goals = ["max_iter", "max_nfev"] if self.config.get("tol") == 0 else []
        return ~np.isin(self["status"], ["converged", "skipped", *goals])

    def counts_as_worst(self, column: str) -> Any:
        """For each run. What an unsolved one has spent is not the cost of solving, however little it is."""
        return self.failed(column) | (self.unsolved & (column in COSTS))

    def ranked(self, column: str) -> Array:
        """The values of the runs, with an infinity for each that counts as the worst."""
        values, failed = self[column].astype(float), self.counts_as_worst(column)
        has_value = ~failed & ~np.isnan(values)
        is_sound = ~failed & (self["status"] != "skipped")
        if is_sound.any() and not has_value.any():
            # It was not measured, like the times of another machine. The failures alone would mislead.
            return np.empty(0)
        worst = -np.inf if self.prefers_more(column) else np.inf
        return np.where(failed, worst, values)[failed | has_value]

    @property
    def clock(self) -> str:
        """The column by which its experiment compares times."""
        return "total" if self.config.get("from_arrays") else "tcpu"

    def drop_times(self, trials: Any) -> None:
        """Of the trials that this mask selects."""
        for row in self._rows[trials]:
            self._columns["tcpu"][row] = self._columns["setup_time"][row] = np.nan
            self._columns["series"][row] = [
                s for s in self._columns["series"][row] if s["name"] != "cpu_time"
            ]

    def measured(self, column: str) -> Array:
        """The values of the runs that gave one, converged or not."""
        values = self[column].astype(float)
        return values[~np.isnan(values)]

    def mean(self, column: str) -> float:
        return _statistic(np.mean, self.measured(column))

    def median(self, column: str) -> float:
        return _statistic(np.median, self.ranked(column))

    def deviation(self, column: str) -> float:
        values = self.measured(column)
        with np.errstate(all="ignore"):
            return float(values.std(ddof=1)) if values.size > 1 else 0.0

    def quartiles(self, column: str) -> tuple[float, float]:
        if not (values := self.ranked(column)).size:
            return math.nan, math.nan
        # Between two infinite values there is nothing to interpolate.
        low, high = np.quantile(
            values, [0.25, 0.75], method="linear" if np.isfinite(values).all() else "nearest"
        )
        return float(low), float(high)

    @cached_property
    def scores(self) -> Array:
        """Each run's best last value among the metrics that rank it, or else its residual. Less is better."""
        residuals, columns = self["residual"].astype(float), {name: self[name] for name in self.metrics}
        maximised = [*filter(self.prefers_more, self.metrics)]
        scores = []
        for trial, info in enumerate(self._infos):
            metrics = {name: columns[name][trial] for name in info.get("metrics", ()) if name in columns}
            scores.append(tuning.score(residuals[trial], metrics, self.rank_by, maximised))
        return np.where(self.failed("residual"), np.inf, scores)

    def outcomes(self, cost: str) -> list[tuning.Outcome]:
        """The runs as tuning sees them."""
        is_outside = (self.fact(INFEASIBILITY) > 0) & tuning.ranks_by_a_users_metric(self.rank_by)
        return [*map(tuning.Outcome, self["status"], self[cost].astype(float), self.scores, is_outside)]

    @cached_property
    def _infos(self) -> list[dict[str, Any]]:
        return [json.loads(text) if text != "{}" else {} for text in self["info"]]

    @property
    def step_rule(self) -> str:
        """Fixed, Tuned, Adaptive or Not stated."""
        rule = next((info[STEP_RULE] for info in self._infos if STEP_RULE in info), "")
        if rule == StepRule.FIXED and (self.grid or self.is_pretuned):
            rule = StepRule.TUNED
        return rule.capitalize() if rule in [*StepRule] else NOT_STATED

    def infos(self, name: str) -> Array:
        """One of the method's own counts, in the runs that have it."""
        return np.array([info[name] for info in self._infos if name in info and name not in _FACTS], float)

    def fact(self, name: str, default: float = 0) -> Array:
        """For each run, something that the harness noted of it."""
        values = np.array([info.get(name, default) for info in self._infos], float)
        return np.where(values > ROUNDING_DISTANCE, values, 0.0) if name == INFEASIBILITY else values

    def mean_info(self, name: str) -> float:
        return _statistic(np.mean, self.infos(name))

    def series(self, trial: int = 0) -> dict[str, Array]:
        return {e["name"]: self._shown(e["name"], e["values"], trial) for e in self["series"][trial]}

    @cached_property
    def unconverged(self) -> Counter[str]:
        return Counter(status for status in self["status"] if status != "converged")

    @property
    def outcome(self) -> str:
        """The trial count, with how many ended in each way other than convergence."""
        others = ", ".join(f"{count} {status}" for status, count in sorted(self.unconverged.items()))
        return f"{self.trials} ({others})" if others else str(self.trials)


def _statistic(function: Callable[[Any], Any], values: Any) -> float:
    return float(function(values)) if len(values) else float("nan")
