"""Complementarity problems of MCPLIB and the GAMS model library. Most are not monotone."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.problem import Problem, VariationalInequality
from mini_eg.problems.complementarity import LinearComplementarity
from mini_eg.problems.literature.start import started
from mini_eg.sets import Box, NonNegative

# A problem and its standard starts.
_Model = tuple[Problem, list[Any]]


def _kojima(a: float, b: float, c: float) -> _Model:
    """Kojima's four quadratics, in the variants of Josephy and of Kojima and Shindo."""
    quadratic = np.array([[3, 2, 2], [2, 0, 1], [3, 1, 2], [1, 0, 3]])
    linear, constant = np.array([[0, 0, 1, 3], [1, 0, a, 2], [0, 0, 2, b], [0, 0, 2, 3]]), [6, 2, c, 3]

    def H(x: Array) -> Array:
        return quadratic @ (x[0] ** 2, x[0] * x[1], x[1] ** 2) + linear @ x - constant

    def jacobian(x: Array) -> Array:
        return quadratic @ [[2 * x[0], 0, 0, 0], [x[1], x[0], 0, 0], [0, 2 * x[1], 0, 0]] + linear

    starts = [0, 1, 100, [1, 0, 1, 0], [1, 0, 0, 0], [0, 1, 1, 0], [0, 1, 0, 1], [1.25, 0, 0, 0.5]]
    return VariationalInequality(H, NonNegative(), jacobian=jacobian, dimension=4), starts


def _nash() -> _Model:
    """The ten-firm Cournot market of Murphy, Sherali and Soyster, and of Harker."""
    cost, gamma = np.array([5, 3, 8, 5, 1, 3, 7, 4, 6, 3]), 1.2
    power = 1 / np.array([1.2, 1, 0.9, 0.6, 1.5, 1, 0.7, 1.1, 0.95, 0.75])

    def H(x: Array) -> Array:
        return cost + (10 * x) ** power - (5000 / x.sum()) ** (1 / gamma) * (1 - x / (gamma * x.sum()))

    def jacobian(x: Array) -> Array:
        fall = (5000 / x.sum()) ** (1 / gamma) / (gamma * x.sum())
        shared = fall * (1 - (1 + 1 / gamma) * x / x.sum())
        return np.diag(10 * power * (10 * x) ** (power - 1) + fall) + shared[:, None]

    starts = [1, 10, [1, 1.2, 1.4, 1.6, 1.8, 2.1, 2.3, 2.5, 2.7, 2.9], [7, 4, 3, 1, 18, 4, 1, 6, 3, 2]]
    return VariationalInequality(H, NonNegative(), jacobian=jacobian, dimension=10), starts


def _lubrication(n: int = 100, load: float = 2.832, speed: float = 6.057) -> _Model:
    """Kostreva's film between two elastic cylinders. The unknowns are its offset and n pressures."""
    dx, i = 5 / n, np.arange(n + 1)
    weights = np.where((i == 0) | (i == n), 0.5, 1)
    # The maps from the unknowns to the pressures at each node, at the next one, and at the one before.
    at, after, before = (np.eye(n + 1, k=k) * (i > 0) for k in (0, 1, -1))
    offsets = (i - i[:, None] - 0.5) * dx
    deformation = (weights * offsets * np.log(abs(offsets)) / np.pi) @ (after - before) + (i == 0)
    rigid, carried = (-3 + (i + 0.5) * dx) ** 2 + 1, 2 * dx / np.pi * weights @ at

    def film(z: Array) -> tuple[Array, Array, Array]:
        """Between the nodes: the gap, the rise in pressure, and the ease of flow."""
        pressure = np.concatenate(((0.0,), z[1:], (0.0,)))
        fluidity = np.exp(-load * (pressure[1:] + pressure[:-1]) / 2) / dx**2
        return rigid + deformation @ z, np.diff(pressure), fluidity

    def H(z: Array) -> Array:
        gap, rise, fluidity = film(z)
        return np.concatenate(((1 - carried @ z,), np.diff(speed * gap / dx - gap**3 * rise * fluidity)))

    def jacobian(z: Array) -> Array:
        gap, rise, fluidity = (column[:, None] for column in film(z))
        flux = (speed / dx - 3 * gap**2 * rise * fluidity) * deformation
        flux -= gap**3 * fluidity * (after - at - load / 2 * rise * (after + at))
        return np.vstack((-carried, np.diff(flux, axis=0)))

    start = np.r_[1.6, np.maximum(0, 1 - abs(i[1:] * dx - 2) / 2)]
    return VariationalInequality(H, Box(np.where(i > 0, 0, -np.inf), np.inf), jacobian=jacobian), [start]


def _scarf() -> _Model:
    """Scarf and Hansen's economy. The unknowns are 6 prices, 8 activities and 5 incomes, one fixed."""
    outputs: Any = [[4, 4, 1.6, 1.6, 1.6, 0.9, 7, 8], [0, 0, 6, 8, 7, 0, 0, 0], [4, 3.5, 0, 0, 0, 0, 0, 0]]
    inputs: Any = [[5.3, 5, 2, 2, 2, 1, 4, 5], [2, 1, 2, 4, 1, 0, 3, 2], [1, 6, 3, 1, 8, 0, 1, 8]]
    activity, owned = np.vstack((outputs, np.negative(inputs))), np.zeros((6, 5))
    owned[2:] = [1, 2, 1.5, 1, 2], [3, 0.1, 2, 1, 6], [5, 0.1, 6, 0.1, 0.1], [0.1, 7, 0.1, 8, 0.5]
    wanted, elasticity = np.array([0, 1, 2, 4, 5]), np.array([1.2, 1.6, 0.8, 0.5, 0.6])
    tastes = np.array(
        [
            [4, 0.4, 2, 5, 3],
            [2, 4, 2, 5, 4],
            [3.2, 1, 1.5, 4.5, 2],
            [0.2, 0, 0.5, 0, 0],
            [0, 0.6, 0, 0.2, 0.2],
        ]
    )
    M, q = np.zeros((19, 19)), np.r_[owned.sum(axis=1), np.zeros(13)]
    M[:6, 6:14], M[6:14, :6], M[14:, :6], M[14:, 14:] = activity, -activity.T, -owned.T, np.eye(5)

    def baskets(z: Array) -> Array:
        """What each consumer buys with a unit of income."""
        demand = tastes * z[wanted, None] ** -elasticity
        return demand / (z[wanted] @ demand)

    def H(z: Array) -> Array:
        value = M @ z + q
        value[wanted] -= baskets(z) @ z[14:]
        return value

    def jacobian(z: Array) -> Array:
        J, basket = M.copy(), baskets(z)
        bought = basket * z[14:]
        J[wanted, 14:] -= basket
        J[wanted[:, None], wanted] += np.diag(bought @ elasticity / z[wanted])
        J[wanted[:, None], wanted] += bought * (1 - elasticity) @ basket.T
        return J

    start, lower, upper = np.r_[np.ones(14), owned.sum(axis=0)], np.zeros(19), np.full(19, np.inf)
    lower[wanted], lower[14], upper[14] = 1e-5, start[14], start[14]
    return VariationalInequality(H, Box(lower, upper), jacobian=jacobian), [start]


def _transport(chicago_discount: float) -> _Model:
    """Dantzig's two canneries and three markets, with fixed demand. The unknowns are shipments and prices."""
    cost = 0.09 * np.array([2.5, 1.7 * (1 - chicago_discount), 1.8, 2.5, 1.8, 1.4])
    G = np.vstack((-np.kron(np.eye(2), np.ones(3)), np.kron(np.ones(2), np.eye(3))))
    M = np.block([[np.zeros((6, 6)), -G.T], [G, np.zeros((5, 5))]])
    return LinearComplementarity(M, np.r_[cost, 350, 600, -325, -300, -275]), [[0] * 6 + [1] * 5]


_MODELS: dict[str, Callable[[], _Model]] = {
    "josephy": lambda: _kojima(3, 3, 1),
    "kojshin": lambda: _kojima(10, 9, 9),
    "nash": _nash,
    "munson1": lambda: (LinearComplementarity([[1, 2, 3], [0, 1, -1], [1, 1, 0]], [-1, 1, 1]), [0]),
    "ehl_kost": _lubrication,
    "scarfmcp": _scarf,
    "transmcp": lambda: _transport(0.0),
    "transmcp_discounted": lambda: _transport(0.5),
}


def complementarity_model(model: str, start_number: int = 1) -> Problem:
    """A complementarity problem from the literature, with its standard start `start_number`, from 1.

    `model` is "josephy" or "kojshin", which have eight starts, "nash", which has four, or "munson1",
    "ehl_kost", "scarfmcp", "transmcp" or "transmcp_discounted", which have one.
    """
    problem, starts = _MODELS[checks.one_of("model", model, _MODELS)]()
    if checks.count("start_number", start_number) > len(starts):
        raise InputError(f"start_number must be at most {len(starts)} for {model}, not {start_number}.")
    return started(problem, starts[int(start_number) - 1])
