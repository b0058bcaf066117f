"""One measurement: the start, the solve, and the numbers that are kept."""

import math
import zlib
from typing import TYPE_CHECKING, Any

import numpy as np

from mini_eg.driver import solve
from mini_eg.errors import InputError
from mini_eg.harness import starts, targets
from mini_eg.kernels.timing import working_time
from mini_eg.method import Method
from mini_eg.problem import Problem

if TYPE_CHECKING:
    from mini_eg.harness.cell import Cell

TRACE_COLUMNS = ("nit", "nfev", "residual", "cpu_time")
TRACE_POINTS = 200
LONGEST_STORED_VECTOR = 10_000
SHORT_SECONDS = 0.1


def build(cell: "Cell", data: tuple[Any, ...], seed: int) -> tuple[Problem, float]:
    """The instance, and the CPU time of its constructor, which leaves out a generator's draws."""
    part = cell.problem
    options = {**part.options, "seed": seed} if cell.instance_per_trial else part.options
    called = working_time()
    problem = targets.resolve(part.target)(*data, **options)
    if not isinstance(problem, Problem):
        raise InputError(f"{part.target} must return an Equation or a VariationalInequality.")
    return problem, working_time() - max(called, problem.begun)


def start_point(cell: "Cell", problem: Problem, seed: int) -> Any:
    """It depends on the problem and the trial alone, so all methods share it."""
    if isinstance(cell.start, list):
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


def measure_from_arrays(cell: "Cell", data: tuple[Any, ...], method: Method, seed: int) -> dict[str, Any]:
    """A run on a new problem, with no constants or caches. Of a short one, the fastest of three counts."""
    rows: list[dict[str, Any]] = []
    started = working_time()
    while not rows or (len(rows) < 3 and working_time() - started < SHORT_SECONDS):
        problem, seconds = build(cell, data, seed)
        rows.append(row := measure(cell, problem, method, seed))
        # A peer that reads the raw arrays checks them itself, on its own clock.
        row["info"]["build_time"] = seconds if getattr(method, "uses_operator", True) else 0.0
    return min(rows, key=lambda row: row["info"]["build_time"] + row["setup_time"] + row["tcpu"])


def measure(cell: "Cell", problem: Problem, method: Method, seed: int) -> dict[str, Any]:
    x0, rng = start_point(cell, problem, seed), _rng(seed, cell.method.name)
    result = solve(problem, x0, method, cell.tol, cell.max_iter, cell.time_limit, rng, trace=cell.trace)
    residual = result.residual
    if result.success:
        residual = problem.residual(result.x)
        if not residual <= cell.tol:
            raise InputError(f"The method reported the residual {result.residual:g}, but it is {residual:g}.")
    series = {}
    if result.trace is not None:
        kept = _spread_indices(len(result.trace.get("nit", ())))
        series = {name: v[kept] if name in TRACE_COLUMNS else v for name, v in result.trace.items()}
        described = problem.describe(result.x)
        series |= {name: v for name, v in described.items() if v.size <= LONGEST_STORED_VECTOR}
    return {
        "status": result.status.value,
        "message": result.message,
        "tcpu": result.cpu_time,
        "itr": result.nit,
        "nf": result.nfev,
        "residual": residual if math.isfinite(residual) else math.inf,
        "setup_time": result.setup_time,
        "info": result.info,
        "series": series,
    }


def _rng(seed: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def _spread_indices(length: int) -> Any:
    """Enough points for a linear axis and for a logarithmic one, the first and the last among them."""
    if length <= 2 * TRACE_POINTS:
        return slice(None)
    both = np.r_[np.linspace(1, length, TRACE_POINTS), np.geomspace(1, length, TRACE_POINTS)]
    return np.unique(both.round().astype(int)) - 1
