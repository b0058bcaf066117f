"""Sets of every family."""

import numpy as np
import scipy.optimize
import scipy.sparse

from mini_eg.sets import (
    Ball,
    Box,
    L1Ball,
    NonNegative,
    Polyhedron,
    Product,
    Projection,
    SecondOrderCone,
    Simplex,
)

ROWS = np.random.default_rng(1).standard_normal((9, 6))
MIXED = Product((SecondOrderCone(0.5), 2), (None, 1), (Simplex(), 1), Product((SecondOrderCone(0), 2)))
SETS = [
    Box(-1, 0.5),
    Box([0, -np.inf, 1, 1, -2, 0], [1, 0, np.inf, 1, 2, 9]),
    NonNegative(),
    Ball(0.5, 2),
    Ball(np.arange(6), 0),
    Simplex(),
    Simplex(0),
    Product((Simplex(2), 3), Ball([0, 1], 1), (1, NonNegative())),
    Product(Simplex(), Simplex(), sizes=[2, 4]),
    Projection(lambda x: x - x.mean()),
    SecondOrderCone(),
    SecondOrderCone(0),
    SecondOrderCone(7.5),
    L1Ball(2),
    L1Ball(0),
    Polyhedron(ROWS, np.ones(9)),
    Polyhedron(scipy.sparse.coo_matrix(ROWS[:4]), -np.ones(4), ROWS[7:], [1, 2], lower=-30),
    Polyhedron(A_eq=np.ones((2, 6)), b_eq=[1, 1], lower=0),
    Polyhedron(upper=1),
    MIXED,
    Product((L1Ball(1), 2), (Ball(1, 2), 2), (L1Ball(3), 2)),
    Product(Ball([0, 1], 1), (NonNegative(), 1), (Ball(0, 3), 2), (Box(-1, 0), 1)),
    Product(Polyhedron([1, 1], 1), (Simplex(), 2), Polyhedron([1, -1], 0, [1, 2], 3)),
]
