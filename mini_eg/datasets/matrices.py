"""Checks on the arrays that a file yields, and the choice between dense and sparse storage."""

from typing import TypeAlias

import numpy as np
from scipy import sparse

from mini_eg.errors import DataError

Matrix: TypeAlias = np.ndarray | sparse.csr_array


def best_storage(X: Matrix) -> Matrix:
    """Dense if most entries are non-zero, and sparse otherwise."""
    nonzeros = np.count_nonzero(X if isinstance(X, np.ndarray) else X.data)
    if 2 * int(nonzeros) > int(X.shape[0]) * int(X.shape[1]):
        return np.ascontiguousarray(X) if isinstance(X, np.ndarray) else X.toarray()
    X = sparse.csr_array(X)
    X.eliminate_zeros()
    return X


def check_structure(X: sparse.csr_array | sparse.csc_array) -> None:
    """Raise ValueError if the index arrays of `X` point outside it, which compiled code would follow."""
    X.check_format(full_check=True)
    # SciPy skips this when the last pointer is zero.
    if (np.diff(X.indptr) < 0).any():
        raise ValueError("indptr must not decrease")


def first_repeat(X: sparse.csr_array) -> tuple[int, int] | None:
    """The row and column of an entry that is stored twice. Sorts the indices of `X`."""
    X.sort_indices()
    if X.has_canonical_format:
        return None
    rows = X.tocoo().row
    entry = np.argmax((np.diff(X.indices) == 0) & (np.diff(rows) == 0))
    return int(rows[entry]), int(X.indices[entry])


def as_matrix(array: np.ndarray | sparse.sparray, name: str) -> Matrix:
    """A finite float64 matrix, dense or sparse as `array` is."""
    if array.ndim != 2:
        raise DataError(f"{name} must be a matrix, but has shape {array.shape}.")
    _check_values(array, name)
    convert = sparse.csr_array if sparse.issparse(array) else np.ascontiguousarray
    return convert(array, dtype=np.float64)


def as_vector(array: np.ndarray | sparse.sparray, name: str, length: int) -> np.ndarray:
    """A finite float64 vector, from a row, a column or a flat array."""
    check_length(array, name, length)
    _check_values(array, name)
    return (array if isinstance(array, np.ndarray) else array.toarray()).astype(np.float64).ravel()


def check_length(array: np.ndarray | sparse.sparray, name: str, length: int) -> None:
    if (array.shape or (1,)) not in ((length,), (length, 1), (1, length)):
        raise DataError(f"{name} must have {length} entries, one for each row, but has shape {array.shape}.")


def _check_values(array: np.ndarray | sparse.sparray, name: str) -> None:
    if 0 in array.shape:
        raise DataError(f"{name} is empty.")
    if array.dtype.kind not in "biuf":
        raise DataError(f"{name} must hold real numbers, not {array.dtype.name} values.")
    if not np.isfinite(array if isinstance(array, np.ndarray) else array.data).all():
        entries = sparse.coo_array(array.astype(np.float64).reshape(array.shape or 1))
        entry = np.argmin(np.isfinite(entries.data))
        position = ", ".join(str(axis[entry]) for axis in entries.coords)
        raise DataError(f"{name}[{position}] is NaN or infinite; all values must be finite.")
