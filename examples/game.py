"""Rock, paper, scissors, as a variational inequality on two simplices."""

import numpy as np

import mini_eg
from mini_eg.checks import Array
from mini_eg.sets import Product, Simplex

losses = np.array([[0, 1, -1], [-1, 0, 1], [1, -1, 0]])


def H(z: Array) -> Array:
    return np.r_[losses @ z[3:], -losses.T @ z[:3]]


game = mini_eg.VariationalInequality(H, Product((Simplex(), 3), (Simplex(), 3)))
result = mini_eg.solve(game, [1, 0, 0, 0, 1, 0])
print("Equilibrium strategies:", result.x.round(6))
assert np.allclose(result.x, 1 / 3)
