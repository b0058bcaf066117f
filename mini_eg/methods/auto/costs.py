"""What the phases cost, in about microseconds. It is a model, not a clock, so that a solve is repeatable."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from mini_eg.sets.lifting import Lifting

# Multiplications in a microsecond.
DENSE_RATE, SPARSE_RATE = 12_000, 1500
# A matrix of this size is always handled as dense, and a sparse one above the second size never.
ALWAYS_DENSE, NEVER_DENSE = 48, 3000
MAX_DENSE = 6000
# The largest envelope that is factorised. A minimum-degree ordering fills far less of it.
MAX_ENVELOPE = 10**8


class Costs(NamedTuple):
    evaluation: float
    factorisation: float
    is_dense: bool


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
    if count > MAX_ENVELOPE / 10:
        return Costs(evaluation, dense, True)
    sparse = (
        count / 50 + (count**2 / size if size <= 300 else _elimination_work(lifting, jacobian)) / SPARSE_RATE
    )
    return Costs(evaluation, min(dense, sparse), dense < sparse)


def _elimination_work(lifting: Lifting, jacobian: Any) -> float:
    """A guess at the multiplications, from the envelope that reverse Cuthill-McKee leaves."""
    size, (rows, columns, _) = lifting.size, lifting.entries(jacobian)
    if lifting.cones is not None:
        rows, columns = (
            np.concatenate(pair) for pair in zip((rows, columns), lifting.cones.places, strict=True)
        )
    # A few full rows would widen the whole envelope, but cost little if they come last.
    is_full = np.bincount(rows, minlength=size) + np.bincount(columns, minlength=size) > 20 * math.sqrt(size)
    if full := np.count_nonzero(is_full):
        kept = ~(is_full[rows] | is_full[columns])
        rows, columns = rows[kept], columns[kept]
    rows, columns = np.concatenate((rows, columns)), np.concatenate((columns, rows))
    graph = scipy.sparse.csr_array((np.ones(rows.size, bool), (rows, columns)), shape=(size, size))
    rank = np.empty(size, np.int64)
    rank[reverse_cuthill_mckee(graph, symmetric_mode=True)] = np.arange(size)
    first = rank.copy()
    np.minimum.at(first, rows, rank[columns])
    # Column j of the factor has an entry in each row whose envelope has begun by then and not yet ended.
    heights = np.cumsum(np.bincount(first, minlength=size) - 1.0) + full
    if heights.sum() > MAX_ENVELOPE:
        return math.inf
    # Minimum degree gains more on an irregular pattern, and at a small size a bold guess risks little.
    work = float(heights @ heights)
    return min(work / 6, max(work / 40, rows.size**2 / size)) if size <= NEVER_DENSE else work / 6
