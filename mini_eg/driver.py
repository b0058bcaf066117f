"""`solve`: the one loop that stops, counts, times and traces every method."""

import math
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from mini_eg import arguments, checks
from mini_eg.checks import Array
from mini_eg.diagnosis import explain
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.kernels.timing import OtherThreads, compilation_wall_time
from mini_eg.method import Method, Need, Steps
from mini_eg.methods import create
from mini_eg.oracle import Clock, Oracle
from mini_eg.problem import Equation, Inclusion, Problem
from mini_eg.result import Result, State, Status
from mini_eg.sets import Reals
from mini_eg.stopping import Stopping
from mini_eg.tolerance import RESIDUAL, DefaultTolerance

Watch = Callable[[int], Status | None]


def solve(
    problem: Problem | Callable[[Array], Any],
    x0: Any = None,
    method: str | Method | type[Method] = "auto",
    tol: float | None = None,
    max_iter: int = 500_000,
    time_limit: float | None = None,
    seed: Any = None,
    callback: Callable[[State], Any] | None = None,
    trace: bool = False,
    args: Any = (),
    **method_options: Any,
) -> Result:
    """Solve an equation, a variational inequality or an inclusion.

    Args:
        problem: An `Equation`, a `VariationalInequality`, an `Inclusion`, or a function F to find a root of.
        x0: The start, of any shape. Zero by default, if the problem knows its dimension.
        method: A name from `mini_eg.methods.NAMES`, or a `Method`.
        tol: Stop at a point of the set whose residual is at most this. By default the residual must be
            at most 1e-8 or at its rounding floor, and x must also pass a test that has no units.
        max_iter: Stop after this many iterations.
        time_limit: Stop after this many seconds of wall time, compilation aside.
        seed: Seeds the randomised methods; anything that `numpy.random.default_rng` takes.
        callback: Called with a `State` after each iteration. Returning True stops the solve.
        trace: Record every iteration in `result.trace`.
        args: Extra arguments for the problem's function, Jacobian and component.
        **method_options: The method's own options, such as `beta` or `step`.

    Bad input raises `InputError`, a ValueError. Failing to converge does not raise: see `result.success`.
    """
    if not isinstance(problem, Problem):
        problem = Equation(problem)
    algorithm = (
        _named(method) if isinstance(method, str) and not method_options else create(method, method_options)
    )
    tol = None if tol is None else checks.non_negative("tol", tol)
    max_iter = checks.count("max_iter", max_iter, minimum=0)
    seconds = math.inf if time_limit in (None, math.inf) else checks.non_negative("time_limit", time_limit)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")
    _check_seed(seed)
    x, shape = arguments.start(problem, x0)
    setup_time = meet_needs(algorithm, problem)
    problem, shape = arguments.fitted(problem, x, shape, args)

    oracle = Oracle(algorithm.reformulate(problem), x.size, RESIDUAL if tol is None else tol, max_iter, seed)
    if algorithm.projects_start:
        x = oracle.project(x)
    stopping = DefaultTolerance(oracle, x, problem) if tol is None else Stopping(oracle, x)
    watch = _watch(stopping, seconds, callback, trace, shape)
    other_threads = OtherThreads()
    oracle.clock = clock = Clock()
    # Overflow in a trial step is routine, and any that matters ends in a status.
    with np.errstate(all="ignore"):
        status, reason, nit = _iterate(algorithm.steps(oracle, x), stopping, watch)
        status = stopping.conclude(status)
        cpu_time = oracle.clock.read()
        residual = problem.residual(stopping.x) if stopping.residual is None else stopping.residual
        if oracle.clock is clock and (missed := other_threads.uncounted_seconds()):
            oracle.notes.append(
                f"Other threads worked for {missed:.2g} s meanwhile, which cpu_time leaves out."
            )
        message = explain(status, reason, algorithm, problem, stopping, x)
    # A cycle of references would keep the problem's data until the next collection.
    del oracle.is_settled
    series = {name: np.array(values, dtype=float) for name, values in oracle.series.items()}
    return Result(
        x=np.array(stopping.x).reshape(shape or -1),
        nit=oracle.info.pop("nit", nit),
        nfev=oracle.nfev,
        residual=float(residual),
        cpu_time=cpu_time,
        status=status,
        message=message,
        setup_time=setup_time,
        info=oracle.info,
        trace=series if trace else None,
    )


@cache
def _named(name: str) -> Method:
    """Methods are frozen, so one with its default options serves every solve."""
    return create(name, {})


def _iterate(steps: Steps, stopping: Stopping, watch: Watch | None) -> tuple[Status, str, int]:
    """The status, the reason in case of a stall, and the number of iterations."""
    floor, ceiling, due = stopping.floor, stopping.ceiling, 0
    nit = -1
    while True:
        try:
            point, measured = next(steps)
        except StopIteration as end:
            return Status.STALLED, end.value or "the method ended", max(nit, 0)
        nit += 1
        if nit < due and measured is not None and floor < measured < ceiling:
            stopping.x, stopping.residual = point, measured
            if watch is None:
                continue
            status = watch(nit)
        else:
            status = stopping.judge(nit, point, measured)
            floor, ceiling, due = stopping.floor, stopping.ceiling, stopping.due
            if watch is not None and status is not Status.NON_FINITE:
                interruption = watch(nit)
                status = status or interruption
            if nit >= stopping.oracle.max_iter:
                status = status or Status.MAX_ITER
        if status:
            return status, "the iterates no longer move", nit


def _watch(
    stopping: Stopping,
    seconds: float,
    callback: Callable[[State], Any] | None,
    trace: bool,
    shape: arguments.Shape | None,
) -> Watch | None:
    """What the caller wants after every iteration: a trace, a callback, or a look at the time."""
    oracle, deadline = stopping.oracle, time.perf_counter() + seconds
    compiled_before = compilation_wall_time()

    def check_time(_: int) -> Status | None:
        if (now := time.perf_counter()) < deadline:
            return None
        return Status.TIME_LIMIT if now >= deadline + (compilation_wall_time() - compiled_before) else None

    def watch(nit: int) -> Status | None:
        residual = math.nan if stopping.residual is None else stopping.residual
        if trace:
            oracle.record(nit, residual)
        if callback is not None and nit > 0:
            with oracle.clock as cpu_time:
                x = stopping.x.copy().reshape(shape or -1)
                answer = callback(State(x, nit, oracle.nfev, residual, cpu_time))
            if answer is True or answer is np.True_:
                return Status.STOPPED
        return check_time(nit)

    if trace or callback is not None:
        return watch
    return check_time if seconds < math.inf else None


def _check_seed(seed: Any) -> None:
    try:
        if seed is not None:
            np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a non-negative integer or a NumPy generator, not {seed!r}.") from None


def meet_needs(method: Method, problem: Problem) -> float:
    """Compute the constants that the method needs, before the clock starts, and return their cost."""
    if isinstance(problem, Inclusion) and not method.takes_prox:
        raise IncompatibleMethod(
            f"{type(method).__name__} needs a set, but this is an inclusion, and the method's theory does "
            "not cover a proximal term. Use auto, fbf or forb."
        )
    needs = list(method.needs())
    setup_time = 0.0
    for need in dict.fromkeys([*needs, *method.uses()]):
        if need is Need.EQUATION:
            # Over the whole space, a variational inequality is the equation H(x) = 0.
            met = isinstance(problem, Equation) or isinstance(problem.domain, Reals)
        else:
            attribute = need.name.lower()
            met = getattr(problem, attribute, None) is not None
            setup_time += problem.setup_times.get(attribute, 0.0)
        if not met and need in needs:
            raise IncompatibleMethod(f"{type(method).__name__} needs {need.value}.")
    return setup_time
