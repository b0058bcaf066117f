"""Equations on which derivative-free projection methods are commonly tested, posed on the whole space."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.problem import Equation, Problem
from mini_eg.problems.literature.start import started

_ONLY_ROOT_IS_ZERO = ("strictly_convex_1", "strictly_convex_2", "exp_chain", "laplace_exp", "sin_abs")


class _Model(NamedTuple):
    """`bands(x)` gives the slopes of each F_i along x_(i−1), x_i and x_(i+1). L is given where one exists."""

    F: Callable[[Array], Array]
    bands: Callable[[Array], tuple[Any, Any, Any]]
    lipschitz: float | None = None


def _left(x: Array) -> Array:
    return np.concatenate(((0.0,), x[:-1]))


def _right(x: Array) -> Array:
    return np.concatenate((x[1:], (0.0,)))


def _models(n: int) -> dict[str, _Model]:
    i = np.arange(1.0, n + 1)

    def angle(x: Array) -> Array:
        return (_left(x) + x + _right(x)) / (n + 1)

    def exp_cos_bands(x: Array) -> tuple[Array, Array, Array]:
        slope = np.exp(np.cos(angle(x))) * np.sin(angle(x)) / (n + 1)
        return slope, 1 + slope, slope

    return {
        "strictly_convex_1": _Model(np.expm1, lambda x: (0, np.exp(x), 0)),
        "strictly_convex_2": _Model(lambda x: i / 10 * np.expm1(x), lambda x: (0, i / 10 * np.exp(x), 0)),
        "logarithmic": _Model(lambda x: np.log1p(x) - x / n, lambda x: (0, 1 / (1 + x) - 1 / n, 0)),
        "weighted_exp": _Model(lambda x: i / n * np.exp(x) - 1, lambda x: (0, i / n * np.exp(x), 0)),
        "exp_chain": _Model(lambda x: np.expm1(x) + _left(x), lambda x: (1, np.exp(x), 0)),
        "laplace_exp": _Model(
            lambda x: 2 * x - _left(x) - _right(x) + np.expm1(x), lambda x: (-1, 2 + np.exp(x), -1)
        ),
        "sin_abs": _Model(lambda x: 2 * x - np.sin(abs(x)), lambda x: (0, 2 - np.sign(x) * np.cos(x), 0), 3),
        "shifted_sin_abs": _Model(
            lambda x: x - np.sin(abs(x - 1)), lambda x: (0, 1 - np.sign(x - 1) * np.cos(x - 1), 0), 2
        ),
        "exp_cos": _Model(lambda x: x - np.exp(np.cos(angle(x))), exp_cos_bands, 1 + 3 * np.e / (n + 1)),
        "tridiagonal": _Model(lambda x: 2.5 * x + _left(x) + _right(x) - 1, lambda x: (1, 2.5, 1), 4.5),
        "bidiagonal_sin": _Model(
            lambda x: 2 * x - _left(x) + np.sin(x) - 1, lambda x: (-1, 2 + np.cos(x), 0), 4
        ),
    }


def equation(model: str, n: int = 1000) -> Problem:
    """The test equation `model`, such as "tridiagonal", in `n` unknowns and from a start of ones.

    "logarithmic" and "exp_chain" are not monotone everywhere; the others are.
    """
    n = checks.count("n", n, minimum=2)
    models = _models(n)
    F, bands, lipschitz = models[checks.one_of("model", model, models)]

    def jacobian(x: Array) -> Any:
        below, on, above = (np.full(n, band, dtype=float) for band in bands(x))
        return scipy.sparse.diags_array([below[1:], on, above[:-1]], offsets=[-1, 0, 1], format="csr")

    root = np.zeros(n) if model in _ONLY_ROOT_IS_ZERO else None
    return started(Equation(F, lipschitz=lipschitz, jacobian=jacobian, dimension=n, solution=root), 1.0)
