"""Many sets of one kind side by side, which one compiled pass projects."""

from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.sets.base import ConvexSet
from mini_eg.sets.structure import Indices


def one_block(n: int) -> Indices:
    return np.array((0, n))


class Blocks(ConvexSet):
    """Block k is x[edges[k]:edges[k + 1]], and `parameters[k]` is its total, radius or slope."""

    def __init__(self, edges: Indices, parameters: Any) -> None:
        self.edges = edges
        self.parameters = np.array(parameters, dtype=float)

    def __init_subclass__(cls) -> None:
        """Every kind of blocks keeps this structure, though it has a projection of its own."""

    @property
    def sizes(self) -> Indices:
        return self.edges[1:] - self.edges[:-1]

    def block_edges(self, n: int) -> Indices:
        return self.edges

    def scaled(self, units: Array) -> ConvexSet:
        return type(self)(self.edges, self.parameters / units[self.edges[:-1]])

    def sums(self, values: Array) -> Array:
        return np.add.reduceat(values, self.edges[:-1])

    def spread(self, per_block: Any) -> Any:
        return np.repeat(per_block, self.sizes)

    def holds(self, x: Array) -> bool:
        # Each block is judged in its own units.
        return bool(np.all(self.sums(np.abs(self.nearest(x) - x)) <= 1e-13 * self.sums(np.abs(x))))
