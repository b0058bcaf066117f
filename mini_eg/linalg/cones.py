"""The algebra of a product of cones ‖u[1:]‖ ≤ u[0], on all of them at once."""

import math
from functools import cached_property

import numpy as np

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import Indices


class ConeAlgebra:
    """The cones take the coordinates from `offset` on. A block matrix is the list of its blocks' entries."""

    def __init__(self, offset: int, sizes: Indices) -> None:
        self.offset, self.count = offset, sizes.size
        self._edges = edges = np.concatenate(((0,), np.cumsum(sizes)))
        self.heads, self.owner = edges[:-1], np.repeat(np.arange(sizes.size), sizes)
        self.axis = np.zeros(edges[-1])
        self.axis[self.heads] = 1.0
        # The diagonal of the form u[0]² − ‖u[1:]‖².
        self.mirror = 2 * self.axis - 1
        self.sizes, self.entries = sizes, int(sizes @ sizes)

    @cached_property
    def _pairs(self) -> tuple[Indices, Indices]:
        widths = self.sizes[self.owner]
        rows = np.repeat(np.arange(widths.size), widths)
        firsts = np.cumsum(widths) - widths
        return rows, np.arange(rows.size) + (self.heads[self.owner] - firsts)[rows]

    @cached_property
    def places(self) -> tuple[Indices, Indices]:
        """The row and the column of each entry of the blocks, in the whole system."""
        return self.offset + self._pairs[0], self.offset + self._pairs[1]

    def nearest(self, u: Array) -> Array:
        return project_cones(u, self._edges, np.ones(self.count))

    def sums(self, u: Array) -> Array:
        return np.add.reduceat(u, self.heads)

    def radii(self, u: Array) -> Array:
        return np.sqrt(self.sums(u * u * (1 - self.axis)))

    def determinants(self, u: Array) -> Array:
        head, radius = u[self.heads], self.radii(u)
        return (head - radius) * (head + radius)

    def outer(self, u: Array) -> Array:
        return u[self._pairs[0]] * u[self._pairs[1]]

    def product(self, u: Array, v: Array) -> Array:
        """u ∘ v = (⟨u, v⟩, u[0] v[1:] + v[0] u[1:])."""
        out = u[self.heads][self.owner] * v + v[self.heads][self.owner] * u
        out[self.heads] = self.sums(u * v)
        return out

    def quotient(self, v: Array, u: Array, determinants: Array) -> Array:
        """The w with u ∘ w = v."""
        head = self.sums(self.mirror * u * v) / determinants
        out = (v - head[self.owner] * u) / u[self.heads][self.owner]
        out[self.heads] = head
        return out

    def inverse_reach(self, u: Array, determinants: Array, direction: Array) -> float:
        """1/t for the largest t that keeps u + t · direction in the cones, or 0."""
        mirrored = self.mirror * direction
        b, a = self.sums(mirrored * u), self.sums(mirrored * direction)
        return float(((np.sqrt(np.maximum(b * b - a * determinants, 0)) - b) / determinants).max())

    def newton_terms(self, u: Array, gap: Array, stiff: float) -> tuple[Array, Array, Array]:
        """Θ = V⁻¹ − I as a diagonal and blocks, and V⁻¹ gap, for the projection's derivative V at u.

        `stiff` stands for infinity, in the directions that the projection flattens.
        """
        head, radius = u[self.heads], self.radii(u)
        low, high = head - radius, head + radius
        around = np.where(high > 0, np.clip(-low / high, 0, stiff), stiff)
        outward = (1 - self.axis) * u / np.where(radius > 0, radius, np.inf)[self.owner]
        diagonal = around[self.owner]
        blocks, image = np.zeros(self.entries), (1 + diagonal) * gap
        for eigenvalue, edge in ((low, self.axis - outward), (high, self.axis + outward)):
            weights = (np.where(eigenvalue > 0, 0.0, stiff) - around) / 2
            blocks += weights[self.owner[self._pairs[0]]] * self.outer(edge)
            image += (weights * self.sums(edge * gap))[self.owner] * edge
        return diagonal, blocks, image


@kernel
def project_cones(x: Array, edges: Indices, slopes: Array) -> Array:
    out = np.empty(x.size)
    for k in range(slopes.size):
        head, end, slope = edges[k], edges[k + 1], slopes[k]
        squares = 0.0
        for i in range(head + 1, end):
            squares += x[i] ** 2
        width = math.sqrt(squares)
        # The first entry of the projection onto the line of the nearest edge.
        height = (x[head] + slope * width) / (1 + slope**2)
        if height <= 0:
            out[head], shrink = 0.0, 0.0
        elif width <= slope * x[head]:
            out[head], shrink = x[head], 1.0
        else:
            out[head], shrink = height, slope * height / width
        for i in range(head + 1, end):
            out[i] = shrink * x[i]
    return out
