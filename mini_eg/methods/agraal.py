"""The adaptive golden ratio algorithm."""

import math
from dataclasses import dataclass
from typing import ClassVar

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.kernels.vectors import distance, norm, towards
from mini_eg.method import Method, StepRule, Steps
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem


def _inverse_slope(z: Array, previous: Array, Fz: Array, F_previous: Array) -> float:
    change = distance(Fz, F_previous)
    return distance(z, previous) / change if change else math.inf


@dataclass(frozen=True)
class AGRAAL(Method):
    """aGRAAL (Malitsky 2020), for a monotone, locally Lipschitz inequality: one evaluation a step, and no L.

    w = ((φ − 1) z + w_previous)/φ, then z⁺ = P(w − t F z), where φ is `phi`, and t follows the local
    slope of F up to `max_step`.
    """

    takes_prox: ClassVar[bool] = True

    phi: float = 1.5
    max_step: float = 1e6

    def __post_init__(self) -> None:
        checks.between("phi", self.phi, 1, math.nextafter((1 + math.sqrt(5)) / 2, 2))
        checks.positive("max_step", self.max_step)

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        phi, max_step = self.phi, float(self.max_step)
        previous, F_previous = x, oracle(x)
        yield x, oracle.residual(x, F_previous)
        z = w = oracle.step(x, 1e-6 * (1 + norm(x)) / (norm(F_previous) or 1.0), F_previous)
        Fz = oracle(z)
        t, theta = min(phi / 2 * _inverse_slope(z, previous, Fz, F_previous), max_step), 1.0
        while True:
            yield z, oracle.residual(z, Fz)
            if not t > 0:
                return "the step fell to zero"
            reach = _inverse_slope(z, previous, Fz, F_previous)
            new_t = min((1 / phi + 1 / phi**2) * t, phi * theta * reach * reach / (4 * t), max_step)
            t, theta = new_t, phi * new_t / t
            oracle.average(z, t)
            w = towards(z, 1 / phi, w)
            previous, F_previous = z, Fz
            z = oracle.step(w, t, Fz)
            Fz = oracle(z)
