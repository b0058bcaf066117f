"""Measures of an iterate other than its residual. A method neither sees them nor pays for them."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.problem import Problem

Metric = Callable[[Array], float]

_A_GAP = "a gap. Pass gap=, a function of x, to the problem"
# Each built-in metric, with what it needs of the problem.
BUILT_IN = {
    "distance": "a known solution. Pass solution= to the problem",
    "gap": _A_GAP,
    "mean_gap": _A_GAP,
}
TRACED = ("nit", "nfev", "residual", "cpu_time")
# The coordinates of each iterate, where a benchmark keeps the path of a problem in the plane.
PATH_SERIES = ("x_1", "x_2")


class Mean:
    """The weighted mean of the points that a method chooses, or else the plain mean of its iterates."""

    def __init__(self, start: Array) -> None:
        self.point, self._weight, self._is_chosen = start.copy(), 0.0, False

    def add_chosen(self, point: Array, weight: float) -> None:
        if not self._is_chosen:
            self._weight, self._is_chosen = 0.0, True
        self._add(point, weight)

    def add_iterate(self, point: Array) -> None:
        if not self._is_chosen:
            self._add(point, 1.0)

    def _add(self, point: Array, weight: float) -> None:
        self._weight += weight
        if self._weight > 0:
            self.point += weight / self._weight * (point - self.point)


def by_name(metrics: Any) -> dict[str, Any]:
    """The caller's functions under their names, with None for a built-in metric."""
    if isinstance(metrics, Mapping):
        pairs = list(metrics.items())
    else:
        is_list = isinstance(metrics, Iterable) and not isinstance(metrics, str)
        listed = metrics if is_list else [] if metrics is None else [metrics]
        pairs = [(getattr(m, "__name__", ""), m) if callable(m) else (m, m) for m in listed]
    named: dict[str, Any] = {}
    for name, metric in pairs:
        if not callable(metric):
            named[checks.one_of("metric", name if metric == name else repr(metric), BUILT_IN)] = None
        elif not isinstance(name, str) or name in ("", "<lambda>", *TRACED, *named):
            raise InputError(f"A metric needs a name of its own, not {name!r}. Pass {{name: function}}.")
        else:
            named[name] = metric
    return named


def is_offered(name: str, problem: Problem, x: Array) -> bool:
    """Whether the problem has what this built-in metric needs."""
    if name == "distance":
        return problem.solution is not None
    return callable(problem.gap) and problem.gap(problem.domain.nearest(x).copy()) is not None


def bound(name: str, function: Any, problem: Problem, mean: Mean, shape: Any) -> Metric:
    """A function of the vector that methods work on. The caller's own sees x in the start's shape."""

    def gap(x: Array) -> Any:
        # Outside the set, a gap can be negative.
        return problem.gap((x if problem.domain.holds(x) else problem.domain.nearest(x)).copy())

    def measure(x: Array) -> Any:
        if function is not None:
            return function(x.reshape(shape or -1).copy())
        if name == "distance":
            return np.linalg.norm(x - solution)
        return gap(mean.point if name == "mean_gap" else x)

    def metric(x: Array) -> float:
        value = measure(x) if np.isfinite(x).all() else math.nan
        try:
            return float(value)
        except (TypeError, ValueError):
            raise InputError(f"The metric {name} must return one number, not {value!r}.") from None

    if function is None and not is_offered(name, problem, mean.point):
        raise InputError(f"The metric {name} needs {BUILT_IN[name]}.")
    if function is None and name == "distance":
        solution = checks.vector("The problem's solution", np.ravel(problem.solution), mean.point.size)
    return metric
