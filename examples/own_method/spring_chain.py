import numpy as np

from mini_eg import Equation
from mini_eg.checks import Array
from mini_eg.sets import Box


def spring_chain(n: int = 20, seed: int = 0) -> Equation:
    """A ring of masses on springs, each also tied to the ground, under a random load."""
    load = np.random.default_rng(seed).standard_normal(n)

    def force(x: Array) -> Array:
        return 3 * x + np.tanh(x) - np.roll(x, 1) - np.roll(x, -1) - load

    # The box tells the harness the dimension.
    return Equation(force, Box(np.full(n, -10), 10), lipschitz=6, coordinate_lipschitz=4)
