"""The optimality conditions of a point that comes with multipliers, which need no costly projection."""

import numpy as np

from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.operators import Formula, Operator
from mini_eg.problem import Problem, VariationalInequality
from mini_eg.termination.probes import Function
from mini_eg.termination.tuning import EXACT


class WithMultipliers(VariationalInequality):
    """The inequality in z = (x, λ) of `sets.lifting`, in which each constraint is a row like any other."""

    def __init__(self, problem: Problem, evaluate: Function, n: int) -> None:
        # SciPy takes longer to import than most solves take.
        from mini_eg.sets.lifting import Lifting

        if (constraints := problem.domain.as_constraints(n)) is None:
            raise InputError("The method proposed multipliers, but the set has no rows for them.")
        self.lifting, self.evaluate, self.is_affine = Lifting(constraints), evaluate, problem.is_affine
        super().__init__(None, self.lifting.domain)

    def operator(self) -> Operator:
        return Formula(self.value)

    def value(self, z: Array) -> Array:
        """It takes any z, and keeps an operator that is not affine within the bounds."""
        x, bounds = z[: self.lifting.n].copy(), self.lifting.constraints
        x = x if self.is_affine else np.clip(x, bounds.lower, bounds.upper)
        return self.lifting.value(z, self.evaluate(x))

    def is_outside(self, z: Array) -> bool:
        """Whether x misses a row by more than a projection's own rounding would."""
        n, R = self.lifting.n, self.lifting.R
        x = z[:n]
        slacks = self.lifting.b - R @ x
        # The multipliers' set is dual to that of the slacks, so projecting onto it leaves what they lack.
        violations = self.domain.nearest(np.concatenate((np.zeros(n), -slacks)))[n:]
        rounding = EXACT * abs(R).sum(axis=1) * np.abs(x).max()
        return bool((np.abs(violations) > rounding).any())

    def joined(self, x: Array, multipliers: Array | None = None) -> Array:
        """z, within its bounds and cones. The multipliers are zero unless they are given."""
        rows = self.lifting.size - x.size
        if multipliers is not None and multipliers.shape != (rows,):
            raise InputError(f"The method proposed multipliers of shape {multipliers.shape} for {rows} rows.")
        return self.domain.nearest(
            np.concatenate((x, np.zeros(rows) if multipliers is None else multipliers))
        )
