"""The message of a result: what happened, what the evidence says of the cause, and what to try."""

import math

import numpy as np

from mini_eg.checks import Array
from mini_eg.method import Method
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem
from mini_eg.result import Status
from mini_eg.termination.limits import Stopping
from mini_eg.termination.probes import length, pattern
from mini_eg.termination.tolerance import RESIDUAL, DefaultTolerance

_CHECK = "check that the problem is monotone and has a solution in its set"
_EVENTS = {
    Status.CONVERGED: "The residual meets the tolerance.",
    Status.MAX_ITER: "Reached max_iter.",
    Status.MAX_NFEV: "Reached max_nfev.",
    Status.TIME_LIMIT: "Reached the time limit.",
    Status.DIVERGED: "The iterates diverged.",
    Status.NON_FINITE: "The operator's value was NaN or infinite; x is the last good point.",
    Status.STALLED: "Stalled: {reason}.",
    Status.STOPPED: "The callback asked to stop.",
}
_ADVICE = {
    Status.MAX_ITER: f"If the residual is still falling, raise max_iter. If not, {_CHECK}.",
    Status.MAX_NFEV: f"If the residual is still falling, raise max_nfev. If not, {_CHECK}.",
    Status.TIME_LIMIT: "Raise time_limit, or loosen tol.",
    Status.DIVERGED: f"C{_CHECK[1:]}.",
    Status.NON_FINITE: "Start where the operator is defined, and give the set on which it is.",
    Status.STALLED: f"C{_CHECK[1:]}, and that tol is not below the operator's rounding error.",
}
_SMALLER_STEP = "If you gave a step or a Lipschitz constant, try a smaller step or a larger L, or use auto."
_STAYS_INSIDE = "If the operator is defined only inside its set, use auto, which stays there."
AT_FLOOR = "The residual is as small as rounding allows in these units, and x is accurate for its size."
MISLED = (
    "The residual is small only because of the units: x is not yet accurate relative to its size. "
    "Pass a number as tol to accept a small residual alone."
)
RUNS_OFF = (
    "The iterates run off in a direction in which F fades but never turns, so there seems to be no solution."
)
# A pair of points disproves monotonicity if ⟨ΔF, Δx⟩ is below this share of −Σ|ΔF_i Δx_i|.
CLEARLY = 1e-3


def explain(
    status: Status, reason: str, method: Method, problem: Problem, stopping: Stopping, start: Array
) -> str:
    oracle = stopping.oracle
    event, notes = _EVENTS[status].format(reason=reason), list(dict.fromkeys(oracle.notes))
    if status is Status.CONVERGED and (stopping.residual or 0.0) > max(oracle.tol, RESIDUAL):
        event = AT_FLOOR
    if status not in _ADVICE:
        return " ".join([event, *notes])
    cause = oracle.cause
    if cause is None and np.isfinite(stopping.x).all():
        cause = problem.why_unsolvable(stopping.x)
    if cause is not None and status is Status.STALLED:
        event = _EVENTS[status].format(reason="there is no solution")
    # Probes add to the count of evaluations, which a benchmark of a method must not see.
    may_probe = method.tunes_itself
    if isinstance(stopping, DefaultTolerance) and not may_probe:
        has_gained = (stopping.residual or 0.0) <= stopping.start_residual
        may_probe = status not in (Status.MAX_ITER, Status.TIME_LIMIT) or not has_gained
    if cause is None and may_probe and oracle.max_iter > 0 and status is not Status.MAX_NFEV:
        cause = not_monotone(oracle, [oracle.project(start), oracle.project(stopping.x)])
    if cause is None and stopping.is_misled and _runs_off(oracle, start, stopping.x):
        cause = RUNS_OFF
    if stopping.is_misled and cause is None:
        notes.append(MISLED)
    if cause is not None:
        advice = [cause, _ADVICE[status]] if status is Status.TIME_LIMIT and not oracle.cause else [cause]
    elif method.tunes_itself or status is Status.TIME_LIMIT:
        advice = [_ADVICE[status]]
    else:
        advice = [_STAYS_INSIDE if status is Status.NON_FINITE else _ADVICE[status], _SMALLER_STEP]
    return " ".join([event, *notes, *advice])


def _runs_off(oracle: Oracle, start: Array, x: Array) -> bool:
    """Whether F fades, and never pushes back, at ever greater distances along the way that x has come."""
    way, size = x - start, length(oracle(oracle.project(x)))
    for reach in (1.0, 1e3):
        value = oracle(oracle.project(x + reach * way))
        if not (way.any() and value @ way <= 0 and length(value) <= size / 2):
            return False
    return True


def not_monotone(oracle: Oracle, points: list[Array]) -> str | None:
    """What short steps from these points show, if it is that F is not monotone."""
    cosines = [cosine for x in points for cosine in _cosines(oracle, x)]
    if not cosines or min(cosines) > -CLEARLY:
        return None
    if max(cosines) < -CLEARLY:
        return (
            "F is not monotone: it was decreasing in every direction tried. "
            "If the sign is only a convention, solve with its negative, -F."
        )
    return (
        "F is not monotone: it decreases between two points, so convergence is not guaranteed. "
        "Try another start, and check the sign and the order of F's components."
    )


def _cosines(oracle: Oracle, x: Array) -> list[float]:
    value, found = oracle(x), []
    if not math.isfinite(length(value) + length(x)):
        return []
    sizes = np.where(x != 0, np.abs(x), np.abs(x).max() or 1.0)
    directions = [-value * (length(sizes) / (length(value) or 1.0))]
    directions += [sizes * pattern(k, x.size) for k in range(4)]
    if x.size <= 20:
        directions += list(np.diag(sizes))
    for direction in directions:
        for sign in (1e-3, -1e-3):
            y = oracle.project(x + sign * direction)
            change = oracle(y) - value
            products, noise = change * (y - x), 1e-9 * np.abs(value) @ np.abs(y - x)
            if noise < (total := np.abs(products).sum()) < math.inf:
                # A rotation's products cancel, and with one moved variable there is nothing to cancel.
                is_clear = total > 1e-6 * length(change) * length(y - x)
                found.append(float(products.sum() / total) if is_clear else 0.0)
                break
    return found
