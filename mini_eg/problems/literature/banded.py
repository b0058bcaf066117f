"""The formulas of the test equations in which F_i depends only on x_(i−1), x_i and x_(i+1)."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.problem import Equation, Problem
from mini_eg.problems.literature.start import started
from mini_eg.sets import ConvexSet

# The root of x = sin(1 − x).
_SHIFTED_SIN_ROOT = 0.48902657061143084


class Formula(NamedTuple):
    """`bands(x)` gives the slopes of each F_i along x_(i−1), x_i and x_(i+1).

    L is given where one exists, and `root()` where the root is unique and has a closed form.
    """

    F: Callable[[Array], Array]
    bands: Callable[[Array], tuple[Any, Any, Any]]
    lipschitz: float | None = None
    root: Callable[[], Array] | None = None

    def posed(self, n: int, domain: ConvexSet | None = None) -> Problem:
        """The equation on `domain`, from a start of ones."""

        def jacobian(x: Array) -> Any:
            below, on, above = (np.full(n, band, dtype=float) for band in self.bands(x))
            return scipy.sparse.diags_array([below[1:], on, above[:-1]], offsets=[-1, 0, 1], format="csr")

        root = None if self.root is None else self.root()
        problem = Equation(self.F, domain, self.lipschitz, jacobian=jacobian, dimension=n, solution=root)
        return started(problem, 1.0)


def formulas(n: int) -> dict[str, Formula]:
    """Every formula by name, in n unknowns. The neighbours x_0 and x_(n+1) are zero."""
    i = np.arange(1.0, n + 1)
    weights = i / n

    def zeros() -> Array:
        return np.zeros(n)

    return {
        "strictly_convex_1": Formula(np.expm1, lambda x: (0, np.exp(x), 0), root=zeros),
        "strictly_convex_2": Formula(
            lambda x: i / 10 * np.expm1(x), lambda x: (0, i / 10 * np.exp(x), 0), root=zeros
        ),
        # Both logarithmic formulas have a second root, beyond x_i = n − 1.
        "logarithmic": Formula(lambda x: np.log1p(x) - x / n, lambda x: (0, 1 / (1 + x) - 1 / n, 0)),
        "logarithmic_abs": Formula(
            lambda x: np.log1p(abs(x)) - x / n,
            lambda x: (0, np.where(x < 0, -1, 1) / (1 + abs(x)) - 1 / n, 0),
            1 + 1 / n,
        ),
        "weighted_exp": Formula(
            lambda x: weights * np.exp(x) - 1,
            lambda x: (0, weights * np.exp(x), 0),
            root=lambda: np.log(n / i),
        ),
        "exp_chain": Formula(lambda x: np.expm1(x) + _left(x), lambda x: (1, np.exp(x), 0), root=zeros),
        "laplace_exp": Formula(
            lambda x: 2 * x - _left(x) - _right(x) + np.expm1(x),
            lambda x: (-1, 2 + np.exp(x), -1),
            root=zeros,
        ),
        "sin_abs": Formula(
            lambda x: 2 * x - np.sin(abs(x)), lambda x: (0, 2 - np.sign(x) * np.cos(x), 0), 3, zeros
        ),
        "shifted_sin_abs": Formula(
            lambda x: x - np.sin(abs(x - 1)),
            lambda x: (0, 1 - np.sign(x - 1) * np.cos(x - 1), 0),
            2,
            lambda: np.full(n, _SHIFTED_SIN_ROOT),
        ),
        "exp_cos": _exp_cos(n + 1),
        "exp_cos_index": _exp_cos(np.maximum(i, 2)),
        "exp_sin_cos": Formula(
            lambda x: np.expm1(2 * x) + 1.5 * np.sin(2 * x),
            lambda x: (0, 2 * np.exp(2 * x) + 3 * np.cos(2 * x), 0),
            # Its other roots are negative, and so lie outside the set on which it is posed.
            root=zeros,
        ),
        "tridiagonal": Formula(
            lambda x: 2.5 * x + _left(x) + _right(x) - 1,
            lambda x: (1, 2.5, 1),
            4.5,
            lambda: _tridiagonal_root(n),
        ),
        "bidiagonal_sin": Formula(
            lambda x: 2 * x - _left(x) + np.sin(x) - 1, lambda x: (-1, 2 + np.cos(x), 0), 4
        ),
        "bidiagonal_sin_plus": _bidiagonal_sin_plus(n),
        "cubic_chain": _cubic_chain(n),
    }


def _left(x: Array) -> Array:
    return np.concatenate(((0.0,), x[:-1]))


def _right(x: Array) -> Array:
    return np.concatenate((x[1:], (0.0,)))


def _exp_cos(divisors: Array | int) -> Formula:
    def angle(x: Array) -> Array:
        return (_left(x) + x + _right(x)) / divisors

    def bands(x: Array) -> tuple[Array, Array, Array]:
        slope = np.exp(np.cos(angle(x))) * np.sin(angle(x)) / divisors
        return slope, 1 + slope, slope

    return Formula(lambda x: x - np.exp(np.cos(angle(x))), bands, 1 + 3 * np.e / float(np.min(divisors)))


def _tridiagonal_root(n: int) -> Array:
    """The constant 2/9, corrected from each end by the solution (−1/2)^i of the homogeneous recurrence."""
    powers = (-0.5) ** np.arange(1, n + 2)
    from_the_left = powers[:-1]
    return 2 / 9 * (1 - (from_the_left + from_the_left[::-1]) / (1 + powers[-1]))


def _bidiagonal_sin_plus(n: int) -> Formula:
    # The last row has no term in x_(n−1).
    coupling = np.append(np.full(n - 1, 2.0), 0.0)
    return Formula(
        lambda x: coupling * _left(x) + 2 * x + np.sin(x) - 1, lambda x: (coupling, 2 + np.cos(x), 0), 5
    )


def _cubic_chain(n: int) -> Formula:
    own_weights = np.concatenate(((1.0,), np.full(n - 2, 2.0), (1.0,)))

    def F(x: Array) -> Array:
        squares = x**2
        return x * (_left(squares) + own_weights * squares + _right(squares)) - 1

    def bands(x: Array) -> tuple[Array, Array, Array]:
        left, right = _left(x), _right(x)
        return 2 * x * left, left**2 + 3 * own_weights * x**2 + right**2, 2 * x * right

    return Formula(F, bands)
