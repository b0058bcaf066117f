"""What the phases cost, in about microseconds. It is a model, not a clock, so that a solve is repeatable."""

import math
from typing import Any, NamedTuple

import numpy as np

from mini_eg.linalg.fill import elimination_work
from mini_eg.sets.lifting import Lifting

# Multiplications in a microsecond.
DENSE_RATE, SPARSE_RATE = 12_000, 1500
# A matrix of this size is always handled as dense, and a sparse one above the second size never.
ALWAYS_DENSE, NEVER_DENSE = 48, 3000
MAX_DENSE = 6000
# The most multiplications in a sparse factorisation, whose factor then has some 10⁸ entries.
MAX_WORK, MAX_ENTRIES = 3e11, 10**7


class Costs(NamedTuple):
    evaluation: float
    factorisation: float
    is_dense: bool

    @property
    def seconds(self) -> float:
        """The wall time to allow for one step, on a machine half as fast as the model's."""
        return 2e-6 * (self.factorisation + 5 * self.evaluation + 1)


def estimate(lifting: Lifting, jacobian: Any) -> Costs:
    size, stored_densely = lifting.size, isinstance(jacobian, np.ndarray)
    evaluation = jacobian.size / 4000 if stored_densely else jacobian.nnz / 1000
    dense = size**3 / 3 / DENSE_RATE + size**2 / 150
    if size <= ALWAYS_DENSE:
        return Costs(evaluation, dense, True)
    count = np.count_nonzero(jacobian) if stored_densely else jacobian.nnz
    count += 0 if lifting.R is None else 2 * lifting.R.nnz
    count += 0 if lifting.cones is None else lifting.cones.entries
    if size > MAX_DENSE or (size > NEVER_DENSE and size**2 > 8 * max(count, jacobian.size)):
        dense = math.inf
    if count > size**2 / 4 and dense < math.inf:
        return Costs(evaluation, dense, True)
    if count > MAX_ENTRIES:
        return Costs(evaluation, dense, True)
    sparse = (
        count / 50 + (count**2 / size if size <= 300 else _elimination_work(lifting, jacobian)) / SPARSE_RATE
    )
    sparse += 0 if lifting.cones is None else lifting.cones.entries / 4
    return Costs(evaluation, min(dense, sparse), dense < sparse)


def _elimination_work(lifting: Lifting, jacobian: Any) -> float:
    places = lifting.entries(jacobian)[:2]
    if lifting.cones is not None:
        places = tuple(np.concatenate(pair) for pair in zip(places, lifting.cones.places, strict=True))
    return elimination_work(lifting.size, *places, MAX_WORK)
