"""The message of a result: what happened, how far the solve got, what seems to be the cause, what to try."""

import math
from contextlib import suppress

import numpy as np

from mini_eg.checks import Array
from mini_eg.method import Method
from mini_eg.oracle import BudgetSpent
from mini_eg.problem import Problem
from mini_eg.result import Status
from mini_eg.termination.limits import Stopping
from mini_eg.termination.probes import EPSILON, length, pattern
from mini_eg.termination.stop_rule import StopRule, quantity_of
from mini_eg.termination.tolerance import DefaultTolerance
from mini_eg.termination.tuning import (
    CLEARLY,
    DWARFS_PROBES,
    FEW_VARIABLES,
    ORTHOGONAL,
    PROBES,
    REACHES,
    RESIDUAL,
)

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
    Status.DIVERGED: f"{_CHECK.capitalize()}.",
    Status.NON_FINITE: "Start where the operator is defined, and give the set on which it is.",
    Status.STALLED: f"{_CHECK.capitalize()}, and that tol is not below the operator's rounding error.",
}
_SMALLER_STEP = "If you gave a step or a Lipschitz constant, try a smaller step or a larger L, or use auto."
_STAYS_INSIDE = "If the operator is defined only inside its set, use auto, which stays there."
AT_FLOOR = "The residual is as small as rounding allows in these units, and x is accurate for its size."
MISLED = "The residual is small only because of the units. Pass a number as tol to accept that alone."
NOISE_FLOOR = (
    "A method that samples gets no nearer than its noise allows. "
    "Try decay=0.5, a smaller step, a larger batch, or vr_eg."
)
RANDOM = (
    "The operator is random: it gave two values at one point, so no residual can show a solution. "
    "Fix its seed, or pose a mean of terms as a FiniteSum."
)
RUNS_OFF = (
    "The iterates run off in a direction in which F fades but never turns, so there seems to be no solution."
)
NO_ROOT_NEAR = (
    "The residual is small, but part of it lies in a direction in which F does not change. So there is no "
    "root near x, or the problem is too ill-conditioned for its precision: try centring and scaling its data."
)
FAR_FROM_ROOT = (
    "The residual is small, but the error in x is estimated at {error:.0e} of its size. "
    "Pass a number as tol to accept a small residual alone."
)
FAR_OUT = (
    "Huge terms cancel in F at x, as they do when there is no solution, or when the problem is "
    "too ill-conditioned for its precision. Pass a number as tol to accept a small residual alone."
)
DECREASING = (
    "F is not monotone: it was decreasing in every direction tried. "
    "If the sign is only a convention, solve with its negative, -F."
)
NOT_MONOTONE = (
    "F is not monotone: it decreases between two points, so convergence is not guaranteed. "
    "Try another start, and check the sign and the order of F's components."
)


def explain(status: Status, reason: str, method: Method, problem: Problem, stopping: Stopping) -> str:
    """`reason` is the method's own, if it stalled."""
    notes = _notes(stopping)
    if status is Status.CONVERGED and isinstance(stopping, StopRule):
        return " ".join([f"The {quantity_of(stopping.stop)} meets the tolerance.", *notes])
    if status is Status.CONVERGED and (stopping.residual or 0.0) > max(stopping.oracle.tol, RESIDUAL):
        return " ".join([AT_FLOOR, *notes])
    if status in (Status.CONVERGED, Status.STOPPED):
        return " ".join([_EVENTS[status], *notes])
    reason, advice = _diagnosis(status, reason, method, problem, stopping)
    return " ".join([_EVENTS[status].format(reason=reason), *notes, *advice])


def _diagnosis(
    status: Status, reason: str, method: Method, problem: Problem, stopping: Stopping
) -> tuple[str, list[str]]:
    """The reason to give for a stall, and the advice. Evidence replaces the reason that the method gave."""
    if stopping.checker.is_random:
        cause: str | None = RANDOM
    elif proof := _proof_of_no_solution(problem, stopping):
        return "there is no solution", [proof]
    elif isinstance(stopping, DefaultTolerance) and (stopping.has_run_off or stopping.is_stuck):
        cause = RUNS_OFF if stopping.has_run_off else NO_ROOT_NEAR
    else:
        cause = _probed_cause(status, method, stopping)
    if cause is None:
        shortfall = (
            _shortfall(stopping, problem.relative_tol) if isinstance(stopping, DefaultTolerance) else []
        )
        return reason, _advice(status, method, shortfall)
    advice = [cause]
    if status is Status.TIME_LIMIT and not stopping.oracle.cause:
        advice.append(_ADVICE[status])
    return "the method cannot go on", advice


def _notes(stopping: Stopping) -> list[str]:
    notes = list(dict.fromkeys(stopping.oracle.notes))
    if (precision := stopping.checker.precision) > EPSILON:
        bits = 32 if precision == np.finfo(np.float32).eps else 16
        notes.append(f"The operator returns float{bits}, which is good to {precision:.0e} of its terms.")
    return notes


def _advice(status: Status, method: Method, shortfall: list[str]) -> list[str]:
    """What to try when no cause has been found."""
    if method.has_noise_floor and status in (Status.MAX_ITER, Status.MAX_NFEV):
        return [NOISE_FLOOR]
    if method.tunes_itself or status is Status.TIME_LIMIT:
        return [*shortfall, _ADVICE[status]]
    return [*shortfall, _STAYS_INSIDE if status is Status.NON_FINITE else _ADVICE[status], _SMALLER_STEP]


def _shortfall(stopping: DefaultTolerance, tol: float) -> list[str]:
    """Why no point was accepted."""
    if stopping.least_error is not None:
        error = stopping.least_error
        return [NO_ROOT_NEAR if error == math.inf else FAR_FROM_ROOT.format(error=error)]
    if (found := stopping.finding) is None:
        return []
    x = stopping.x
    verdict, row = found.verdict, int(np.argmax(found.verdict.errors))
    error = verdict.errors[row]
    if not math.isfinite(found.rows.residual + error):
        return []
    if error <= tol:
        rest = f"Every row is small beside its terms, but the residual is {found.rows.residual:.1e}."
        return [FAR_OUT if verdict.is_far_out else rest]
    if found.rows.own_error is not None:
        said = f"The relative error is {error:.1e}, where {tol:.0e} is needed."
    else:
        name = f"row {row}" if row < x.size else f"constraint {row - x.size}"
        said = f"What is left of {name} is {min(error, 1):.1e} of its terms, where {tol:.0e} is needed."
    return [said, MISLED] if found.rows.residual <= RESIDUAL else [said]


def _proof_of_no_solution(problem: Problem, stopping: Stopping) -> str | None:
    """The one that the method found, or else the one that the problem sees at the last point."""
    if stopping.oracle.cause or not np.isfinite(stopping.x).all():
        return stopping.oracle.cause
    return problem.why_unsolvable(stopping.x)


def _probed_cause(status: Status, method: Method, stopping: Stopping) -> str | None:
    if not np.isfinite(stopping.x).all() or stopping.oracle.iteration_cap == 0:
        return None
    if not stopping.can_afford_projections:
        return None
    # The operator need not be defined at points that the method never went to.
    with suppress(BudgetSpent, ArithmeticError):
        if _may_probe(status, method, stopping) and (fault := _fault_of_the_operator(stopping)):
            return fault
    return None


def _may_probe(status: Status, method: Method, stopping: Stopping) -> bool:
    """Probes cost evaluations, which neither a budget nor the benchmark of a method may notice."""
    if status is Status.MAX_NFEV or (status is Status.TIME_LIMIT and stopping.oracle.nfev < DWARFS_PROBES):
        return False
    if method.tunes_itself:
        return True
    if not isinstance(stopping, DefaultTolerance):
        return False
    has_gained = (stopping.residual or 0.0) <= stopping.start_residual
    return status not in (Status.MAX_ITER, Status.TIME_LIMIT) or not has_gained


def _fault_of_the_operator(stopping: Stopping) -> str | None:
    checker, project = stopping.checker, stopping.oracle.project
    x = project(stopping.x)
    value = checker(x)
    if checker.is_noisy(x, value, checker.repeats(x, value)):
        return RANDOM
    cosines = [*_cosines(stopping, project(stopping.start)), *_cosines(stopping, x)]
    if min(cosines, default=0.0) < -CLEARLY:
        return DECREASING if max(cosines) < -CLEARLY else NOT_MONOTONE
    return None


def _cosines(stopping: Stopping, x: Array) -> list[float]:
    """For several directions from x, ⟨ΔF, Δx⟩ as a share of Σ|ΔF_i Δx_i|."""
    value, found = stopping.checker(x), []
    if not math.isfinite(length(value) + length(x)):
        return []
    sizes = np.where(x != 0, np.abs(x), np.abs(x).max() or 1.0)
    directions = [-value * (length(sizes) / (length(value) or 1.0))]
    directions += [sizes * pattern(k, x.size) for k in range(PROBES)]
    if x.size <= FEW_VARIABLES:
        directions += list(np.diag(sizes))
    rounding = math.sqrt(stopping.checker.precision) * np.abs(value)
    for direction in directions:
        for reach in REACHES:
            y = stopping.oracle.project(x + reach * direction)
            change = stopping.checker(y) - value
            products = change * (y - x)
            if rounding @ np.abs(y - x) < (total := np.abs(products).sum()) < math.inf:
                # A rotation's products cancel, and with one moved variable there is nothing to cancel.
                is_clear = total > ORTHOGONAL * length(change) * length(y - x)
                found.append(float(products.sum() / total) if is_clear else 0.0)
                break
    return found
