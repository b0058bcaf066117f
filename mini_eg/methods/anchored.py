"""Anchored methods for equations: each step is pulled back towards the start z_0.

F is ρ-comonotone if ⟨Fz − Fw, z − w⟩ ≥ ρ‖Fz − Fw‖², and D = ‖z_0 − z*‖. The guarantees are for unconstrained
problems; on a set, each new iterate is projected.

Lee and Kim, arXiv 2106.02326, which also restates the EAG methods of Yoon and Ryu.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import difference_dot, distance, norm, towards
from mini_eg.method import NO_STEP, Method, Need, StepRule, Steps
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem

# Lets FEG-A pass a test that holds with equality, as both do on a rotation.
_ROUNDING = 1e-10
_SMALLEST_STEP = 1e-100


def _eag(oracle: Oracle, anchor: Array, step_sizes: Iterable[float]) -> Steps:
    z = anchor
    for k, a in enumerate(step_sizes):
        Fz = oracle(z)
        yield z, norm(Fz)
        center = towards(z, 1 / (k + 2), anchor)
        z = oracle.step(center, a, oracle(oracle.move(center, a, Fz)))
    return None


def _feg(oracle: Oracle, anchor: Array, rho: float, observe: Callable[[Array, int], Array]) -> Steps:
    """`observe(value, k)` is what the method sees of an exact value whose variance may be ε/(6k)."""
    t = 1 / oracle.problem.lipschitz
    Fz = oracle(anchor)
    yield anchor, norm(Fz)
    z = oracle.step(anchor, t, observe(Fz, 1))
    k = 1
    while True:
        Fz = oracle(z)
        yield z, norm(Fz)
        Fz, b = observe(Fz, k), 1 / (k + 1)
        center = towards(z, b, anchor)
        F_half = observe(oracle(oracle.move(center, (1 - b) * (t + 2 * rho), Fz)), k + 1)
        z = oracle.step(oracle.move(center, (1 - b) * 2 * rho, Fz) if rho else center, t, F_half)
        k += 1


@dataclass(frozen=True)
class EAGC(Method):
    """Extra anchored gradient with a constant step a, for a monotone equation.

    With c = z_k + (z_0 − z_k)/(k + 2): z_half = c − a F z_k and z_(k+1) = c − a F z_half.
    The default a = 1/(8L) gives ‖F z_k‖² ≤ 260 L²D²/(k + 1)².
    """

    step: float | None = None

    def __post_init__(self) -> None:
        checks.optional_positive("step", self.step)

    def needs(self) -> list[Need]:
        return [Need.EQUATION] if self.step else [Need.EQUATION, Need.LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        return _eag(oracle, x, itertools.repeat(float(self.step or 1 / (8 * oracle.problem.lipschitz))))


@dataclass(frozen=True)
class EAGV(Method):
    """EAG with steps that fall from 0.618/L towards 0.4365/L: ‖F z_k‖² ≤ 27 L²D²/((k + 1)(k + 2))."""

    def needs(self) -> list[Need]:
        return [Need.EQUATION, Need.LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        return _eag(oracle, x, self.step_sizes(oracle.problem.lipschitz))

    @staticmethod
    def step_sizes(lipschitz: float) -> Iterator[float]:
        aL = 0.618
        for k in itertools.count():
            yield aL / lipschitz
            aL *= 1 - aL**2 / ((k + 1) * (k + 3) * (1 - aL**2))


@dataclass(frozen=True)
class FEG(Method):
    """Fast extragradient, for a ρ-comonotone equation with ρ > −1/(2L). Give `rho`, or ρL as `scaled_rho`.

    With b = 1/(k + 1) and c = z_k + b(z_0 − z_k):
    z_half = c − (1 − b)(1/L + 2ρ) F z_k and z_(k+1) = c − F z_half / L − (1 − b) 2ρ F z_k.
    ‖F z_k‖² ≤ 4D² / ((1/L + 2ρ)² k²), and a bilinear game attains this bound.
    """

    rho: float = 0.0
    scaled_rho: float = 0.0

    def __post_init__(self) -> None:
        if checks.number("rho", self.rho) and self.scaled_rho:
            raise InputError("Give rho or scaled_rho, not both.")
        checks.number("scaled_rho", self.scaled_rho)

    def needs(self) -> list[Need]:
        return [Need.EQUATION, Need.LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        lipschitz = oracle.problem.lipschitz
        rho = self.rho or self.scaled_rho / lipschitz
        if rho <= -0.5 / lipschitz:
            raise InputError(f"rho must be above -1/(2L) = {-0.5 / lipschitz:g}, but is {rho:g}.")
        return _feg(oracle, x, rho, lambda value, _: value)


@dataclass(frozen=True)
class SFEG(Method):
    """FEG with ρ = 0 on an unbiased noisy oracle. F may be noisy itself, or Gaussian noise is added here.

    `epsilon` adds the variances ε/(6k) at z_k and ε/(6(k + 1)) at z_half, the largest for which
    E‖F z_k‖² ≤ 4L²D²/k² + ε. `variance` adds a constant one, under which the error grows with k.
    The residual leaves the added noise out.
    """

    epsilon: float = 0.0
    variance: float = 0.0

    def __post_init__(self) -> None:
        checks.non_negative("epsilon", self.epsilon)
        checks.non_negative("variance", self.variance)

    def needs(self) -> list[Need]:
        return [Need.EQUATION, Need.LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        def observe(value: Array, k: int) -> Array:
            deviation = math.sqrt((self.variance + self.epsilon / (6 * k)) / value.size)
            return oracle.rng.normal(value, deviation) if deviation else value

        return _feg(oracle, x, 0.0, observe)


@dataclass(frozen=True)
class FEGA(Method):
    """FEG that needs neither L nor ρ: t (from `step`) stands for 1/L and η for 1/L + 2ρ, both backtracked.

    If ρ > −(1 − δ)/(2L), and t and η start above (1 − δ)/L and (1 − δ)²/L + 2ρ(1 − δ):
    ‖F z_k‖² ≤ 4D² / (((k − 1)(1 − δ) + 1)² ((1 − δ)/L + 2ρ)²).
    Here t starts at `step`, η starts at `eta`, and δ is `delta`.
    """

    step: float = 1.0
    eta: float = 1.0
    delta: float = 0.1

    def __post_init__(self) -> None:
        checks.positive("step", self.step)
        checks.positive("eta", self.eta)
        checks.between("delta", self.delta)

    def needs(self) -> list[Need]:
        return [Need.EQUATION]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t, eta, shrink = float(self.step), float(self.eta), 1 - self.delta
        z, Fz, k = x, oracle(x), 0
        yield z, norm(Fz)
        while min(t, eta) > _SMALLEST_STEP:
            b = 1 / (k + 1)
            center = towards(z, b, x)
            half = oracle.move(center, (1 - b) * eta, Fz)
            F_half = oracle(half) if k else Fz
            new = oracle.step(oracle.move(center, (1 - b) * (eta - t), Fz), t, F_half)
            F_new = oracle(new)
            change = distance(F_new, Fz) ** 2
            lipschitz_holds = t * distance(F_new, F_half) <= (1 + _ROUNDING) * distance(new, half)
            comonotone_holds = k == 0 or (
                difference_dot(F_new, Fz, new, z) >= ((eta - t) / 2 - _ROUNDING * t) * change
            )
            if not lipschitz_holds:
                t *= shrink
            if not comonotone_holds:
                eta *= shrink
            if lipschitz_holds and comonotone_holds:
                z, Fz, k = new, F_new, k + 1
                yield z, norm(Fz)
        return NO_STEP
