"""Measures of an iterate other than its residual. A method neither sees them nor pays for them."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.problem import Problem

# A metric that is bound to its problem.
Measure = Callable[[Array], float]

_A_GAP = "a gap. Pass gap=, a function of x, to the problem"
_A_SOLUTION = "a known solution. Pass solution= to the problem"
# Each built-in metric, with what it needs of the problem.
BUILT_IN = {
    "distance": _A_SOLUTION,
    "mean_distance": _A_SOLUTION,
    "gap": _A_GAP,
    "mean_gap": _A_GAP,
}
_DISTANCES = ("distance", "mean_distance")
# These are taken at the mean that a method's theorem speaks of.
AT_THE_MEAN = ("mean_distance", "mean_gap")
# The keys of a metric that is given as a mapping.
_KEYS = ("name", "higher_is_better", "minus_best")
# What every trace holds, so that no metric may take these names.
TRACED = ("nit", "nfev", "residual", "cpu_time")
# The coordinates of each iterate, where a benchmark keeps the path of a problem in the plane.
PATH_SERIES = ("x_1", "x_2")


@dataclass(frozen=True)
class Metric:
    """A measure of an iterate, with what a comparison should make of it.

    Args:
        function: A function of `(x)` or of `(problem, x)`, or the name of a built-in metric.
        higher_is_better: Tables, tuning and claims then prefer the larger value.
        minus_best: A study then shows how far each value falls short of the best that any of its runs
            reached on that instance. `solve` has only one run, and gives the values as they are.
    """

    function: Callable[..., Any] | str
    higher_is_better: bool = False
    minus_best: bool = False

    def __post_init__(self) -> None:
        if not callable(self.function):
            checks.one_of("metric", self.function, BUILT_IN)
        checks.flag("higher_is_better", self.higher_is_better)
        checks.flag("minus_best", self.minus_best)


class Mean:
    """The weighted mean of the points that a method chooses, or else the plain mean of its iterates."""

    def __init__(self, start: Array) -> None:
        self.point, self._weight, self._is_chosen = start.copy(), 0.0, False
        self._last_added = 0

    def add_chosen(self, point: Array, weight: float, discount: float = 1.0) -> None:
        if not self._is_chosen:
            self._weight, self._is_chosen = 0.0, True
        self._weight *= discount
        self._add(point, weight)

    def add_iterate(self, nit: int, point: Array) -> None:
        """Each iteration counts once, though a stopping rule and the observer may both add it."""
        if not self._is_chosen and nit > self._last_added:
            self._last_added = nit
            self._add(point, 1.0)

    def _add(self, point: Array, weight: float) -> None:
        self._weight += weight
        if self._weight > 0:
            self.point += weight / self._weight * (point - self.point)


def by_name(metrics: Any) -> dict[str, Metric]:
    """From a list or a mapping of names, functions and `Metric`s. A built-in metric keeps its own name."""
    if isinstance(metrics, Mapping):
        pairs = [(name, _as_metric(given)) for name, given in metrics.items()]
    else:
        pairs = [(_own_name(metric), metric) for metric in map(_as_metric, _listed(metrics))]
    named: dict[str, Metric] = {}
    for name, metric in pairs:
        if isinstance(metric.function, str):
            if name != metric.function:
                raise InputError(f"The built-in metric {metric.function} cannot go by the name {name!r}.")
        elif not isinstance(name, str) or name in ("", "<lambda>", *TRACED, *named):
            raise InputError(f"A metric needs a name of its own, not {name!r}. Pass {{name: function}}.")
        named[name] = metric
    return named


def _listed(metrics: Any) -> Iterable[Any]:
    if metrics is None:
        return []
    return metrics if isinstance(metrics, Iterable) and not isinstance(metrics, str) else [metrics]


def _as_metric(given: Any) -> Metric:
    if isinstance(given, Mapping):
        options = {checks.one_of("key of a metric", key, _KEYS): value for key, value in given.items()}
        return Metric(options.pop("name", ""), **options)
    return given if isinstance(given, Metric) else Metric(given)


def _own_name(metric: Metric) -> str:
    return metric.function if isinstance(metric.function, str) else getattr(metric.function, "__name__", "")


def of_x(function: Callable[..., Any], problem: Problem) -> Callable[..., Any]:
    """The caller's function with x as its only argument."""
    return partial(function, problem) if _takes_the_problem(function) else function


def _takes_the_problem(function: Callable[..., Any]) -> bool:
    """A function that can be called either way gets the problem if its first parameter is `problem`."""
    parameters = _positional_parameters(function)
    named = [p for p in parameters if p.kind != p.VAR_POSITIONAL]
    needed = [p for p in named if p.default is p.empty]
    if len(needed) > 2:
        name = getattr(function, "__name__", function)
        raise InputError(
            f"The metric {name} must take (x) or (problem, x), but needs {len(needed)} arguments."
        )
    if len(needed) == 2:
        return True
    if len(parameters) == len(named) == 1:
        return False
    return bool(named) and named[0].name == "problem"


def _positional_parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """Its own, or those of the function that it wraps if it names none, as a decorator's `*args` does."""
    for follow_wrapped in (False, True):
        with suppress(TypeError, ValueError):
            parameters = inspect.signature(function, follow_wrapped=follow_wrapped).parameters.values()
            positional = [p for p in parameters if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)]
            if any(p.kind != p.VAR_POSITIONAL for p in positional):
                return positional
    return []


def is_offered(name: str, problem: Problem, x: Array) -> bool:
    """Whether the problem has what this built-in metric needs."""
    if name in _DISTANCES:
        return problem.solution is not None
    return callable(problem.gap) and problem.gap(problem.domain.nearest(x).copy()) is not None


def bound(name: str, given: Metric, problem: Problem, mean: Mean, shape: Any) -> Measure:
    """A function of the vector that methods work on, which gives one number."""
    if callable(given.function):
        measure = _callers_measure(given.function, problem, shape)
    else:
        measure = _built_in_measure(name, problem, mean)

    def metric(x: Array) -> float:
        value = measure(x) if np.isfinite(x).all() else math.nan
        try:
            return float(value)
        except (TypeError, ValueError):
            raise InputError(f"The metric {name} must return one number, not {value!r}.") from None

    return metric


def _callers_measure(function: Callable[..., Any], problem: Problem, shape: Any) -> Callable[[Array], Any]:
    """The function gets a copy of x, in the start's shape."""
    function = of_x(function, problem)
    return lambda x: function(x.reshape(shape or -1).copy())


def _built_in_measure(name: str, problem: Problem, mean: Mean) -> Callable[[Array], Any]:
    if not is_offered(name, problem, mean.point):
        raise InputError(f"The metric {name} needs {BUILT_IN[name]}.")
    if name in _DISTANCES:
        solution = checks.vector("The problem's solution", np.ravel(problem.solution), mean.point.size)
        measure = partial(_distance, solution)
    else:
        measure = partial(_gap, problem)
    if name in AT_THE_MEAN:
        return lambda x: measure(mean.point)
    return measure


def _distance(solution: Array, x: Array) -> Any:
    return np.linalg.norm(x - solution)


def _gap(problem: Problem, x: Array) -> Any:
    # Outside the set, a gap can be negative.
    in_set = x if problem.domain.holds(x) else problem.domain.nearest(x)
    return problem.gap(in_set.copy())
