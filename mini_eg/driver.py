"""`solve`: the one loop that stops, counts, times and traces every method."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mini_eg import arguments
from mini_eg.arguments import Shape
from mini_eg.checks import Array
from mini_eg.errors import IncompatibleMethod, InexactProjection
from mini_eg.kernels.timing import OtherThreads, process_working_time, working_time
from mini_eg.method import Method, Need, Steps
from mini_eg.methods import create, option_names
from mini_eg.metrics import AT_THE_MEAN, Mean, bound, by_name
from mini_eg.observer import Observer, Witness
from mini_eg.oracle import BudgetSpent, Clock, Oracle
from mini_eg.problem import Equation, Inclusion, Problem
from mini_eg.result import Result, State, Status
from mini_eg.sets import Reals
from mini_eg.termination import RESIDUAL, DefaultTolerance, Stopping
from mini_eg.termination.message import explain
from mini_eg.termination.stop_rule import ON_RESIDUAL, StopRule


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
    max_nfev: float | None = None,
    metrics: Any = None,
    **method_options: Any,
) -> Result:
    """Solve an equation, a variational inequality or an inclusion.

    Args:
        problem: An `Equation`, a `VariationalInequality`, an `Inclusion`, or a function F to find a root of.
        x0: The start, of any shape. Zero by default, if the problem knows its dimension.
        method: A name from `mini_eg.methods.NAMES`, or a `Method`.
        tol: Stop at a point of the set whose residual is at most this. By default, rounding aside, the
            residual must be at most 1e-8, and each row at most 1e-6 of its own terms, with evidence of a root
            nearby.
        max_iter: Stop after this many iterations.
        time_limit: Stop after this many seconds of wall time, compilation aside.
        seed: Seeds the randomised methods; anything that `numpy.random.default_rng` takes.
        callback: Called with a `State` after each iteration. Returning True stops the solve.
        trace: Record every iteration in `result.trace`.
        args: Extra arguments for the problem's function, Jacobian and component.
        max_nfev: Stop rather than spend more evaluations than this.
        metrics: A list of "distance", "gap", "mean_distance" and "mean_gap", or {name: function}, where a
            function takes (x) or (problem, x). They are measured off the clock, and land in `result.trace`.
        **method_options: The method's own options, such as `beta` or `step`.

    Bad input raises `InputError`, a ValueError. Failing to converge does not raise: see `result.success`.

    Example:
        >>> from mini_eg import solve
        >>> result = solve(lambda x: x**3 + x - 2, [0, 0])
        >>> result.success, result.x.round(6)
        (True, array([1., 1.]))
    """
    # A method's own option of either name comes first.
    if max_nfev is not None and "max_nfev" in option_names(method):
        method_options["max_nfev"], max_nfev = max_nfev, None
    if metrics is not None and "metrics" in option_names(method):
        method_options["metrics"], metrics = metrics, None
    algorithm = _configured(method, method_options)
    return drive(
        problem if isinstance(problem, Problem) else Equation(problem),
        x0,
        algorithm,
        tol=tol,
        max_iter=max_iter,
        time_limit=time_limit,
        seed=seed,
        callback=callback,
        trace=trace,
        args=args,
        max_nfev=max_nfev,
        metrics=metrics,
    )


def drive(
    problem: Problem,
    x0: Any,
    algorithm: Method,
    tol: float | None,
    max_iter: int,
    time_limit: float | None,
    seed: Any,
    callback: Callable[[State], Any] | None = None,
    trace: bool | str = False,
    args: Any = (),
    max_nfev: float | None = None,
    metrics: Any = None,
    witness: Witness | None = None,
    stop: str = ON_RESIDUAL,
) -> Result:
    """`solve`, for a method that has its options. `trace` may also be `observer.THINNED`.

    A benchmark brings a `witness`. Its method gets the start as it is, and the check of the last point is
    left out of the count, since that is not the method's work. `stop` says what its `tol` bounds.
    """
    limits = arguments.limits(tol, max_iter, time_limit, max_nfev)
    arguments.check_callback(callback)
    arguments.check_seed(seed)
    x, shape = arguments.start(problem, x0)
    setup_time = meet_needs(algorithm, problem)
    problem, shape = arguments.fitted(problem, x, shape, args)

    goal = RESIDUAL if limits.tol is None else limits.tol
    oracle = Oracle(algorithm.reformulate(problem), x.size, goal, limits.max_iter, seed)
    if witness is None and algorithm.projects_start and not algorithm.finds_multipliers(oracle.problem):
        x = oracle.project(x)
    if limits.tol is None:
        stopping: Stopping = DefaultTolerance(oracle, x, problem, algorithm)
    elif stop == ON_RESIDUAL:
        stopping = Stopping(oracle, x, algorithm, is_benchmark=witness is not None)
    else:
        stopping = StopRule(oracle, x, algorithm, stop)
    if metrics is not None:
        _attach_metrics(oracle, metrics, problem, x, shape)
    observer = Observer(oracle, limits.seconds, callback, trace or bool(oracle.metrics), shape, witness)
    oracle.countdown, oracle.max_nfev = observer.time_left, limits.max_nfev
    # Overflow in a trial step is routine, and any that matters ends in a status.
    with np.errstate(all="ignore"):
        ending = _run(algorithm, x, stopping, observer)
        result = _result(ending, algorithm, problem, stopping, observer, setup_time)
    if witness:
        witness.limits_read, witness.is_randomised = oracle.limits_read, oracle.is_randomised
    # A cycle of references would keep the problem's data until the next collection.
    del oracle.referee, oracle.countdown
    return result


def _attach_metrics(oracle: Oracle, metrics: Any, problem: Problem, x: Array, shape: Shape | None) -> None:
    named, mean = by_name(metrics), Mean(x)
    oracle.mean = mean if named.keys() & AT_THE_MEAN else None
    oracle.metrics = {name: bound(name, metric, problem, mean, shape) for name, metric in named.items()}


class _Ending(NamedTuple):
    status: Status
    # Why the method stalled, if it did.
    reason: str
    nit: int
    cpu_time: float


def _run(algorithm: Method, x: Array, stopping: Stopping, observer: Observer) -> _Ending:
    """The timed part of a solve."""
    oracle, other_threads = stopping.oracle, OtherThreads()
    oracle.clock = Clock(process_working_time if algorithm.uses_other_threads else working_time)
    status, reason, nit = _iterate(stopping.watched(algorithm.steps(oracle, x)), stopping, observer)
    if stopping.residual is None and nit > 0:
        stopping.residual = observer.residual(stopping.x)
        if not math.isfinite(stopping.residual):
            status = Status.NON_FINITE
            stopping.x, stopping.residual = observer.last_good or (x, None)
    status = stopping.conclude(status)
    # A method that runs another library's loop cannot yield from it, so it leaves the count in `info`.
    nit = oracle.info.pop("nit", nit)
    ending = _Ending(status, reason, nit, oracle.clock.read())
    if oracle.clock.now is working_time and (missed := other_threads.uncounted_seconds()):
        oracle.notes.append(f"Other threads worked for {missed:.2g} s meanwhile, which cpu_time leaves out.")
    return ending


def _result(
    ending: _Ending,
    algorithm: Method,
    problem: Problem,
    stopping: Stopping,
    observer: Observer,
    setup_time: float,
) -> Result:
    status, reason, nit, cpu_time = ending
    oracle = stopping.oracle
    residual = problem.residual(stopping.x) if stopping.residual is None else stopping.residual
    observer.close(nit, stopping.x, residual)
    # The message may probe the operator, and those evaluations count.
    message = explain(status, reason, algorithm, problem, stopping)
    return Result(
        x=np.array(stopping.x).reshape(observer.shape or -1),
        nit=nit,
        nfev=oracle.nfev,
        residual=float(residual),
        cpu_time=cpu_time,
        status=status,
        message=message,
        setup_time=setup_time,
        info=oracle.info,
        trace=observer.series(),
    )


def _configured(method: str | Method | type[Method], options: dict[str, Any]) -> Method:
    if isinstance(method, str) and not options:
        return _named(method)
    arguments.refuse_misplaced(name for name in options if name not in option_names(method))
    return create(method, options)


@cache
def _named(name: str) -> Method:
    """Methods are frozen, so one with its default options serves every solve."""
    return create(name, {})


def _iterate(steps: Steps, stopping: Stopping, observer: Observer) -> tuple[Status, str, int]:
    """The status, the reason in case of a stall, and the number of iterations."""
    floor, ceiling = stopping.floor, stopping.ceiling
    watch = None if observer.is_idle else observer
    # The first point is the start, and is no iteration.
    nit = -1
    while True:
        try:
            point, measured = next(steps)
        except StopIteration as end:
            if end.value is Status.MAX_ITER:
                return Status.MAX_ITER, "", max(nit, 0)
            return Status.STALLED, end.value or "the method ended", max(nit, 0)
        except BudgetSpent:
            return Status.MAX_NFEV, "", max(nit, 0)
        except InexactProjection:
            return Status.STALLED, "the set is too ill-conditioned to project onto", max(nit, 0)
        nit += 1
        if not nit:
            observer.see_the_start(point)
        elif measured is None:
            measured = observer.residual_if_due(point)
        # Most iterates take this short way, on which no rule could fire.
        if nit < stopping.due and measured is not None and floor < measured < ceiling:
            stopping.x, stopping.residual = point, measured
            if watch is None:
                continue
            status = watch(nit, point, measured)
        else:
            status = _judged(nit, point, measured, stopping, watch)
            floor, ceiling = stopping.floor, stopping.ceiling
        if status:
            return status, "the iterates no longer move" if status is Status.STALLED else "", nit


def _judged(
    nit: int, point: Array, measured: float | None, stopping: Stopping, watch: Observer | None
) -> Status | None:
    """The status with which this iterate ends the solve: the rules', the observer's, or the cap's."""
    try:
        status = stopping.judge(nit, point, measured)
    except BudgetSpent:
        stopping.x, stopping.residual, status = point, measured, Status.MAX_NFEV
    if watch is not None and status is not Status.NON_FINITE:
        interruption = watch(nit, stopping.x, stopping.residual)
        status = status or interruption
    if status is None and nit >= stopping.oracle.iteration_cap:
        return Status.MAX_ITER
    return status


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
