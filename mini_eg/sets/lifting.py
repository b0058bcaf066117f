"""A set's rows traded for multipliers, which leaves only bounds and cones.

With the rows b − Rx, the unknown is z = (x, λ) and the operator is G(z) = (F(x) + Rᵀλ, b − Rx), which is
monotone if F is. z lies in a box, but for the multipliers of cones, which come last and lie in those cones.
"""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.linalg.cones import ConeAlgebra
from mini_eg.linalg.equilibration import triplets
from mini_eg.sets.base import ConvexSet
from mini_eg.sets.box import Box
from mini_eg.sets.cone import SecondOrderCone
from mini_eg.sets.product import Product
from mini_eg.sets.structure import Constraints

if TYPE_CHECKING:
    from mini_eg.linalg.programs import Rows


class Lifting:
    """R, b and the bounds of z."""

    def __init__(self, constraints: Constraints) -> None:
        c = self.constraints = constraints
        kinds = [(c.A_eq, c.b_eq, -np.inf), (c.A_ub, c.b_ub, 0.0), (c.A_cone, c.b_cone, -np.inf)]
        kinds = [kind for kind in kinds if kind[0] is not None]
        self.n = c.lower.size
        self.lower = np.concatenate([c.lower, *(np.full(b.size, least) for _, b, least in kinds)])
        self.size = self.lower.size
        self.upper = np.concatenate((c.upper, np.full(self.size - self.n, np.inf)))
        self.R: Any = None
        if kinds:
            self.R = kinds[0][0] if len(kinds) == 1 else scipy.sparse.vstack([A for A, *_ in kinds], "csr")
            self.transpose, self.b = self.R.T, np.concatenate([b for _, b, _ in kinds])
        self.cones = None if c.A_cone is None else ConeAlgebra(self.size - c.b_cone.size, c.cone_sizes)

    @cached_property
    def domain(self) -> ConvexSet:
        """The set in which z lies."""
        if (cones := self.cones) is None:
            return Box(self.lower, self.upper)
        box = Box(self.lower[: cones.offset], self.upper[: cones.offset])
        return Product(box, *((SecondOrderCone(), int(size)) for size in cones.sizes))

    @property
    def rows(self) -> "Rows":
        """The constraints on x, for a set that has linear rows and no cones."""
        from mini_eg.linalg.programs import Rows

        c = self.constraints
        return Rows(self.R, self.b, 0 if c.b_eq is None else c.b_eq.size, c.lower, c.upper)

    def value(self, z: Array, F: Array) -> Array:
        if self.R is None:
            return F
        return np.concatenate((F + self.transpose @ z[self.n :], self.b - self.R @ z[: self.n]))

    def entries(self, jacobian: Any) -> tuple[Any, Any, Array]:
        """The rows, columns and values of G's Jacobian."""
        rows, columns, values = triplets(jacobian)
        if self.R is None:
            return rows, columns, values
        i, j, R = triplets(self.R)
        i = i + self.n
        return np.concatenate((rows, j, i)), np.concatenate((columns, i, j)), np.concatenate((values, R, -R))

    def matrix(self, jacobian: Any) -> Any:
        """G's Jacobian. It is dense if F's is, unless the rows far outnumber the variables."""
        if isinstance(jacobian, np.ndarray) and self.size <= 2 * self.n + 50:
            return self.dense(jacobian)
        rows, columns, values = self.entries(jacobian)
        return scipy.sparse.csr_array((values, (rows, columns)), shape=(self.size, self.size))

    def dense(self, jacobian: Any) -> Array:
        J = jacobian if isinstance(jacobian, np.ndarray) else jacobian.toarray()
        if self.R is None:
            return J
        K, n = np.zeros((self.size, self.size)), self.n
        K[:n, :n], K[n:, :n] = J, -self.R.toarray()
        K[:n, n:] = -K[n:, :n].T
        return K
