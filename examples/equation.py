"""Find a root from nothing but the function and a start."""

import numpy as np

import mini_eg
from mini_eg.checks import Array


def F(x: Array) -> Array:
    return x**3 + x + np.roll(x, 1) - np.roll(x, -1) - 2


result = mini_eg.solve(F, np.linspace(0, 3, 100))
print(result.message, f"It took {result.nfev:.0f} evaluations.")
assert result.success
assert np.allclose(result.x, 1)
