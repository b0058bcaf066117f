"""Sets given by linear constraints."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.sets.base import ConvexSet
from mini_eg.sets.box import Box
from mini_eg.sets.one_row_projection import OneRowProjection
from mini_eg.sets.structure import Constraints

# A bound whose square would overflow, such as the largest float, is meant to switch its row off.
ABSENT = 1e150
# Beside a row of zeros, a right side below this is taken for the rounding of a computed zero.
STRAY = 1e-12


class Polyhedron(ConvexSet):
    """A_ub x ≤ b_ub, A_eq x = b_eq and lower ≤ x ≤ upper. The matrices are dense or sparse.

    Unlike in SciPy's `linprog`, x is free by default. An entry of b_ub may be infinite. An empty
    polyhedron raises an error here.

    Example:
        >>> from mini_eg.sets import Polyhedron
        >>> Polyhedron(A_ub=[[1, 1]], b_ub=[1], lower=0).project([1, 1]).round(6)
        array([0.5, 0.5])
    """

    def __init__(
        self,
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        lower: Any = -math.inf,
        upper: Any = math.inf,
    ) -> None:
        try:
            self._box = Box(lower, upper)
        except InputError as error:
            raise InputError(str(error).replace("Box", "Polyhedron")) from None
        self.lower, self.upper, self.dimension = self._box.lower, self._box.upper, self._box.dimension
        self.A_ub, self.b_ub = self._rows("ub", A_ub, b_ub)
        self.A_eq, self.b_eq = self._rows("eq", A_eq, b_eq)
        self.is_costly = self.A_ub is not None or self.A_eq is not None
        if self.is_costly:
            self._require_a_point()

    def nearest(self, x: Array) -> Array:
        return self._project(x)

    def as_constraints(self, n: int) -> Constraints:
        A, b = self.A_ub, self.b_ub
        if b is not None and (is_absent := b > ABSENT).any():
            # Such a row becomes 0 ≤ 1, so that every multiplier keeps its place.
            A, b = A.multiply(~is_absent[:, None]).tocsr(), np.where(is_absent, 1.0, b)
            A.eliminate_zeros()
        b, b_eq = _without_stray_sides(A, b), _without_stray_sides(self.A_eq, self.b_eq)
        return Constraints.within(n, self.lower, self.upper, A_ub=A, b_ub=b, A_eq=self.A_eq, b_eq=b_eq)

    @cached_property
    def _project(self) -> Callable[[Array], Array]:
        if not (self.dimension and self.is_costly):
            return self._box.nearest
        if self._one_row is not None:
            return self._one_row
        from mini_eg.sets.polyhedral_projection import PolyhedralProjection

        return PolyhedralProjection(self.as_constraints(self.dimension))

    @cached_property
    def _one_row(self) -> OneRowProjection | None:
        rows = sum(b.size for b in (self.b_ub, self.b_eq) if b is not None)
        return OneRowProjection(self.as_constraints(self.dimension or 0)) if rows == 1 else None

    def _require_a_point(self) -> None:
        from mini_eg.linalg.feasibility import is_empty
        from mini_eg.sets.lifting import Lifting

        is_unreachable = self.b_ub is not None and self.b_ub.min() == -math.inf
        if not is_unreachable and self._one_row is not None and self._one_row.has_a_point():
            return
        if is_unreachable or is_empty(Lifting(self.as_constraints(self.dimension or 0)).rows):
            raise InputError("The Polyhedron is empty: no point meets all of its constraints.")

    def _rows(self, kind: str, A: Any, b: Any) -> tuple[Any, Array | None]:
        """A in CSR form with its right-hand side, or two Nones if there are no such rows."""
        import scipy.sparse

        if (A is None) != (b is None):
            raise InputError(f"A_{kind} and b_{kind} go together, but only one of them was given.")
        if A is None:
            return None, None
        entries = A if scipy.sparse.issparse(A) else checks.real_array(f"A_{kind}", A)
        if entries.ndim == 1:
            entries = entries.reshape(1, -1)
        if entries.ndim != 2 or entries.shape[1] == 0:
            raise InputError(f"A_{kind} must be a matrix, but has shape {np.shape(A)}.")
        matrix = scipy.sparse.csr_array(entries, copy=True)
        matrix.data = checks.real_array(f"A_{kind}", matrix.data)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if not np.isfinite(matrix.data).all():
            raise InputError(f"A_{kind} must be finite, but has a NaN or infinity.")
        rows, columns = matrix.shape
        if self.dimension not in (None, columns):
            raise InputError(
                f"A_{kind} has {columns} columns, but the other constraints have {self.dimension} variables."
            )
        self.dimension = columns
        if rows == 0 and np.size(b) == 0:
            return None, None
        sides = checks.real_array(f"b_{kind}", b)
        is_infinite = np.isinf(sides) & (kind == "ub")
        checked = checks.vector(f"b_{kind}", np.where(is_infinite, 0.0, sides), rows)
        return matrix, np.where(is_infinite.ravel(), sides.ravel(), checked)


def _without_stray_sides(A: Any, b: Array | None) -> Array | None:
    """A row of zeros has no terms that could excuse a rounding error on its right, so that is removed."""
    if b is None:
        return None
    entries_per_row = np.diff(A.indptr)
    return np.where((entries_per_row == 0) & (np.abs(b) <= STRAY), 0.0, b)
