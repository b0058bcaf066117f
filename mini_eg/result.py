"""What a solve returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from mini_eg.checks import Array


class Status(StrEnum):
    """How a solve ended. Each member equals its name in lower case."""

    CONVERGED = "converged"
    MAX_ITER = "max_iter"
    MAX_NFEV = "max_nfev"
    TIME_LIMIT = "time_limit"
    DIVERGED = "diverged"
    NON_FINITE = "non_finite"
    STALLED = "stalled"
    STOPPED = "stopped"


@dataclass(frozen=True, eq=False)
class State:
    """A point and the work spent on it. A callback gets one after each iteration.

    `x` is the point, `nit` the number of iterations so far, and `residual` the problem's residual there.
    `nfev` counts a full evaluation as 1 and a component as 1/n. `cpu_time` is the solving thread's, in
    seconds, without compilation, the problem's constants, callbacks and tracing.
    """

    x: Array = field(repr=False)
    nit: int
    nfev: float
    residual: float
    cpu_time: float


@dataclass(frozen=True, eq=False)
class Result(State):
    """The last state, and why it was the last.

    `x` is the answer, `status` says how the solve ended, and `message` says so in words, with any advice.
    `setup_time` is what the problem's constants cost, `info` holds the method's own counts, and `trace`
    (if asked for) maps nit, nfev, residual, cpu_time and each metric to arrays with an entry per iteration.
    """

    status: Status
    message: str
    setup_time: float
    info: dict[str, Any]
    trace: dict[str, Array] | None = field(repr=False)

    @property
    def success(self) -> bool:
        """True only if x lies in the set and meets the tolerance."""
        return self.status == Status.CONVERGED
