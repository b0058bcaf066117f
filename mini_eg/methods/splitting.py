"""Forward-backward splittings, which take one projection or proximal step an iteration."""

from dataclasses import dataclass
from typing import ClassVar

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import distance, towards
from mini_eg.method import NO_STEP, Method, StepRule, Steps
from mini_eg.methods.projected import FixedStep
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem

_SMALLEST_STEP, _LARGEST_STEP = 1e-100, 1e100


@dataclass(frozen=True)
class Splitting(FixedStep):
    """A fixed-step method for which P may be any proximal map."""

    projects_start: ClassVar[bool] = True
    takes_prox: ClassVar[bool] = True


@dataclass(frozen=True)
class FBF(Method):
    """Forward-backward-forward (Tseng 2000), for a monotone problem. It needs no L.

    t is halved until y = P(x − tH(x)) has t‖H(y) − H(x)‖ ≤ θ‖y − x‖. Then x⁺ = y − t(H(y) − H(x)), projected
    if there is a set, and ‖x⁺ − x*‖² ≤ ‖x − x*‖² − (1 − θ²)‖x − y‖². The first t is `step`, and each later
    search starts from `growth` times the last t. θ is `theta`.
    """

    takes_prox: ClassVar[bool] = True

    step: float = 1.0
    theta: float = 0.9
    growth: float = 1.0

    def __post_init__(self) -> None:
        checks.positive("step", self.step)
        checks.between("theta", self.theta)
        if checks.number("growth", self.growth) < 1:
            raise InputError(f"growth must be at least 1, not {self.growth!r}.")

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t = float(self.step)
        while True:
            Hx = oracle(x)
            yield x, oracle.residual(x, Hx)
            while True:
                y = oracle.step(x, t, Hx)
                Hy = oracle(y)
                if t * distance(Hy, Hx) <= self.theta * distance(y, x):
                    break
                t /= 2
                if t < _SMALLEST_STEP:
                    return NO_STEP
            oracle.average(y, t)
            x = oracle.project(oracle.move(y, t, Hy - Hx))
            t = min(self.growth * t, _LARGEST_STEP)


@dataclass(frozen=True)
class FoRB(Splitting):
    """Forward-reflected-backward (Malitsky and Tam, arXiv 1808.04162), for a monotone problem and t < 1/(2L).

    x_(k+1) = P(x_k − t(2H(x_k) − H(x_(k−1)))), at one evaluation an iteration. This never grows:
    ‖x_k − x*‖² + 2t⟨H(x_k) − H(x_(k−1)), x* − x_k⟩ + ‖x_k − x_(k−1)‖²/2.

    The step t is `step`, or else `step_fraction`/L.
    """

    step_fraction: float = 0.49

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t = self.step_size(oracle)
        previous = Hx = oracle(x)
        while True:
            yield x, oracle.residual(x, Hx)
            x = oracle.step(x, t, towards(previous, 2.0, Hx))
            previous, Hx = Hx, oracle(x)
