"""What the phases cost, in about microseconds."""

import math
from typing import Any, NamedTuple

import numpy as np

from mini_eg.linalg.fill import elimination_work
from mini_eg.methods.auto import tuning
from mini_eg.sets.lifting import Lifting


class Costs(NamedTuple):
    evaluation: float
    factorisation: float
    is_dense: bool

    @property
    def seconds(self) -> float:
        """The wall time to allow for one step."""
        return tuning.SLOWER * (tuning.STEP + self.factorisation + tuning.PRODUCTS * self.evaluation) / 1e6


def estimate(lifting: Lifting, jacobian: Any) -> Costs:
    size, stored_densely = lifting.size, isinstance(jacobian, np.ndarray)
    evaluation = (
        jacobian.size / tuning.DENSE_PRODUCT if stored_densely else jacobian.nnz / tuning.SPARSE_PRODUCT
    )
    dense = size**3 / 3 / tuning.DENSE_RATE + size**2 / tuning.DENSE_ASSEMBLY
    if size <= tuning.ALWAYS_DENSE:
        return Costs(evaluation, dense, True)
    count = np.count_nonzero(jacobian) if stored_densely else jacobian.nnz
    count += 0 if lifting.R is None else 2 * lifting.R.nnz
    count += 0 if lifting.cones is None else lifting.cones.entries
    if size > tuning.MAX_DENSE or (size > tuning.NEVER_DENSE and size**2 > 8 * max(count, jacobian.size)):
        dense = math.inf
    if count > tuning.MAX_ENTRIES or (count > size**2 / 4 and dense < math.inf):
        return Costs(evaluation, dense, True)
    work = count**2 / size if size <= tuning.GUESSED else _elimination_work(lifting, jacobian)
    sparse = count / tuning.SPARSE_ASSEMBLY + work / tuning.SPARSE_RATE
    sparse += 0 if lifting.cones is None else lifting.cones.entries / tuning.CONE_ASSEMBLY
    return Costs(evaluation, min(dense, sparse), dense < sparse)


def _elimination_work(lifting: Lifting, jacobian: Any) -> float:
    places: tuple[Any, ...] = lifting.entries(jacobian)[:2]
    if lifting.cones is not None:
        places = tuple(np.concatenate(pair) for pair in zip(places, lifting.cones.places, strict=True))
    return elimination_work(lifting.size, places[0], places[1], tuning.MAX_WORK)
