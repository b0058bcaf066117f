"""One measurement: the start, the solve, and the numbers that are kept."""

import inspect
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from mini_eg import arguments
from mini_eg.checks import Array
from mini_eg.driver import drive
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.harness import starts, streams
from mini_eg.harness.cell import (
    INFEASIBILITY,
    LIMITS_READ,
    MOVED_START,
    OUTSIDE,
    RANDOMISED,
    SOLVED_AT_START,
    WALL_TIME,
    Cell,
)
from mini_eg.harness.streams import Stream
from mini_eg.harness.user_code import is_built_in
from mini_eg.kernels.timing import preparation
from mini_eg.kernels.vectors import distance, norm
from mini_eg.method import STEP_RULE, Method, StepRule
from mini_eg.metrics import BUILT_IN, PATH_SERIES, TRACED, Metric, is_offered, of_x
from mini_eg.observer import THINNED, Witness
from mini_eg.problem import Problem
from mini_eg.result import Result, Status
from mini_eg.termination.stop_rule import ON_RESIDUAL, RULES

TRACE_POINTS = 200
LONGEST_STORED_VECTOR = 10_000
# At so many iterates, spread over a run, the residual that its method has yielded is checked.
_PROBES = 5
_START_IS_OUTSIDE = "The start lies outside the set. To project it first, set project_start: true."


def start_point(cell: Cell, problem: Problem, seed: int) -> Array:
    """A run's start. It depends on the problem and the trial alone, so all methods share it."""
    written, own = cell.start, problem.start
    if written == starts.OWN and own is None:
        raise InputError(f"With start: own, the problem {cell.problem.name} must have a `start`.")
    if written in (None, starts.OWN) and own is not None:
        x0, is_projected = own, cell.project_start
    elif isinstance(written, list):
        x0, is_projected = written, cell.project_start
    elif problem.dimension is None:
        raise InputError(f"The problem {cell.problem.name} must set its `dimension`, or list its start.")
    elif isinstance(written, str):
        x0 = starts.named(written, streams.generator(seed, Stream.START), problem.dimension, seed)
        is_projected = cell.project_start
    else:
        x0, is_projected = np.full(problem.dimension, written or 0.0), cell.project_start or written is None
    x, shape = arguments.start(problem, x0)
    if cell.is_nudged:
        x = starts.nudged(x, streams.generator(seed, Stream.START))
    return np.array(problem.domain.nearest(x) if is_projected else x).reshape(shape or -1)


def warm_up(cell: Cell, problem: Problem, method: Method, seed: int) -> None:
    """An untimed start, which compiles and imports what the run needs. It is only for our own code."""
    # Against a peer, a method's later phases must be loaded too.
    length = min(cell.max_iter, 200 if cell.from_arrays else 2)
    x0 = start_point(cell, problem, seed)
    drive(
        problem, x0, method, cell.tol, length, cell.time_limit, 0, max_nfev=cell.max_nfev, witness=Witness()
    )


def measure(
    cell: Cell, problem: Problem, method: Method, seed: int, metrics: dict[str, Metric]
) -> dict[str, Any]:
    """The fields of the run's row. Its residual and its feasibility are not taken from the method."""
    x0 = start_point(cell, problem, seed)
    start, shape = arguments.start(problem, x0.copy())
    # A grid may mix problems that have a gap or a solution with others.
    metrics = {n: m for n, m in metrics.items() if callable(m.function) or is_offered(n, problem, start)}
    if cell.stop not in (*RULES, *metrics):
        raise InputError(f"With stop: {cell.stop}, {cell.problem.name} needs {BUILT_IN[cell.stop]}.")
    witness, began = Witness(keeps_iterates=cell.is_isolated), _wall_time()
    try:
        result = _solve(cell, problem, x0, method, seed, metrics, witness)
    except Exception as error:
        is_at_the_start = witness.first_point is None and not isinstance(error, IncompatibleMethod)
        if is_at_the_start and _distance_to_set(problem, start):
            error.add_note(_START_IS_OUTSIDE)
        raise
    wall_time = _wall_time() - began
    flat, x = arguments.fitted(problem, start, shape, ())[0], result.x.ravel()
    residual = _residual(flat, x)
    if result.success and cell.stop == ON_RESIDUAL and not residual <= cell.tol:
        raise InputError(f"The method reported the residual {result.residual:g}, but it is {residual:g}.")
    facts = {
        STEP_RULE: _step_rule(method, problem),
        MOVED_START: method.yields_start and _has_moved(start, witness.first_point),
        SOLVED_AT_START: result.success and not result.nit and _meets_the_rule(cell, method, flat, start),
        INFEASIBILITY: _distance_to_set(problem, x),
        RANDOMISED: witness.is_randomised,
        LIMITS_READ: sorted(witness.limits_read),
        WALL_TIME: math.ceil(wall_time) if wall_time > 1 else None,
        "metrics": {name: (result.trace or {})[name][-1] for name in metrics},
    }
    return {
        "status": result.status.value,
        "message": _message(result, problem, start),
        "tcpu": result.cpu_time,
        "itr": result.nit,
        "nf": result.nfev,
        "residual": residual,
        "setup_time": result.setup_time,
        "info": result.info | {name: value for name, value in facts.items() if value},
        "series": _series(cell, flat, result, [*metrics], witness),
    }


def _solve(
    cell: Cell,
    problem: Problem,
    x0: Array,
    method: Method,
    seed: int,
    metrics: dict[str, Any],
    witness: Witness,
) -> Result:
    path = {name: _entry(i) for i, name in enumerate(PATH_SERIES)} if _keeps_path(cell, x0) else {}
    # A path needs every iterate.
    trace = True if path else THINNED if metrics else cell.trace
    if users := {name: metric for name, metric in metrics.items() if callable(metric.function)}:
        # A metric's random draws must not change the run.
        apart = streams.global_generators_kept()
        metrics = metrics | {name: apart(of_x(m.function, problem)) for name, m in users.items()}
        # An objective can be below its minimum outside the set, so a report must know those iterates.
        metrics = metrics | {OUTSIDE: lambda x: _distance_to_set(problem, x.ravel())}
    limits, rng = (cell.tol, cell.max_iter, cell.time_limit), streams.generator(seed, Stream.ORACLE)
    return drive(
        problem,
        x0,
        method,
        *limits,
        rng,
        trace=trace,
        max_nfev=cell.max_nfev,
        metrics=metrics | path,
        witness=witness,
        stop=cell.stop,
    )


def _entry(index: int) -> Callable[[Array], float]:
    return lambda x: x.item(index)


def _wall_time() -> float:
    return time.perf_counter() - preparation.wall_seconds


def _residual(problem: Problem, x: Array) -> float:
    with np.errstate(all="ignore"):
        residual = problem.residual(x) if np.isfinite(x).all() else math.inf
    return residual if math.isfinite(residual) else math.inf


def _distance_to_set(problem: Problem, x: Array) -> float:
    """The distance from x to the set. It is zero within rounding, and for a point that is not finite."""
    with np.errstate(all="ignore"):
        if not np.isfinite(x).all() or problem.domain.holds(x):
            return 0.0
        return distance(problem.domain.nearest(x), x)


def _meets_the_rule(cell: Cell, method: Method, problem: Problem, start: Array) -> bool:
    """For a run that was solved at its first point: whether its start was already good enough."""
    if cell.stop != ON_RESIDUAL:
        return method.yields_start
    return not _distance_to_set(problem, start) and _residual(problem, start) <= cell.tol


def _has_moved(start: Array, first_point: Array | None) -> bool:
    """Whether a method's first point differs from its start by more than a projection's rounding."""
    if first_point is None or first_point.shape != start.shape:
        return False
    return distance(first_point.astype(float), start) > 1e-12 * (1 + norm(start))


def _message(result: Result, problem: Problem, start: Array) -> str:
    if result.status is Status.NON_FINITE and not result.nit and _distance_to_set(problem, start):
        return f"The operator is NaN or infinite at the start. {_START_IS_OUTSIDE}"
    return result.message


def _series(
    cell: Cell, problem: Problem, result: Result, metrics: list[str], witness: Witness
) -> dict[str, Array]:
    """The vectors that are stored: the trace, thinned, and the path and the answer if the cell keeps them."""
    traced, series = dict(result.trace or {}), {}
    if OUTSIDE in traced and not traced[OUTSIDE].any():
        del traced[OUTSIDE]
    if cell.trace:
        kept, residuals = _true_residuals(cell, problem, result, witness)
        series = {name: v[kept] if name in (*TRACED, OUTSIDE, *metrics) else v for name, v in traced.items()}
        series |= residuals
        described = problem.describe(result.x)
        series |= {name: v for name, v in described.items() if v.size <= LONGEST_STORED_VECTOR}
    if _keeps_path(cell, result.x):
        series |= {name: traced[name][:LONGEST_STORED_VECTOR] for name in PATH_SERIES}
    if cell.keep_x:
        series["x"] = result.x
    return series


def _true_residuals(
    cell: Cell, problem: Problem, result: Result, witness: Witness
) -> tuple[Any, dict[str, Array]]:
    """The places of the trace to keep, and their residuals if the method has yielded some other number.

    A ported method may yield the length of its step, or its best residual so far. A few iterates show that.
    Under another stopping rule such a number is to be expected, so all the kept iterates are checked.
    """
    yielded = (result.trace or {}).get("residual", np.empty(0))
    iterates = witness.iterates and witness.iterates | {yielded.size - 1: result.x.ravel()}
    places = [place for place in iterates if not math.isnan(yielded[place])]
    repeats = [place for place in places if place and yielded[place] == yielded[place - 1]]
    probes = {*places[:: len(places) // _PROBES + 1], *places[-1:], *repeats[:1]}
    checked = probes if cell.stop == ON_RESIDUAL else iterates
    if all(math.isclose(yielded[p], _residual(problem, iterates[p]), rel_tol=1e-3) for p in checked):
        return _spread_indices(yielded.size), {}
    return [*iterates], {"residual": np.array([_residual(problem, x) for x in iterates.values()])}


def _step_rule(method: Method, problem: Problem) -> str | None:
    """How the method says that it chooses its step, or None if it does not say.

    `step_rule` may be a method or plain text. It may also be a user's option, which can hold anything.
    """
    stated = getattr(method, "step_rule", None)
    if _is_ours(stated) and not _is_ours(method.steps):
        # What one of our methods says of its steps does not hold for a subclass that has its own.
        return None
    if callable(stated):
        stated = stated(problem) if inspect.ismethod(stated) else None
    return next((rule.value for rule in StepRule if str(stated).casefold() == rule), None)


def _is_ours(function: Any) -> bool:
    return is_built_in(getattr(function, "__module__", ""))


def _keeps_path(cell: "Cell", x: Array) -> bool:
    """Whether every iterate is stored, which needs `keep_x: path` and a problem in the plane."""
    return isinstance(cell.keep_x, str) and x.size == len(PATH_SERIES)


def _spread_indices(length: int) -> Any:
    """Enough points for a linear axis and for a logarithmic one, the first and the last among them."""
    if length <= 2 * TRACE_POINTS:
        return slice(None)
    both = np.r_[np.linspace(1, length, TRACE_POINTS), np.geomspace(1, length, TRACE_POINTS)]
    return np.unique(both.round().astype(int)) - 1
