"""The planar games with weak Minty solutions, and their measured constants."""

from functools import cache

import numpy as np
from numpy.linalg import norm

from mini_eg import problems

GAMES = {
    "forsaken": (problems.global_forsaken(), -0.36),
    "polar 1/3": (problems.polar_game(1 / 3), -0.10),
    "polar 3/4": (problems.polar_game(3 / 4), -0.50),
    "polar 1": (problems.polar_game(1), -0.89),
}


@cache
def measured(name):
    """L and ρ, on a grid of the box that leaves out the root."""
    game = GAMES[name][0]
    F, line = game.operator(), np.linspace(-1, 1, 60) * game.domain.upper
    points = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    values, *moved = (np.array([*map(F, points + shift)]) for shift in (0, [1e-7, 0], [0, 1e-7]))
    slopes = norm((np.stack(moved, axis=-1) - values[..., None]) / 1e-7, 2, axis=(1, 2))
    return slopes.max(), np.min(np.sum(values * points, axis=1) / norm(values, axis=1) ** 2)
