"""The methods that each field prefers for its own saddle points, as yardsticks for the general ones.

They use the two halves of H in turn, through what the problem offers. Both halves count as one evaluation.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.kernels.vectors import subtract_scaled, towards
from mini_eg.method import Method, Need, StepRule, Steps
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem


def _offered(oracle: Oracle, name: str, refusal: str) -> Any:
    if (found := getattr(oracle.problem, name, None)) is None:
        raise IncompatibleMethod(f"{refusal}. Use auto for other problems.")
    return found


@dataclass(frozen=True)
class RegretMatching(Method):
    """Alternating regret matching+, for a matrix game. It has no step.

    In turn, each player finds the gain r of every pure strategy over the present mixture, adds it to the
    regrets by R⁺ = max(R + r, 0), and plays in proportion to R⁺, or if `predictive` to max(R⁺ + r, 0).
    The mean gives iterate k the weight k^`power`, and its gap is O(1/√k).
    """

    predictive: bool = True
    power: float = 2.0

    def __post_init__(self) -> None:
        checks.flag("predictive", self.predictive)
        checks.non_negative("power", self.power)

    def step_rule(self, problem: Problem) -> str:
        """It has none to choose, and so needs no constant."""
        return StepRule.ADAPTIVE

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        losses = _offered(oracle, "loss_matrix", "RegretMatching needs a MatrixGame")
        x = oracle.inside(x)
        rows, columns = np.split(x, [losses.shape[0]])
        row_regrets, column_regrets = np.zeros(rows.size), np.zeros(columns.size)
        yield x, None
        for k in itertools.count(1):
            oracle.charge(1)
            rows = self._reply(rows, -(losses @ columns), row_regrets)
            columns = self._reply(columns, rows @ losses, column_regrets)
            x = np.concatenate((rows, columns))
            # k^power overflows, so the weights are kept as shares of the latest.
            oracle.average(x, discount=((k - 1) / k) ** self.power)
            yield x, None
        return None

    def _reply(self, strategy: Array, payoffs: Array, regrets: Array) -> Array:
        """The next strategy. `regrets` is updated in place."""
        gains = payoffs - payoffs @ strategy
        np.maximum(regrets + gains, 0.0, out=regrets)
        weights = np.maximum(regrets + gains, 0.0) if self.predictive else regrets
        return weights / total if (total := weights.sum()) > 0 else strategy


@dataclass(frozen=True)
class ChambollePock(Method):
    """Chambolle and Pock's primal-dual method (2011), for min_x max_y g(x) + ⟨Kx, y⟩ − h(y).

    y⁺ = prox_σh(y + σKx̄), x⁺ = prox_τg(x − τKᵀy⁺) and x̄ = x⁺ + θ(x⁺ − x). At first τ/σ is `ratio`, and
    √(τσ)‖K‖ is `step_fraction`. If g is μ-strongly convex, then θ = 1/√(1 + 2γτ) with γ = `acceleration`·μ,
    τ⁺ = θτ and σ⁺ = σ/θ. For τσ‖K‖² < 1 the mean's gap is O(1/k), and with γ > 0, ‖x − x*‖² is O(1/k²).
    """

    step_fraction: float = 0.99
    ratio: float = 1.0
    acceleration: float = 0.5

    def __post_init__(self) -> None:
        checks.positive("step_fraction", self.step_fraction)
        checks.positive("ratio", self.ratio)
        if not 0 <= checks.number("acceleration", self.acceleration) <= 1:
            raise InputError(f"acceleration must be from 0 to 1, not {self.acceleration!r}.")

    def uses(self) -> list[Need]:
        return [Need.LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        coupling = _offered(oracle, "as_coupling", "ChambollePock needs a MatrixGame or TotalVariation")()
        tau = self.step_fraction * math.sqrt(self.ratio) / coupling.norm
        sigma, gamma = tau / self.ratio, self.acceleration * coupling.convexity
        primal, dual = np.split(x, [coupling.size])
        ahead = primal
        while True:
            yield x, None
            oracle.charge(1)
            dual = coupling.dual_prox(subtract_scaled(dual, -sigma, coupling.forward(ahead)), sigma)
            new = coupling.primal_prox(subtract_scaled(primal, tau, coupling.backward(dual)), tau)
            x = np.concatenate((new, dual))
            oracle.average(x, sigma)
            theta = (1 + 2 * gamma * tau) ** -0.5
            primal, ahead, tau, sigma = new, towards(new, -theta, primal), theta * tau, sigma / theta
