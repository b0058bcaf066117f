"""Turn what callers pass into clean float64 values, or say what is wrong with it."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mini_eg.errors import InputError, unknown_name

Array = NDArray[np.float64]

_COMPLEX = (
    "they are complex. For complex unknowns, solve for their real and imaginary parts: "
    "start from z0.view(float), and let the function return F(x.view(complex)).view(float)."
)
_NO_ENTRIES = (
    "a LinearOperator has no entries. Pass its products as a function, "
    "as in Equation(lambda x: M @ x + q) or VariationalInequality(lambda x: M @ x + q, domain)."
)


def real_array(name: str, values: Any, order: Any = "C") -> Array:
    """A float64 copy, so that kernels see one array type and the caller's data never changes."""
    try:
        if hasattr(values, "matvec"):
            raise TypeError(_NO_ENTRIES)
        array = np.asarray(values)
        if array.dtype.kind == "c":
            raise TypeError(_COMPLEX)
        return np.array(array, dtype=np.float64, order=order)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None


def require_finite(name: str, array: Array) -> None:
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{name} must be finite, but has a NaN or infinity at index {where.tolist()}.")


def vector(name: str, values: Any, length: int | None = None) -> Array:
    """A finite vector, from anything one-dimensional, a single column or a scalar."""
    array = real_array(name, values)
    if array.ndim == 0 or (array.ndim == 2 and array.shape[1] == 1):
        array = array.reshape(-1)
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} must be a non-empty vector, but has shape {array.shape}.")
    if length is not None and array.size != length:
        raise InputError(f"{name} has the wrong shape: its length is {array.size}, but must be {length}.")
    require_finite(name, array)
    return array


def square_matrix(name: str, values: Any, size: int | None = None) -> Any:
    """A float64 copy: a CSR array if `values` is sparse, and a dense array otherwise."""
    if hasattr(values, "tocsr"):
        from scipy.sparse import csr_array

        matrix = csr_array(values, copy=True)
        matrix.data = real_array(name, matrix.data)
    else:
        matrix = real_array(name, values)
        matrix = matrix.reshape(1, 1) if matrix.size == 1 else matrix
    if matrix.ndim != 2 or not 0 < matrix.shape[0] == matrix.shape[1] == (size or matrix.shape[0]):
        wanted = f"a {size} × {size}" if size else "a square"
        raise InputError(f"{name} must be {wanted} matrix, but has shape {matrix.shape}.")
    return matrix


def stored_entries(matrix: Any) -> Array:
    return matrix if isinstance(matrix, np.ndarray) else matrix.data


def positive_vector(name: str, values: Any, length: int | None = None) -> Array:
    array = vector(name, values, length)
    positive(f"Every entry of {name}", float(array.min()))
    return array


def number(name: str, value: Any) -> float:
    # A product of sets checks thousands of numbers, and the test for Real is slow.
    if type(value) in (float, np.float64) and math.isfinite(value):
        return float(value)
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    if number(name, value) <= 0:
        raise InputError(f"{name} must be positive, not {value!r}.")
    return float(value)


def optional_positive(name: str, value: Any) -> float | None:
    return None if value is None else positive(name, value)


def non_negative(name: str, value: Any) -> float:
    if number(name, value) < 0:
        raise InputError(f"{name} must not be negative, but is {value!r}.")
    return float(value)


def between(name: str, value: Any, lower: float = 0, upper: float = 1) -> float:
    if not lower < number(name, value) < upper:
        raise InputError(f"{name} must lie in the open interval ({lower:g}, {upper:g}), not {value!r}.")
    return float(value)


def count(name: str, value: Any, minimum: int = 1) -> int:
    if type(value) is int and value >= minimum:
        return value
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or value < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return bool(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise unknown_name(name, value, choices)
    return value
