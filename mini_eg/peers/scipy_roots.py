"""SciPy's root finders."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
import scipy.optimize

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.kernels.vectors import distance, norm
from mini_eg.method import Method, StepRule, Steps
from mini_eg.oracle import BudgetSpent, Oracle
from mini_eg.problem import Equation, Problem
from mini_eg.result import Status


class _System:
    """What SciPy sees: F, or an inequality's natural map x − P(x − tH(x)), whose roots are its solutions."""

    def __init__(self, oracle: Oracle, t: float) -> None:
        self.oracle, self.t = oracle, t
        self.is_equation = isinstance(oracle.problem, Equation)
        self._last: tuple[Array, Array]
        self._residual: float | None = None

    def __call__(self, x: Array) -> Array:
        value = self.oracle(x)
        self._last, self._residual = (x, value), None
        return value if self.is_equation else x - self.oracle.step(x, self.t, value)

    def residual(self, _: Any = None) -> float:
        """Ours, at the last point. As SciPy's norm, it makes SciPy stop where any method would."""
        if self._residual is None:
            self._residual = self.oracle.residual(*self._last)
        return self._residual

    @property
    def x(self) -> Array:
        return self._last[0]

    def record(self, *_: Any) -> None:
        self.oracle.info["nit"] += 1
        self.oracle.record(self.oracle.info["nit"], self.residual(), self.x)


@dataclass(frozen=True)
class _RootFinder(Method):
    """Gets the same compiled operator as every other method.

    `natural_step` is the t of an inequality's natural map. By default it is the inverse of the operator's
    slope at the start, which costs two evaluations.
    """

    uses_other_threads: ClassVar[bool] = True
    yields_start: ClassVar[bool] = False

    natural_step: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        checks.optional_positive("natural_step", self.natural_step)

    def find_root(self, F: _System, x: Array, tol: float, limit: int) -> Array:
        raise NotImplementedError

    def used_of_the_limit(self, oracle: Oracle) -> float:
        """So far, of what `max_iter` limits."""
        return oracle.info["nit"]

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t = 1.0 if isinstance(oracle.problem, Equation) else self.natural_step or _inverse_slope(oracle, x)
        F = _System(oracle, float(t))
        oracle.info["nit"] = 0
        # SciPy knows no set, and projecting its answer can lose the tolerance. It may then go on.
        for tol in oracle.tol * np.logspace(0, -3, 4):
            try:
                with suppress(ValueError, ArithmeticError), warnings.catch_warnings(action="ignore"):
                    x = self.find_root(F, x, tol, oracle.max_iter)
            except BudgetSpent:
                if oracle.info["nit"] and np.isfinite(F.x).all():
                    oracle.best = (answer := oracle.project(F.x)), oracle.problem.residual(answer)
                raise
            with oracle.clock:
                answer = oracle.project(x)
                residual, unprojected = oracle.problem.residual(answer), oracle.problem.residual(x)
            yield answer, residual
            if not unprojected <= tol:
                break
        return Status.MAX_ITER if self.used_of_the_limit(oracle) >= oracle.max_iter else "SciPy gave up"


def _inverse_slope(oracle: Oracle, x: Array) -> float:
    value = oracle(x)
    near = oracle.step(x, 1e-3 * (norm(x) or 1.0) / (norm(value) or 1.0), value)
    change = distance(oracle(near), value)
    return distance(near, x) / change if 0 < change < np.inf else 1.0


@dataclass(frozen=True)
class DFSane(_RootFinder):
    """`scipy.optimize.root(method="df-sane")`. `max_iter` limits its evaluations.

    `window` is SciPy's M, and `line_search` is "cruz" or "cheng". For an inequality, `natural_step` is the t
    of the map x − P(x − tH(x)) that SciPy gets.
    """

    window: int = 10
    line_search: str = "cruz"

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.count("window", self.window)
        checks.one_of("line_search", self.line_search, ("cruz", "cheng"))

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def used_of_the_limit(self, oracle: Oracle) -> float:
        return oracle.nfev

    def find_root(self, F: _System, x: Array, tol: float, limit: int) -> Array:
        options = {
            "fatol": tol,
            "ftol": 0,
            "fnorm": F.residual,
            "maxfev": limit,
            "M": self.window,
            "line_search": self.line_search,
        }
        return scipy.optimize.root(F, x, method="df-sane", callback=F.record, options=options).x


@dataclass(frozen=True)
class ScipyAnderson(_RootFinder):
    """`scipy.optimize.root(method="anderson")`, whose first step is x − step · F(x).

    `memory` is SciPy's M, `armijo` switches its line search on, and `w0` regularises its small system.
    `natural_step` is as in `DFSane`.
    """

    memory: int = 5
    step: float = 1.0
    armijo: bool = True
    w0: float = 0.01

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.count("memory", self.memory)
        checks.positive("step", self.step)
        checks.flag("armijo", self.armijo)
        checks.non_negative("w0", self.w0)

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE if self.armijo else StepRule.FIXED

    def find_root(self, F: _System, x: Array, tol: float, limit: int) -> Array:
        options = {
            "fatol": tol,
            "tol_norm": F.residual,
            "maxiter": limit,
            "line_search": "armijo" if self.armijo else None,
            "jac_options": {"alpha": -self.step, "M": self.memory, "w0": self.w0},
        }
        return scipy.optimize.root(F, x, method="anderson", callback=F.record, options=options).x
