"""A free-boundary problem on the unit square, by five-point differences."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.compiled import kernel
from mini_eg.operators import Formula, Operator
from mini_eg.problem import VariationalInequality
from mini_eg.sets import NonNegative

Field = Callable[[Array, Array], Any]


class FreeBoundary(VariationalInequality):
    """−Δu + 9u^p/(1 − p)² + δe^(−u) = c where u > 0, with u ≥ 0, 0 < p < 1 and δ = `delta`.

    The n unknowns (a perfect square) are the interior nodes, with the first coordinate running fastest.
    `source` (c) and `boundary` are functions of the two coordinate arrays. By default they are those of
    Example 4.4 of the EG-Anderson(1) paper, whose exact solution `exact_solution` gives.
    """

    def __init__(
        self,
        n: int,
        p: float,
        delta: float = 1.0,
        source: Field | None = None,
        boundary: Field | None = None,
    ) -> None:
        super().__init__(None, NonNegative())
        self.dimension = checks.count("n", n)
        self.side = math.isqrt(self.dimension)
        if self.side**2 != n:
            raise InputError(f"n counts the nodes of a square grid, so it must be a perfect square, not {n}.")
        self.p, self.delta = checks.between("p", p), checks.non_negative("delta", delta)
        self.h = 1 / (self.side + 1)
        xi, zeta = np.meshgrid(*[np.linspace(0, 1, self.side + 2)] * 2)
        self._nodes = xi[1:-1, 1:-1].ravel(), zeta[1:-1, 1:-1].ravel()
        frame = np.zeros(xi.shape)
        edge = np.pad(np.zeros((self.side, self.side), dtype=bool), 1, constant_values=True)
        frame[edge] = _sampled("boundary", boundary or self._radial_solution, xi[edge], zeta[edge])
        neighbours = frame[:-2, 1:-1] + frame[2:, 1:-1] + frame[1:-1, :-2] + frame[1:-1, 2:]
        c = _sampled("source", source or self._radial_source, *self._nodes)
        self.q = -(self.h**2) * c - neighbours.ravel()

    def exact_solution(self) -> Array:
        """The differential equation's solution at the nodes, for the default source and boundary."""
        return self._radial_solution(*self._nodes)

    def operator(self) -> Operator:
        return Formula(self._value)

    def compute_jacobian(self, x: Array) -> Any:
        # The power's slope is infinite at zero, where the bound takes over from it.
        power = np.where(x > 1e-300, np.maximum(x, 1e-300) ** (self.p - 1), 0.0)
        slopes = 9 * self.p * (self.h / (1 - self.p)) ** 2 * power - self.delta * self.h**2 * np.exp(-x)
        line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(self.side,) * 2)
        return scipy.sparse.csr_array(scipy.sparse.kronsum(line, line) + scipy.sparse.diags_array(slopes))

    def relative_error(self, x: Array) -> float | None:
        """All the unknowns are values of one field, so its tail is measured against its largest terms."""
        terms = 4 * np.abs(x).max() + np.abs(self.q).max()
        return float(np.abs(np.minimum(x, self._value(x))).max() / terms) if terms else 0.0

    def _value(self, x: Array) -> Array:
        # NumPy's log and exp are vectorised and numba's are not, so two kernels go around them.
        terms = _tame_arguments(x)
        np.log(terms[0], out=terms[0])
        terms[0] *= self.p
        np.exp(terms, out=terms)
        power_weight = 9 * (self.h / (1 - self.p)) ** 2
        return _stencil(x, self.side, terms, power_weight, self.delta * self.h**2, self.q)

    def _radial_solution(self, xi: Array, zeta: Array) -> Array:
        s = np.maximum(3 * np.hypot(xi, zeta) - 1, 0)
        return 2 / 3 * (s / 2) ** ((3 - self.p) / (1 - self.p))

    def _radial_source(self, xi: Array, zeta: Array) -> Array:
        p, r, R = self.p, np.hypot(xi, zeta), self._radial_solution(xi, zeta)
        s = np.where(R > 0, 3 * r - 1, 1.0)
        laplacian = 3 * (3 - p) * ((1 - p) * s + 6 * r) / ((1 - p) ** 2 * r * s**2) * R
        return -laplacian + 9 * R**p / (1 - p) ** 2 + self.delta * np.exp(-R)


def _sampled(name: str, field: Field, xi: Array, zeta: Array) -> Array:
    if not callable(field):
        raise InputError(f"{name} must be a function of the two coordinates, not {field!r}.")
    values = field(xi, zeta)
    return checks.vector(name, np.full(xi.size, values) if np.ndim(values) == 0 else values, xi.size)


@kernel
def _tame_arguments(x: Array) -> Array:
    """Arguments for log and exp that avoid their slow paths for zero and for underflow."""
    terms = np.empty((2, x.size))
    for i in range(x.size):
        terms[0, i] = x[i] if x[i] > 1e-300 else 1.0
        terms[1, i] = -x[i] if x[i] < 600.0 else -600.0
    return terms


@kernel
def _stencil(x: Array, side: int, terms: Array, power_weight: float, exp_weight: float, q: Array) -> Array:
    out = np.empty(x.size)
    for i in range(x.size):
        power = terms[0, i] if x[i] > 1e-300 else 0.0
        out[i] = 4 * x[i] + power_weight * power + exp_weight * terms[1, i] + q[i]
    # Rows are too short to vectorise well, so the middle ones pass as one, and their ends are done again.
    firsts, lasts, wall = out[::side].copy(), out[side - 1 :: side].copy(), np.zeros(side)
    _subtract_neighbours(out[:side], x[:side], wall, x[side:])
    _subtract_neighbours(out[side:-side], x[side:-side], x, x[2 * side :])
    _subtract_neighbours(out[-side:], x[-side:], x[-2 * side :], wall)
    grid, values = x.reshape(side, side), out.reshape(side, side)
    for j in range(side):
        has_below, has_above = j > 0, j < side - 1
        below, above = grid[j - 1, 0] if has_below else 0.0, grid[j + 1, 0] if has_above else 0.0
        values[j, 0] = firsts[j] - (below + above)
        if side > 1:
            values[j, 0] -= grid[j, 1]
            below, above = grid[j - 1, -1] if has_below else 0.0, grid[j + 1, -1] if has_above else 0.0
            values[j, -1] = lasts[j] - (grid[j, -2] + below + above)
    return out


@kernel
def _subtract_neighbours(value: Array, row: Array, below: Array, above: Array) -> None:
    """At all nodes but the first and the last."""
    for i in range(value.size - 2):
        value[i + 1] -= row[i] + row[i + 2] + below[i + 1] + above[i + 1]
