"""The simplex."""

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.compiled import kernel
from mini_eg.sets.base import ConvexSet
from mini_eg.sets.blocks import Blocks, one_block
from mini_eg.sets.structure import Constraints, Indices, csr


class Simplex(ConvexSet):
    """x ≥ 0 with entries that sum to `total`.

    With a `dimension`, a problem on it needs no start, and a product needs no size for it.

    Example:
        >>> from mini_eg.sets import Simplex
        >>> Simplex().project([1, 1])
        array([0.5, 0.5])
    """

    def __init__(self, total: float = 1.0, dimension: int | None = None) -> None:
        self.total = checks.number("total", total)
        if self.total < 0:
            raise InputError(f"The Simplex is empty: its total, {total!r}, is negative.")
        self.dimension = None if dimension is None else checks.count("dimension", dimension)

    def nearest(self, x: Array) -> Array:
        return project_simplices(x, one_block(x.size), np.array((self.total,), dtype=float))

    def nearby(self, x: Array) -> Array:
        return Simplices(one_block(x.size), [self.total]).nearby(x)

    def holds(self, x: Array) -> bool:
        return bool(x.min() >= 0) and super().holds(x)

    def as_constraints(self, n: int) -> Constraints:
        return Simplices(one_block(n), [self.total]).as_constraints(n)


class Simplices(Blocks):
    def nearest(self, x: Array) -> Array:
        return project_simplices(x, self.edges, self.parameters)

    def nearby(self, x: Array) -> Array:
        """It rescales each block, where a projection would shift every entry by the same amount."""
        positive = np.maximum(x, 0.0)
        with np.errstate(all="ignore"):
            factors = self.parameters / self.sums(positive)
        # A block whose total is zero is a single point, and has no digits to lose.
        is_point = self.parameters == 0
        can_rescale = (factors > 0) & (factors < np.inf)
        if not (can_rescale | is_point).all():
            return self.nearest(x)
        return positive * self.spread(np.where(is_point, 0.0, factors))

    def holds(self, x: Array) -> bool:
        return bool(x.min() >= 0) and super().holds(x)

    def as_constraints(self, n: int) -> Constraints:
        sums = csr(np.ones(n), np.arange(n), self.edges, n)
        return Constraints.within(n, lower=0.0, A_eq=sums, b_eq=self.parameters)


@kernel
def project_simplices(x: Array, edges: Indices, totals: Array) -> Array:
    """Michelot's iteration: raise the threshold until the entries above it stay the same."""
    out = np.empty(x.size)
    for k in range(totals.size):
        # Unsigned indices need no test for wrapping around.
        start, end, total = np.uint64(edges[k]), np.uint64(edges[k + 1]), totals[k]
        largest = x[start]
        for i in range(start, end):
            largest = max(largest, x[i])
        # A common shift leaves the projection alone, and keeps the sum exact when x is huge.
        for i in range(start, end):
            out[i] = x[i] - largest
        threshold, kept = -total, x.size + 1
        while True:
            above, excess = 0, -total
            for i in range(start, end):
                counts = not out[i] < threshold
                above += counts
                excess += out[i] if counts else 0.0
            if not 0 < above < kept:
                break
            threshold, kept = excess / above, above
        for i in range(start, end):
            # Unlike min and max, these comparisons let a NaN through to be reported.
            value = out[i] - threshold
            value = 0.0 if value < 0.0 else value
            out[i] = total if value > total else value
    return out
