"""Balls in the Euclidean norm and in the 1-norm."""

import math
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.vectors import norm
from mini_eg.sets.base import ConvexSet
from mini_eg.sets.blocks import Blocks, one_block
from mini_eg.sets.simplex import Simplices
from mini_eg.sets.structure import Constraints, Indices, csr


class Ball(ConvexSet):
    """‖x − center‖ ≤ radius. A number as the center stands for every coordinate."""

    def __init__(self, center: Any, radius: float) -> None:
        self.center = checks.vector("center", center)
        self.dimension = self.center.size if np.ndim(center) else None
        self.radius = _radius("Ball", radius)

    def nearest(self, x: Array) -> Array:
        offset = x - self.center
        length = norm(offset)
        return x if length <= self.radius else self.center + (self.radius / length) * offset

    def as_constraints(self, n: int) -> Constraints:
        return Balls(one_block(n), [self.radius], np.full(n, self.center)).as_constraints(n)


class L1Ball(ConvexSet):
    """The magnitudes of x sum to at most `radius`."""

    def __init__(self, radius: float) -> None:
        self.radius = _radius("L1Ball", radius)

    def nearest(self, x: Array) -> Array:
        return L1Balls(one_block(x.size), [self.radius]).nearest(x)


def _radius(name: str, radius: float) -> float:
    if checks.number("radius", radius) < 0:
        raise InputError(f"The {name} is empty: its radius, {radius!r}, is negative.")
    return float(radius)


class Balls(Blocks):
    def __init__(self, edges: Indices, radii: Any, centers: Array) -> None:
        super().__init__(edges, radii)
        self.centers = centers

    def nearest(self, x: Array) -> Array:
        return _project_balls(x, self.edges, self.parameters, self.centers)

    def scaled(self, units: Array) -> ConvexSet:
        return Balls(self.edges, self.parameters / units[self.edges[:-1]], self.centers / units)

    def as_constraints(self, n: int) -> Constraints:
        # Each cone is (radius, center − x), so its first row is empty.
        heads = self.edges[:-1]
        row_starts = np.insert(np.arange(n + 1), heads, heads)
        return Constraints.within(
            n,
            A_cone=csr(np.ones(n), np.arange(n), row_starts, n),
            b_cone=np.insert(self.centers, heads, self.parameters),
            cone_sizes=self.sizes + 1,
        )


class L1Balls(Blocks):
    """From outside, the magnitudes are projected onto a simplex."""

    def __init__(self, edges: Indices, radii: Any) -> None:
        super().__init__(edges, radii)
        self.faces = Simplices(edges, radii)

    def nearest(self, x: Array) -> Array:
        return _restore_signs(x, self.faces.nearest(np.abs(x)), self.edges, self.parameters)


@kernel
def _project_balls(x: Array, edges: Indices, radii: Array, centers: Array) -> Array:
    out = np.empty(x.size)
    for k in range(radii.size):
        # Unsigned indices need no test for wrapping around.
        start, end, squares = np.uint64(edges[k]), np.uint64(edges[k + 1]), 0.0
        if end - start == 2:
            # An image has a disc for each pixel. Loops and branches would take several times as long.
            p, q = start, start + np.uint64(1)
            a, b = x[p] - centers[p], x[q] - centers[q]
            shrink = radii[k] / max(math.sqrt(a * a + b * b), radii[k], 1e-300)
            inside = np.floor(shrink)
            out[p] = inside * x[p] + (1 - inside) * (centers[p] + shrink * a)
            out[q] = inside * x[q] + (1 - inside) * (centers[q] + shrink * b)
            continue
        for i in range(start, end):
            squares += (x[i] - centers[i]) ** 2
        length = math.sqrt(squares)
        shrink = radii[k] / length
        for i in range(start, end):
            out[i] = x[i] if length <= radii[k] else centers[i] + shrink * (x[i] - centers[i])
    return out


@kernel
def _restore_signs(x: Array, on_faces: Array, edges: Indices, radii: Array) -> Array:
    """Give `on_faces` the signs of x, in place. A block of x that is inside its ball stays as it is."""
    for k in range(radii.size):
        length = 0.0
        for i in range(edges[k], edges[k + 1]):
            length += abs(x[i])
        for i in range(edges[k], edges[k + 1]):
            on_faces[i] = x[i] if length <= radii[k] else math.copysign(on_faces[i], x[i])
    return on_faces
