"""The Nash equilibrium of a Cournot market."""

from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.problems.matrices import LARGEST_JACOBIAN, instance_rng
from mini_eg.sets import NonNegative


class CournotMarket(VariationalInequality):
    """Firm i makes x_i ≥ 0 at the marginal cost unit_cost_i + (x_i/capacity_i)^(1/exponent_i).

    The price is (demand/Σx)^(1/elasticity), and H is marginal cost less marginal revenue. It is undefined
    for negative output and at x = 0, so start from a positive point.

    `unit_cost`, `capacity` and `exponent` have an entry for each firm.
    """

    def __init__(
        self, unit_cost: Any, capacity: Any, exponent: Any, demand: float = 5000.0, elasticity: float = 1.1
    ) -> None:
        super().__init__(None, NonNegative())
        self.unit_cost = checks.vector("unit_cost", unit_cost)
        self.dimension = self.unit_cost.size
        self.capacity = checks.positive_vector("capacity", capacity, self.dimension)
        self.exponent = checks.positive_vector("exponent", exponent, self.dimension)
        self.demand = checks.positive("demand", demand)
        self.elasticity = checks.positive("elasticity", elasticity)

    def operator(self) -> Operator:
        return Formula(self._marginal_loss)

    def compute_jacobian(self, x: Array) -> Any:
        if x.size > LARGEST_JACOBIAN:
            return None
        total, inverse = x.sum(), 1 / self.elasticity
        fall = inverse * (self.demand / total) ** inverse / total
        own = (x / self.capacity) ** (1 / self.exponent - 1) / (self.exponent * self.capacity) + fall
        return np.diag(own) + (fall * (1 - (1 + inverse) * x / total))[:, None]

    def _marginal_loss(self, x: Array) -> Array:
        total = x.sum()
        price = (self.demand / total) ** (1 / self.elasticity)
        marginal_cost = self.unit_cost + (x / self.capacity) ** (1 / self.exponent)
        return marginal_cost - price * (1 - x / (self.elasticity * total))


def cournot(firms: int = 20, seed: int = 0) -> CournotMarket:
    """A market with random costs, which `seed` picks. `firms` is the number of firms."""
    n = checks.count("firms", firms)
    rng = instance_rng(seed, n, 54)
    return CournotMarket(rng.uniform(1, 10, n), rng.uniform(2, 8, n), rng.uniform(0.8, 1.2, n))
