"""The second-order cone."""

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.linalg.cones import project_cones
from mini_eg.sets.base import ConvexSet
from mini_eg.sets.blocks import Blocks, one_block
from mini_eg.sets.structure import Constraints, csr


class SecondOrderCone(ConvexSet):
    """‖x[1:]‖ ≤ slope · x[0], with x[0] ≥ 0. In Coulomb's law, the slope is the coefficient of friction."""

    def __init__(self, slope: float = 1.0) -> None:
        self.slope = checks.non_negative("slope", slope)

    def nearest(self, x: Array) -> Array:
        return Cones(one_block(x.size), [self.slope]).nearest(x)

    def as_constraints(self, n: int) -> Constraints:
        return Cones(one_block(n), [self.slope]).as_constraints(n)


class Cones(Blocks):
    def nearest(self, x: Array) -> Array:
        return project_cones(x, self.edges, self.parameters)

    def scaled(self, units: Array) -> ConvexSet:
        return self

    def as_constraints(self, n: int) -> Constraints:
        # A ray has no interior, so it is stated by bounds.
        heads, solid = self.edges[:-1], (self.parameters > 0) & (self.sizes > 1)
        in_cone = self.spread(solid)
        lower, upper = np.where(in_cone, -np.inf, 0.0), np.where(in_cone, np.inf, 0.0)
        upper[heads] = np.inf
        if not solid.any():
            return Constraints(lower, upper)
        weights, columns = np.ones(n), np.flatnonzero(in_cone)
        weights[heads] = self.parameters
        rows = csr(-weights[columns], columns, np.arange(columns.size + 1), n)
        return Constraints(
            lower, upper, A_cone=rows, b_cone=np.zeros(columns.size), cone_sizes=self.sizes[solid]
        )
