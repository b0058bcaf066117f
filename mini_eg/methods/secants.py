"""The memory of `auto`: recent secant pairs of a fixed-point gap f, and the Anderson point that they give."""

import math

import numpy as np

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import add_lines, dot_lines
from mini_eg.kernels.vectors import dot, norm, subtract_scaled

# Added to the unit diagonal of the normal equations. It bounds their condition, and so the weights.
REGULARISATION = 1e-10
# On a rotation the spectral step is zero, so it is kept above this share of ‖Δx‖/‖Δf‖.
SMALLEST_MIXING = 0.2
STAGNATION = 1e-3
# In entries: more than a vectorised loop takes in one stride.
PADDING = 64


class Secants:
    """Holds up to `size` pairs. When full it drops the oldest if `sliding`, and otherwise all of them."""

    def __init__(self, size: int, dimension: int, sliding: bool) -> None:
        self.size, self.sliding = size, sliding
        self.steps, self.changes = _padded(size, dimension), _padded(size, dimension)
        self.gram = np.empty((size, size))
        self.added = 0
        self.previous: tuple[Array, Array] | None = None
        self.predicted = math.inf

    def extrapolate(self, x: Array, gap: Array) -> Array:
        """The next point, given the gap f at the latest one. NaN if f did not change."""
        previous, self.previous = self.previous, (x, gap)
        if previous is None:
            self.predicted = norm(gap)
            return x + gap
        slot = self.added % self.size
        self.added += 1
        held = min(self.added, self.size) if self.sliding else slot + 1
        mixing = _store(self.steps[slot], self.changes[slot], x, gap, *previous)
        point, predicted = _combine(self.steps, self.changes, self.gram, slot, held, x, gap, mixing)
        stagnated = abs(predicted - self.predicted) < STAGNATION * self.predicted
        self.predicted = predicted
        # A pair that did not improve the fit would lead back to the same point. A plain step finds a new one.
        return subtract_scaled(x, -mixing, gap) if stagnated else point


def _padded(rows: int, columns: int) -> Array:
    """An empty matrix that no other array can lie close to in memory.

    A compiled loop that writes close to where it reads falls back on scalar code, which sums in another
    order. The iterates of a small problem would then depend on where its arrays happen to lie.
    """
    return np.empty(rows * columns + 2 * PADDING)[PADDING:-PADDING].reshape(rows, columns)


@kernel
def _store(step: Array, change: Array, x: Array, gap: Array, last_x: Array, last_gap: Array) -> float:
    """Store Δx and Δf, and return the spectral (Barzilai-Borwein) step along f."""
    xx = xf = ff = 0.0
    for i in range(x.size):
        dx, df = x[i] - last_x[i], gap[i] - last_gap[i]
        step[i], change[i] = dx, df
        xx += dx * dx
        xf += dx * df
        ff += df * df
    return max(abs(xf) / ff, SMALLEST_MIXING * math.sqrt(xx / ff))


@kernel
def _combine(
    steps: Array, changes: Array, gram: Array, newest: int, held: int, x: Array, gap: Array, mixing: float
) -> tuple[Array, float]:
    """With w minimising ‖f + ΔF w‖: the point x + ΔX w + mixing · (f + ΔF w), and that minimum."""
    pairs, weights = np.arange(held), np.empty(held)
    dot_lines(changes, pairs, changes[newest], gram[newest])
    for k in range(held):
        gram[k, newest] = gram[newest, k]
    dot_lines(changes, pairs, gap, weights)
    _solve_normal_equations(gram, weights)
    point = gap.copy()
    add_lines(changes, pairs, weights, point)
    predicted = math.sqrt(dot(point, point))
    for i in range(x.size):
        point[i] = x[i] + mixing * point[i]
    add_lines(steps, pairs, weights, point)
    return point, predicted


@kernel
def _solve_normal_equations(gram: Array, values: Array) -> None:
    """values ← −gram⁻¹ values, by Cholesky. At these sizes a call to LAPACK would cost more than the work."""
    m = values.size
    factor = np.empty((m, m))
    for i in range(m):
        for j in range(i):
            factor[i, j] = (gram[i, j] - dot(factor[i, :j], factor[j, :j])) / factor[j, j]
        pivot = gram[i, i] * (1 + REGULARISATION) - dot(factor[i, :i], factor[i, :i])
        factor[i, i] = math.sqrt(max(pivot, REGULARISATION * gram[i, i]))
        values[i] = (-values[i] - dot(factor[i, :i], values[:i])) / factor[i, i]
    for i in range(m - 1, -1, -1):
        values[i] /= factor[i, i]
        for j in range(i):
            values[j] -= factor[i, j] * values[i]
