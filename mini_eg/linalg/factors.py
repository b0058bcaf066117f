"""Linear systems (K + Θ)d = b, for one K and many Θ.

Θ is positive semidefinite: a diagonal, and a dense block for each cone. If K is monotone, K + Θ + δI has a
positive definite symmetric part, so it can be factorised in any order with no pivoting.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import qdldl
import scipy.sparse
from scipy.linalg.lapack import dgbtrf, dgbtrs, dgetrf, dgetrs

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import Indices
from mini_eg.linalg.equilibration import Paired, dense_scales, equilibrate, sides
from mini_eg.linalg.fill import elimination_order

# A variable whose Θ is this large does not move.
PINNED = 1e30
REFINEMENTS = 4
MOST_REGULARISATION = 1e-7
# Pivoting helps where K is not monotone, but may fill the whole matrix.
MOST_PIVOTED = 500
# A matrix with at most so many diagonals on each side gets the LU of a band.
WIDEST_BAND = 8

Solver = Callable[[Array], Array]
Remainder = Callable[[Array, Array], tuple[Array, float]]
Entries = tuple[Indices, Indices, Array]


class _System:
    """`factor` takes Θ's diagonal, and the entries of the blocks that are added to it."""

    entries: Any
    regularisation: float
    least_regularisation, error = 1e-14, 0.0

    def relax(self) -> None:
        """If refinement could not undo the regularisation in the last solve, take less of it from here on."""
        if self.error > 1e-6:
            self.regularisation = max(self.regularisation / 30, self.least_regularisation)


def _refined(solve: Solver, left_of: Remainder, b: Array, accuracy: float) -> tuple[Array, float]:
    """Iterative refinement, which also takes out the regularisation, and the relative error that is left."""
    best = d = solve(b)
    if accuracy >= 1:
        return d, 0.0
    least = np.inf
    for _ in range(REFINEMENTS):
        left, error = left_of(d, b)
        if error < least:
            best = d
        if not accuracy < error < 0.5 * least:
            return best, min(least, error)
        least, d = error, d + solve(left)
    return d, least


class DenseSystem(_System):
    regularisation = 1e-12

    def __init__(self, entries: Array, block_places: tuple[Indices, Indices] | None) -> None:
        self.entries, self._block_places = entries, block_places

    def scale(self, scales: Array) -> None:
        self.entries = scales[:, None] * self.entries * scales

    def equilibrate(self, offset: Array) -> Array:
        return dense_scales(self.entries, offset)

    def factor(self, diagonal: Array, blocks: Array | None, least_pivot: float) -> None:
        matrix = self.entries.copy()
        if blocks is not None and self._block_places is not None:
            matrix[self._block_places] += blocks
        matrix.flat[:: len(matrix) + 1] += diagonal
        self._free: Any = slice(None)
        if diagonal.max() >= PINNED:
            self._free = np.flatnonzero(diagonal < PINNED)
            matrix = matrix[self._free][:, self._free]
        self._matrix = matrix
        if matrix.size:
            shifted = matrix.copy()
            shifted.flat[:: len(matrix) + 1] += self.regularisation
            # LAPACK reads by columns, so it is given the transpose.
            self._factors = dgetrf(shifted.T, overwrite_a=True)[:2]

    def solve(self, b: Array, accuracy: float) -> Array:
        d, matrix = np.zeros(b.size), self._matrix
        if matrix.size:
            d[self._free] = _refined(self._substitute, self._left_of, b[self._free], accuracy)[0]
        return d

    def _left_of(self, d: Array, b: Array) -> tuple[Array, float]:
        left = b - self._matrix @ d
        return left, _weighted_share(left, b, self._matrix.diagonal().copy())

    def _substitute(self, b: Array) -> Array:
        return dgetrs(*self._factors, b, trans=1)[0]


class SparseSystem(_System):
    """Uses LDLᵀ with one ordering if changing the signs of some rows makes K symmetric, and LU otherwise.

    That is so for the optimality conditions of any program or saddle point, whose multipliers' rows change.
    """

    regularisation = 1e-9

    def __init__(self, size: int, entries: Entries, block_places: Any, previous: Any = None) -> None:
        paired, self._paired = Paired.of_entries(size, *entries, block_places)
        self._rows, starts = paired.indices, paired.indptr
        self._columns = np.repeat(np.arange(size), starts[1:] - starts[:-1])
        self._diagonal = np.flatnonzero(self._rows == self._columns)
        if block_places is not None:
            self._blocks = np.flatnonzero(np.minimum(self._rows, self._columns) >= block_places[0][0])
        self._signs, self._is_symmetric = sides(*self._paired)
        self.entries = paired
        if isinstance(previous, SparseSystem) and previous._is_like(self):
            self._factors: _Band | _LDL | _LU = previous._factors
        else:
            is_narrow = np.abs(self._rows - self._columns).max() <= WIDEST_BAND
            kind = _LDL if self._is_symmetric else _Band if is_narrow else _LU
            self._factors = kind(size, self._rows, self._columns)

    def scale(self, scales: Array) -> None:
        self.entries.data = self.entries.data * (scales[self._rows] * scales[self._columns])

    def equilibrate(self, offset: Array) -> Array:
        return equilibrate(self._paired, self._signs, offset)

    def factor(self, diagonal: Array, blocks: Array | None, least_pivot: float) -> None:
        """A diagonal entry below `least_pivot` is regularised up to it."""
        self._data = data = self.entries.data.copy()
        data[self._diagonal] += diagonal
        if blocks is not None:
            data[self._blocks] += blocks
        self._pivots, self._least_pivot = data[self._diagonal], least_pivot
        self._factor()

    def solve(self, b: Array, accuracy: float) -> Array:
        d, self.error = _refined(self._substitute, self._left_of, b, accuracy)
        # A singular system leaves an error too, but none above its right-hand side.
        if self.error <= 1.01 or self._least_pivot or not self._stiffen():
            return d
        self._factor()
        return self.solve(b, accuracy)

    def _left_of(self, d: Array, b: Array) -> tuple[Array, float]:
        left = _less_product(b, self._paired.starts, self._paired.rows, self._data, d)
        return left, _weighted_share(left, b, self._pivots)

    def _stiffen(self) -> bool:
        """Regularise more from here on, if there is room. Pivoting instead could fill without bound."""
        if has_room := self.regularisation < MOST_REGULARISATION:
            self.regularisation = self.least_regularisation = 30 * self.regularisation
        return has_room

    def _factor(self) -> None:
        shifted = self._data.copy()
        shifted[self._diagonal] += np.maximum(self._least_pivot - np.abs(self._pivots), self.regularisation)
        try:
            self._substitute = self._factors.solver(shifted, self._signs)
        except (RuntimeError, ValueError):
            self._substitute = lambda b: np.full(b.size, np.nan)
            if self._stiffen():
                self._factor()

    def _is_like(self, other: "SparseSystem") -> bool:
        mine, theirs = ((system._is_symmetric, system._rows, system._columns) for system in (self, other))
        return all(map(np.array_equal, mine, theirs))


class _Band:
    """LAPACK's LU of a narrow band, which needs no ordering."""

    def __init__(self, size: int, rows: Indices, columns: Indices) -> None:
        self._width = width = int(np.abs(rows - columns).max())
        # LAPACK wants each column of the band, with room above it for the fill of its pivoting.
        self._shape, self._places = (size, 3 * width + 1), (columns, 2 * width + rows - columns)

    def solver(self, values: Array, signs: Array) -> Solver:
        band, width = np.zeros(self._shape), self._width
        band[self._places] = values
        factors, pivots, zero_pivot = dgbtrf(band.T, width, width, overwrite_ab=True)
        if zero_pivot:
            raise RuntimeError("A pivot is zero.")
        return lambda b: dgbtrs(factors, width, width, b, pivots)[0]


class _LDL:
    """QDLDL, for a matrix that is symmetric once its rows are multiplied by `signs`."""

    def __init__(self, size: int, rows: Indices, columns: Indices) -> None:
        self._upper = np.flatnonzero(rows <= columns)
        self._triangle = _pattern(size, rows[self._upper], columns[self._upper])
        self._ldl: Any = None

    def solver(self, values: Array, signs: Array) -> Solver:
        self._triangle.data = values[self._upper] * signs[self._triangle.indices]
        if self._ldl is None:
            self._ldl = qdldl.Solver(self._triangle, upper=True)
        else:
            self._ldl.update(self._triangle, upper=True)
            # Unlike the constructor, `update` stops silently at a zero pivot, with the rest left as it was.
            if not self._ldl.factors()[1].all():
                raise RuntimeError("A pivot is zero.")
        return lambda b: self._ldl.solve(signs * b)


class _LU:
    """SuperLU. A large matrix gets one order and no pivoting, so that its fill is what was foreseen."""

    def __init__(self, size: int, rows: Indices, columns: Indices) -> None:
        self._order: Any = slice(None)
        self._places: Any = slice(None)
        self._options: tuple[str, float] = "MMD_AT_PLUS_A", 1e-4
        if size > MOST_PIVOTED:
            self._order, self._options = elimination_order(size, rows, columns), ("NATURAL", 0.0)
            ranks = np.argsort(self._order)
            rows, columns = ranks[rows], ranks[columns]
            self._places = np.argsort(columns * size + rows)
        self._matrix = _pattern(size, rows[self._places], columns[self._places])

    def solver(self, values: Array, signs: Array) -> Solver:
        from scipy.sparse.linalg import splu

        self._matrix.data = values[self._places]
        lu = splu(self._matrix, *self._options, relax=1, options={"SymmetricMode": True})

        def solve(b: Array) -> Array:
            d = np.empty(b.size)
            d[self._order] = lu.solve(b[self._order])
            return d

        return solve


def _pattern(size: int, rows: Indices, columns: Indices) -> Any:
    """A CSC matrix of zeros, from places that are sorted by column."""
    starts = np.searchsorted(columns, np.arange(size + 1))
    parts = np.zeros(rows.size), rows.astype(np.int32), starts.astype(np.int32)
    return scipy.sparse.csc_array(parts, shape=(size, size))


@kernel
def _less_product(b: Array, starts: Indices, rows: Indices, values: Array, d: Array) -> Array:
    out = np.empty(b.size)
    for i in range(b.size):
        out[i] = b[i]
    for j in range(d.size):
        for k in range(starts[j], starts[j + 1]):
            out[rows[k]] -= values[k] * d[j]
    return out


@kernel
def _weighted_share(left: Array, b: Array, diagonal: Array) -> float:
    """‖left‖/‖b‖, with less weight on the rows of stiff variables."""
    part, whole = 0.0, 1e-300
    for i in range(b.size):
        weight = 1 / (1 + abs(diagonal[i]))
        part, whole = part + (weight * left[i]) ** 2, whole + (weight * b[i]) ** 2
    return np.sqrt(part / whole)
