"""The problem as the second-order phase sees it: with multipliers for the set's rows, and equilibrated."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.linalg.equilibration import powers_of_two, row_weights, triplets
from mini_eg.linalg.factors import DenseSystem, SparseSystem
from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.costs import Costs
from mini_eg.methods.auto.derivatives import Derivatives
from mini_eg.methods.auto.scaling import offset_of
from mini_eg.oracle import Oracle
from mini_eg.sets.lifting import Lifting
from mini_eg.termination import length


class Iterate(NamedTuple):
    """z and G(z) in scaled units, and the point of the set that stands for z, with F there."""

    z: Array
    G: Array
    x: Array
    value: Array


class ScaledSystem:
    """G in units in which its Jacobian `K` has rows of size 1, and z has about that size too."""

    def __init__(self, oracle: Oracle, lifting: Lifting, derivatives: Derivatives, costs: Costs) -> None:
        self.oracle, self.lifting, self.derivatives, self.costs = oracle, lifting, derivatives, costs
        self.cones = lifting.cones
        self.jacobian: Any = None
        self.K: Any = None
        self.rows: Array | None = None

    def start(self, x: Array, value: Array, weigh_rows: bool = False) -> Iterate | None:
        """Choose the units at x. None if F has no usable derivative there."""
        lifting = self.lifting
        jacobian = self.derivatives.at(x, value)
        if jacobian is None:
            return None
        # A row of F can take any weight only if no multiplier shares it.
        self.rows = row_weights(x.size, *triplets(jacobian)) if weigh_rows and lifting.R is None else None
        rows = 1.0 if self.rows is None else self.rows
        self._assemble(jacobian)
        z = np.concatenate((x, np.zeros(lifting.size - x.size)))
        G = lifting.value(z, value)
        scales = self.K.equilibrate(lifting.value(np.zeros(z.size), rows * offset_of(jacobian, x, value)))
        if (cones := self.cones) is not None:
            # Only a common unit keeps a cone what it is.
            part = scales[cones.offset :]
            part[:] = np.exp(cones.sums(np.log(part)) / cones.sizes)[cones.owner]
        self.scales = scales = powers_of_two(scales)
        self.K.scale(scales)
        gap = np.clip(rows * scales * G, (z - lifting.upper) / scales, (z - lifting.lower) / scales)
        size = max(length(z / scales), length(gap)) / np.sqrt(z.size) or 1.0
        if not self.derivatives.is_affine and x.any():
            # One variable far up a steep slope must not set the size of all.
            size = min(size, tuning.ABOVE_MEDIAN * np.median(np.abs(z / scales)[z != 0]))
        # Powers of two keep a variable that is on a bound exactly there.
        size = 2.0 ** np.round(np.log2(size))
        self.units, self.weights = size * scales, rows * scales / size
        self.lower, self.upper = lifting.lower / self.units, lifting.upper / self.units
        self.derivatives.sizes = self.units[: x.size]
        return Iterate(z / self.units, self.weights * G, x, value)

    def evaluate(self, z: Array) -> Iterate:
        """F is called only in the set, and is continued linearly outside it."""
        unscaled = self.units * z
        outside = unscaled[: self.lifting.n]
        x = self.oracle.problem.domain.nearby(outside)
        F = value = self.oracle(x)
        if x is not outside and (excess := outside - x).any():
            F = value + self.jacobian @ excess
        return Iterate(z, self.weights * self.lifting.value(unscaled, F), x, value)

    def linearise(self, at: Iterate) -> bool:
        """False if there is no derivative, or no time to factorise it."""
        if not self.costs.seconds < self.oracle.time_left():
            return False
        jacobian = self.derivatives.at(at.x, at.value)
        if jacobian is not None and jacobian is not self.jacobian:
            self._assemble(jacobian)
            self.K.scale(self.scales)
        return jacobian is not None

    def factor(self, diagonal: Array, blocks: Array | None, least_pivot: float = 0.0) -> None:
        self.oracle.info["factorisations"] += 1
        self.K.factor(diagonal, blocks, least_pivot)

    def gap(self, at: Iterate) -> Array:
        """z − P(z − G(z)), which is zero at a solution."""
        gap = np.minimum(np.maximum(at.G, at.z - self.upper), at.z - self.lower)
        if self.cones is not None:
            part = slice(self.cones.offset, None)
            gap[part] = at.z[part] - self.cones.nearest(at.z[part] - at.G[part])
        return gap

    def _assemble(self, jacobian: Any) -> None:
        lifting, places = self.lifting, None if self.cones is None else self.cones.places
        self.jacobian = jacobian
        if self.rows is not None:
            jacobian = scipy.sparse.diags_array(self.rows) @ jacobian
        if self.costs.is_dense:
            self.K = DenseSystem(lifting.dense(jacobian), places)
        else:
            self.K = SparseSystem(lifting.size, lifting.entries(jacobian), places, self.K)
