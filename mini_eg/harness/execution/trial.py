"""One measurement: the start, the solve, and the numbers that are kept."""

import inspect
import math
import random
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from mini_eg import arguments
from mini_eg.checks import Array
from mini_eg.driver import drive
from mini_eg.errors import InputError
from mini_eg.harness import starts
from mini_eg.harness.targets import is_built_in, resolve
from mini_eg.kernels.timing import working_time
from mini_eg.method import STEP_RULE, Method, StepRule
from mini_eg.metrics import PATH_SERIES, TRACED, Metric, is_offered, of_x
from mini_eg.observer import THINNED
from mini_eg.problem import Problem
from mini_eg.result import Result

if TYPE_CHECKING:
    from mini_eg.harness.cell import Cell

TRACE_POINTS = 200
LONGEST_STORED_VECTOR = 10_000
SHORT_SECONDS = 0.1


def build(cell: "Cell", data: tuple[Any, ...], seed: int) -> tuple[Problem, float]:
    """The instance, and the CPU time of its constructor, which leaves out a generator's draws."""
    part = cell.problem
    options = part.arguments() | ({"seed": seed} if cell.instance_per_trial else {})
    # Its module may draw numbers too, when it is imported.
    seed_global_generators(0)
    constructor = resolve(part.target)
    seed_global_generators(seed if cell.instance_per_trial else 0)
    called = working_time()
    problem = constructor(*data, **options)
    if not isinstance(problem, Problem):
        raise InputError(f"{part.target} must return an Equation or a VariationalInequality.")
    return problem, working_time() - max(called, problem.begun)


def start_point(cell: "Cell", problem: Problem, seed: int) -> Any:
    """It depends on the problem and the trial alone, so all methods share it."""
    if not isinstance(cell.start, str | float | int):
        return cell.start
    if cell.start == starts.OWN:
        if (start := getattr(problem, "start", None)) is None:
            raise InputError(f"With start: own, the problem {cell.problem.name} must have a `start`.")
        return start
    if problem.dimension is None:
        raise InputError(f"The problem {cell.problem.name} must set its `dimension`, or list its start.")
    if isinstance(cell.start, str):
        return starts.drawn(cell.start, _rng(seed, cell.problem.name), problem.dimension, seed)
    return np.full(problem.dimension, cell.start)


def measure_from_arrays(
    cell: "Cell", new: Callable[[], tuple[Problem, float, Method]], seed: int
) -> dict[str, Any]:
    """A run on a new problem, with no constants or caches. Of a short one, the fastest of three counts.

    `new` gives the problem, the time that its constructor took, and the method.
    """
    rows: list[dict[str, Any]] = []
    started = working_time()
    while not rows or (len(rows) < 3 and working_time() - started < SHORT_SECONDS):
        problem, seconds, method = new()
        rows.append(row := measure(cell, problem, method, seed))
        # A peer that reads the raw arrays checks them itself, on its own clock.
        row["info"]["build_time"] = seconds if getattr(method, "uses_operator", True) else 0.0
    return min(rows, key=lambda row: row["info"]["build_time"] + row["setup_time"] + row["tcpu"])


def warm_up(cell: "Cell", problem: Problem, method: Method, seed: int) -> None:
    """An untimed start, which compiles and imports what the run needs."""
    # Against a peer, a method's later phases must be loaded too.
    length = min(cell.max_iter, 200 if cell.from_arrays else 2)
    x0 = start_point(cell, problem, seed)
    drive(problem, x0, method, cell.tol, length, cell.time_limit, 0, max_nfev=cell.max_nfev)


def measure(
    cell: "Cell", problem: Problem, method: Method, seed: int, metrics: dict[str, Any] | None = None
) -> dict[str, Any]:
    """`metrics` are as `metrics.by_name` gives them. By default they are those that the cell names."""
    x0, rng = start_point(cell, problem, seed), _rng(seed, cell.method.name)
    x = arguments.start(problem, x0)[0]
    metrics = _named_metrics(cell, problem) if metrics is None else metrics
    # A grid may mix problems that have a gap or a solution with others.
    metrics = {name: m for name, m in metrics.items() if callable(m.function) or is_offered(name, problem, x)}
    path = {name: itemgetter(i) for i, name in enumerate(PATH_SERIES)} if _keeps_path(cell, x) else {}
    if path:
        # A path needs every iterate.
        trace: bool | str = True
    else:
        trace = THINNED if metrics else cell.trace
    seed_global_generators(seed)
    limits = cell.tol, cell.max_iter, cell.time_limit
    result = drive(
        problem, x0, method, *limits, rng, trace=trace, max_nfev=cell.max_nfev, metrics=metrics | path
    )
    residual, info = _checked_residual(result, problem, cell.tol), result.info
    if rule := _step_rule(method, problem):
        info = {STEP_RULE: rule} | info
    if metrics and result.trace:
        info = info | {"metrics": {name: result.trace[name][-1] for name in metrics}}
    return {
        "status": result.status.value,
        "message": result.message,
        "tcpu": result.cpu_time,
        "itr": result.nit,
        "nf": result.nfev,
        "residual": residual if math.isfinite(residual) else math.inf,
        "setup_time": result.setup_time,
        "info": info,
        "series": _series(cell, problem, result, metrics, path),
    }


def _checked_residual(result: Result, problem: Problem, tol: float) -> float:
    """A success is measured again, so that no method can report its own."""
    if not result.success:
        return result.residual
    if not (residual := problem.residual(result.x)) <= tol:
        raise InputError(f"The method reported the residual {result.residual:g}, but it is {residual:g}.")
    return residual


def _series(
    cell: "Cell", problem: Problem, result: Result, metrics: Iterable[str], path: Iterable[str]
) -> dict[str, Array]:
    """The vectors that are stored: the trace, thinned, and the path and the answer if the cell keeps them."""
    traced, series = result.trace or {}, {}
    if cell.trace:
        kept = _spread_indices(len(traced.get("nit", ())))
        series = {name: v[kept] if name in (*TRACED, *metrics) else v for name, v in traced.items()}
        described = problem.describe(result.x)
        series |= {name: v for name, v in described.items() if v.size <= LONGEST_STORED_VECTOR}
    series |= {name: traced[name][:LONGEST_STORED_VECTOR] for name in path}
    if cell.keep_x:
        series["x"] = result.x
    return series


def _named_metrics(cell: "Cell", problem: Problem) -> dict[str, Metric]:
    def metric(name: str) -> Metric:
        return Metric(of_x(resolve(name), problem, is_from_a_config=True) if "." in name else name)

    return {name.rpartition(".")[2]: metric(name) for name in cell.metrics}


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
    """`keep_x` is a flag, or else the word that asks for the path. Only a path in the plane is kept."""
    return isinstance(cell.keep_x, str) and x.size == len(PATH_SERIES)


def seed_global_generators(seed: int) -> None:
    """So that code which draws from `np.random` or `random` gives every method the same draws."""
    np.random.seed(seed % 2**32)  # noqa: NPY002
    random.seed(seed)


@contextmanager
def keeping_global_generators() -> Iterator[None]:
    """For runs in the caller's own process, whose later draws should not follow from our seeds."""
    states = np.random.get_state(), random.getstate()  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(states[0])  # noqa: NPY002
        random.setstate(states[1])


def _rng(seed: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def _spread_indices(length: int) -> Any:
    """Enough points for a linear axis and for a logarithmic one, the first and the last among them."""
    if length <= 2 * TRACE_POINTS:
        return slice(None)
    both = np.r_[np.linspace(1, length, TRACE_POINTS), np.geomspace(1, length, TRACE_POINTS)]
    return np.unique(both.round().astype(int)) - 1
