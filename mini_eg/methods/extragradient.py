"""Extragradient methods for equations, with a step taken from L."""

import math
from dataclasses import dataclass

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.kernels.vectors import dot, norm
from mini_eg.method import Method, Need, StepRule, Steps
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem


def separate(oracle: Oracle, x: Array, y: Array, Fy: Array, gap: float, squared_norm: float) -> Array:
    """Project x onto the hyperplane through y that parts it from the roots, and then onto the set.

    `gap` is ⟨F(y), x − y⟩ and `squared_norm` is ‖F(y)‖².
    """
    return oracle.step(x, gap / squared_norm, Fy) if squared_norm else oracle.project(y)


@dataclass(frozen=True)
class _FractionOfInverseL(Method):
    beta: float = 0.999
    step: float | None = None

    def __post_init__(self) -> None:
        checks.between("beta", self.beta)
        checks.optional_positive("step", self.step)

    def needs(self) -> list[Need]:
        return [Need.EQUATION] if self.step else [Need.EQUATION, Need.LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def step_size(self, oracle: Oracle) -> float:
        return float(self.step or self.beta / oracle.problem.lipschitz)


@dataclass(frozen=True)
class EG(_FractionOfInverseL):
    """Extragradient with two step sizes, for a monotone, L-Lipschitz equation.

    y = x − s F(x) with s = β/L (or `step`), then x⁺ = P(x − a F(y)) with a = ⟨F(y), x − y⟩ / ‖F(y)‖².
    With β = `beta`, for every root x*: ‖x⁺ − x*‖² ≤ ‖x − x*‖² − (β(1 − β) ‖F(x)‖² / (L ‖F(y)‖))².

    Liu and Xia, Mini-Extragradient Methods, arXiv 2511.15254.
    """

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        s = self.step_size(oracle)
        Fx = oracle(x)
        yield x, norm(Fx)
        while True:
            y = oracle.move(x, s, Fx)
            Fy = oracle(y)
            squared_norm = dot(Fy, Fy)
            yield y, math.sqrt(squared_norm)
            x = separate(oracle, x, y, Fy, s * dot(Fy, Fx), squared_norm)
            Fx = oracle(x)


@dataclass(frozen=True)
class PEG(_FractionOfInverseL):
    """Popov's past extragradient: one evaluation per iteration.

    y = x − s F(y_previous), then x⁺ = P(x − s F(y)), with s = `beta`/L (or `step`). Convergence on every
    monotone problem is known for `beta` < 1/2. The default is the Mini-EG paper's, and can diverge when L is
    tight.
    """

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        s = self.step_size(oracle)
        Fy = oracle(x)
        yield x, norm(Fy)
        while True:
            y = oracle.move(x, s, Fy)
            Fy = oracle(y)
            yield y, norm(Fy)
            x = oracle.step(x, s, Fy)


@dataclass(frozen=True)
class EGPlus(Method):
    """EG+, for an L-Lipschitz equation that is ρ-comonotone with ρ > −1/(8L).

    z_half = z − F(z)/L, then z⁺ = P(z − F(z_half)/(2L)). Without constraints, the best squared residual
    falls as 1/k.

    Diakonikolas, Daskalakis and Jordan 2021, as restated in arXiv 2106.02326.
    """

    def needs(self) -> list[Need]:
        return [Need.EQUATION, Need.LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t = 1 / oracle.problem.lipschitz
        while True:
            Fx = oracle(x)
            yield x, norm(Fx)
            x = oracle.step(x, t / 2, oracle(oracle.move(x, t, Fx)))
