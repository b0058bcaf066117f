"""A monotone affine operator that the tests of the peers share."""

import formulas
import numpy as np

RNG = np.random.default_rng(0)
M, Q = formulas.random_monotone_matrix(RNG, 6, 0.3), 3 * RNG.standard_normal(6)
