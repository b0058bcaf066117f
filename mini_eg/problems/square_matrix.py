"""Products with a large square matrix, which are bound by memory: read as little of it as possible."""

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import BLOCK, Lines, add_lines
from mini_eg.problems.matrices import Matrix, data_matrix, rows_of, spectral_norm

# Up to this size, SciPy's checks of its arguments cost more than a comparison of copies.
_SMALL = 64


class SquareMatrix:
    """Takes over `entries`, which is checked float64 data stored by columns."""

    def __init__(self, entries: Matrix) -> None:
        self.entries = entries
        self.size: int = entries.shape[0]
        self.columns = rows_of(entries.T)
        dense = not scipy.sparse.issparse(entries)
        if dense and self.size <= _SMALL:
            self.is_symmetric = entries.tobytes("C") == entries.tobytes("F")
        else:
            self.is_symmetric = dense and scipy.linalg.issymmetric(entries)
        has_empty_corner = dense and (self.size == 1 or entries[-1, 0] == 0)
        self.is_upper_triangular = bool(has_empty_corner and scipy.linalg.bandwidth(entries)[0] == 0)

    @classmethod
    def checked(cls, name: str, values: Any) -> "SquareMatrix":
        if isinstance(values, cls):
            return values
        entries = data_matrix(name, values, by_columns=True)
        if entries.shape[0] != entries.shape[1]:
            raise InputError(f"{name} must be square, but has shape {entries.shape}.")
        return cls(entries)

    def norm(self) -> float:
        return spectral_norm(self.entries)

    def product(self, x: Array, offset: Array) -> Array:
        """Mx + offset."""
        # A triangle is half of the matrix, but takes as long to use as two thirds of the columns.
        if self.is_symmetric and 3 * np.count_nonzero(x) > 2 * self.size:
            return _symmetric_product(self.columns, x, offset)
        if not isinstance(self.columns, np.ndarray):
            return _sparse_product(self.columns, x, offset)
        return _column_product(self.columns, self.is_upper_triangular, x, offset)


def gram_of_normal(rng: np.random.Generator, n: int) -> Array:
    """AᵀA for a standard normal n × n matrix A: exactly symmetric, and stored by columns."""
    factor = rng.standard_normal((n, n))
    return (factor.T @ factor).T


@kernel
def _column_product(columns: Lines, upper_triangular: bool, x: Array, offset: Array) -> Array:
    """Reads only the columns whose x is not zero, and of a triangle only its own half."""
    out = offset.copy()
    support = np.flatnonzero(x)
    for start in range(0, support.size, BLOCK):
        chosen = support[start : start + BLOCK]
        add_lines(columns, chosen, x, out[: chosen[-1] + 1] if upper_triangular else out[:])
    return out


@kernel
def _sparse_product(columns: Lines, x: Array, offset: Array) -> Array:
    """Where columns are short, this plain loop takes half as long as choosing them first."""
    starts, rows, values = columns
    out = offset.copy()
    for j in range(x.size):
        weight = x[j]
        if weight != 0:
            for k in range(starts[j], starts[j + 1]):
                out[rows[k]] += weight * values[k]
    return out


@kernel
def _symmetric_product(columns: Array, x: Array, offset: Array) -> Array:
    """Reads one triangle, and uses each entry twice."""
    out = offset.copy()
    whole = x.size - x.size % 4
    for j in range(0, whole, 4):
        a, b, c, d = columns[j], columns[j + 1], columns[j + 2], columns[j + 3]
        xa, xb, xc, xd = x[j], x[j + 1], x[j + 2], x[j + 3]
        sum_a = sum_b = sum_c = sum_d = 0.0
        for i in range(j):
            ai, bi, ci, di, xi = a[i], b[i], c[i], d[i], x[i]
            out[i] += xa * ai + xb * bi + xc * ci + xd * di
            sum_a += ai * xi
            sum_b += bi * xi
            sum_c += ci * xi
            sum_d += di * xi
        for i, total in enumerate((sum_a, sum_b, sum_c, sum_d), j):
            out[i] += total + xa * a[i] + xb * b[i] + xc * c[i] + xd * d[i]
    for j in range(whole, x.size):
        for i in range(j):
            out[i] += x[j] * columns[j, i]
            out[j] += x[i] * columns[j, i]
        out[j] += x[j] * columns[j, j]
    return out
