"""Mirror-prox with the entropy, on a product of simplices."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mini_eg.checks import Array
from mini_eg.errors import IncompatibleMethod
from mini_eg.method import Steps
from mini_eg.methods.projected import FixedStep
from mini_eg.oracle import Oracle

# No share falls below e to this power, because subnormal numbers would slow the operator.
_SMALLEST_EXPONENT = -300.0


class _Simplices:
    """A point is held by its logarithms, so an entry that has underflowed can grow again."""

    def __init__(self, oracle: Oracle) -> None:
        n = oracle.dimension
        form = oracle.problem.domain.as_constraints(n)
        if not (
            form is not None
            and form.A_ub is None
            and form.A_cone is None
            and (sums := form.A_eq) is not None
            and np.array_equal(sums.indices, np.arange(n))
            and np.all(sums.data == 1)
            and np.all(form.lower == 0)
            and np.all(form.upper == np.inf)
        ):
            raise IncompatibleMethod("MirrorProx needs a simplex or a product of simplices. Use korpelevich.")
        self.starts, self.sizes, self.totals = sums.indptr[:-1], np.diff(sums.indptr), form.b_eq

    def logarithms(self, x: Array) -> Array:
        """No product can move an entry off zero, so a block that has one goes half-way to its centre."""
        on_face = np.minimum.reduceat(x, self.starts) <= 0
        shift = on_face * np.where(self.totals > 0, self.totals, 1.0) / self.sizes
        return np.log(x + shift.repeat(self.sizes))

    def normalised(self, logarithms: Array) -> tuple[Array, Array]:
        """The logarithms with 0 as each block's largest, and their point."""
        logarithms = logarithms - np.maximum.reduceat(logarithms, self.starts).repeat(self.sizes)
        shares = np.exp(np.maximum(logarithms, _SMALLEST_EXPONENT))
        return logarithms, shares * (self.totals / np.add.reduceat(shares, self.starts)).repeat(self.sizes)


@dataclass(frozen=True)
class MirrorProx(FixedStep):
    """Mirror-prox (Nemirovski 2004): y ∝ x·exp(−tH(x)), then x⁺ ∝ x·exp(−tH(y)), in each simplex.

    t is `step`, or else `step_fraction`/L₁, where L₁ is the Lipschitz constant from the 1-norm to the
    maximum norm. A matrix game offers L₁ = max|A_ij| as `l1_lipschitz`, and elsewhere L bounds it. On an
    m × n game, from the uniform start, the mean of k probes has a gap of at most (ln m + ln n)/(tk).
    """

    projects_start: ClassVar[bool] = True

    step_fraction: float = 1.0

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        simplices, problem = _Simplices(oracle), oracle.problem
        t = self.step
        if t is None:
            # On a simplex with a larger total, the entropy is less strongly convex.
            constant = getattr(problem, "l1_lipschitz", problem.lipschitz) * (simplices.totals.max() or 1.0)
            t = self.step_fraction / constant
        logarithms, x = simplices.normalised(simplices.logarithms(oracle.inside(x)))
        while True:
            Hx = oracle(x)
            yield x, oracle.residual(x, Hx)
            _, y = simplices.normalised(logarithms - t * Hx)
            logarithms, x = simplices.normalised(logarithms - t * oracle(y))
            oracle.average(y, t)
