"""Accelerated methods that evaluate H once an iteration, at a probe y that may lie outside the set."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import subtract_scaled, towards
from mini_eg.method import Steps
from mini_eg.methods.splitting import Splitting
from mini_eg.oracle import Oracle


@dataclass(frozen=True)
class SingleCall(Splitting):
    """Reports the probes, whose residuals are free and fall at the same rate as those of the iterates.

    With `at_iterate` it reports the iterates, to which the guarantees apply, at a second evaluation each.
    """

    at_iterate: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.flag("at_iterate", self.at_iterate)

    def updates(self, oracle: Oracle, x: Array, Hx: Array, t: float) -> Iterator[tuple[Array, Array, Array]]:
        """For each iteration: the probe, its value, and the new iterate."""
        raise NotImplementedError

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        Hx = oracle(x)
        yield x, oracle.residual(x, Hx)
        for probe, probed, iterate in self.updates(oracle, x, Hx, self.step_size(oracle)):
            point, value = (iterate, oracle(iterate)) if self.at_iterate else (probe, probed)
            yield point, oracle.residual(point, value)
        return None


@dataclass(frozen=True)
class ARG(SingleCall):
    """Accelerated reflected gradient (Cai and Zheng, arXiv 2210.03096), for a monotone problem.

    With t ≤ 1/(12L) and a_k = x_k + (x_0 − x_k)/(k + 1): y = x_k + a_k − a_(k−1), and
    x_(k+1) = P(a_k − tH(y)). The residual is O(1/k), and no faster on an easy problem.

    The step t is `step`, or else `step_fraction`/L. The method reports the probe y. With `at_iterate` it
    reports the iterate, at twice the evaluations.
    """

    step_fraction: float = 1 / 12

    def updates(self, oracle: Oracle, x: Array, Hx: Array, t: float) -> Iterator[tuple[Array, Array, Array]]:
        anchor = center = y = x
        Hy = Hx
        for k in itertools.count(1):
            x = oracle.step(center, t, Hy)
            yield y, Hy, x
            previous, center = center, towards(x, 1 / (k + 1), anchor)
            y = x + (center - previous)
            Hy = oracle(y)


@dataclass(frozen=True)
class FastOGDA(SingleCall):
    """Fast OGDA (Boţ, Csetnek and Nguyen, arXiv 2203.10947; with a set, Sedlmayer, Nguyen and Boţ 2023).

    For a monotone problem, α > 2 and t < 1/(4L). With r = k/(k + α), s = t(1 + r) and g = H(y_(k−1)) + ζ_k:
    y_k = x_k + r(x_k − x_(k−1)) − t(1 − r)g and x_(k+1) = P(y_k − s(H(y_k) − g)). The normal vector ζ_(k+1)
    is what P took away, over s. The residual is o(1/k).

    α is `alpha`, and the step t is `step`, or else `step_fraction`/L. The method reports the probe y. With
    `at_iterate` it reports the iterate, at twice the evaluations.
    """

    step_fraction: float = 0.24
    alpha: float = 3.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if checks.number("alpha", self.alpha) <= 2:
            raise InputError(f"alpha must be above 2, not {self.alpha!r}.")

    def updates(self, oracle: Oracle, x: Array, Hx: Array, t: float) -> Iterator[tuple[Array, Array, Array]]:
        previous, tangent = x, Hx
        for k in itertools.count(1):
            r = k / (k + self.alpha)
            y = oracle.move(towards(x, -r, previous), t * (1 - r), tangent)
            Hy = oracle(y)
            s, change = t * (1 + r), Hy - tangent
            previous, x = x, oracle.step(y, s, change)
            yield y, Hy, x
            tangent = subtract_scaled(Hy, 1 / s, x - subtract_scaled(y, s, change))
