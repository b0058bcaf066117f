"""Whether linear constraints contradict one another. Only a certificate counts as proof that they do."""

import math

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.linalg.equilibration import Paired, equilibrate, powers_of_two, triplets
from mini_eg.linalg.fill import elimination_work
from mini_eg.linalg.programs import Rows, by_interior_points, by_simplex

# A row is met if it is missed by no more than this share of its own terms.
MARGIN = 1e-9
# Each round magnifies what the last one left, which reaches contradictions among the smallest rows.
ROUNDS = 3
# The search gives up after some seconds' worth of work: multiplications in one factorisation, interior
# steps, and pivots times entries.
MAX_WORK, MAX_STEPS, MAX_PIVOTING = 1e9, 50, 2e9


def proves_empty(y: Array, rows: Rows, precision: float = 1e-12) -> bool:
    """Farkas's lemma: whether yᵀ(Ax − b) > 0 within all the bounds, for entries this precise."""
    A, b, k, lower, upper = rows
    slopes, terms = A.T @ y, abs(A).T @ np.abs(y)
    slopes[np.abs(slopes) <= precision * terms] = 0.0
    corner = np.where(slopes > 0, lower, np.where(slopes < 0, upper, 0.0))
    if (y[k:] < 0).any() or not np.isfinite(corner).all():
        return False
    return bool(slopes @ corner - y @ b > MARGIN * (terms @ np.abs(corner) + np.abs(y) @ np.abs(b)))


def is_empty(rows: Rows) -> bool:
    """Whether there is a certificate. Most sets have a point instead, which is sought first."""
    if not _misses(np.clip(0.0, rows.lower, rows.upper), rows).any():
        return False
    return not _has_point(_equilibrated(rows)[0]) and certificate(rows) is not None


def certificate(
    rows: Rows, seconds: float = math.inf, precision: float = 1e-12, pivoting: float = math.inf
) -> Array | None:
    """Weights of the rows, from HiGHS, for which `proves_empty` holds. None if it finds no such.

    HiGHS gets `pivoting` / (nonzero entries) pivots, because some of its releases overrun a limit on time.
    """
    noise = _noise(rows)
    rows, weights = _equilibrated(rows)
    x = np.clip(0.0, rows.lower, rows.upper)
    for _ in range(ROUNDS):
        if not (unit := _misses(x, rows).max()):
            break
        cost, elastic = _elastic(_magnified(rows, x, unit))
        pivots = int(min(pivoting, MAX_PIVOTING) / elastic.A.nnz)
        if (found := by_simplex(cost, elastic, seconds / ROUNDS, pivots)) is None:
            break
        y = np.where(np.abs(found.y) > 1e-13, found.y, 0.0)
        y[rows.equalities :] = np.maximum(y[rows.equalities :], 0.0)
        if proves_empty(y, rows._replace(b=rows.b + np.sign(y) * weights * noise), precision):
            return weights * y
        x = np.clip(x + unit * found.x[: x.size], rows.lower, rows.upper)
    return None


def _has_point(rows: Rows) -> bool:
    """Whether interior steps find one. On a large set they do so far sooner than pivots."""
    (m, n), (i, j, _) = rows.A.shape, triplets(rows.A)
    variables_first = (np.bincount(j) ** 2.0).sum() + m**3 / 3
    if variables_first > MAX_WORK and elimination_work(n + m, n + i, j, MAX_WORK) == math.inf:
        return False
    x, no_objective = np.clip(0.0, rows.lower, rows.upper), scipy.sparse.csc_array((n, n))
    for _ in range(ROUNDS):
        unit = _misses(x, rows).max()
        found = by_interior_points(no_objective, np.zeros(n), _magnified(rows, x, unit), MAX_STEPS)
        # Far enough out, any miss is small beside the terms.
        if found is None or np.abs(found.x).max() > 1e-3 / MARGIN:
            return False
        x = np.clip(x + unit * found.x, rows.lower, rows.upper)
        # Such steps only approach the variables that the rows force to zero.
        zeroed = np.clip(np.where(np.abs(x) <= MARGIN * unit, 0.0, x), rows.lower, rows.upper)
        if not np.minimum(_misses(x, rows), _misses(zeroed, rows)).any():
            return True
        if not found.is_solved:
            break
    return False


def _misses(x: Array, rows: Rows) -> Array:
    """By how much x misses each row, with zeros for those that it meets."""
    excess = rows.A @ x - rows.b
    excess[: rows.equalities] = np.abs(excess[: rows.equalities])
    return np.where(excess > MARGIN * (abs(rows.A) @ np.abs(x) + np.abs(rows.b)), excess, 0.0)


def _noise(rows: Rows) -> Array:
    """What may be rounding in b. Published programs hold many a computed 1e-15 that stands for zero."""
    sizes = np.abs(np.concatenate((rows.b, rows.lower, rows.upper)))
    return min(1e-8, 1e-13 * sizes[sizes < np.inf].max()) * np.minimum(abs(rows.A).sum(axis=1), 1.0)


def _equilibrated(rows: Rows) -> tuple[Rows, Array]:
    """The same constraints with entries near 1, and the weight that each row got."""
    (m, n), (i, j, values) = rows.A.shape, triplets(rows.A)
    paired, signs = Paired.of_entries(n + m, n + i, j, values)[1], np.repeat((1.0, -1.0), (n, m))
    with np.errstate(divide="ignore"):
        scales = powers_of_two(equilibrate(paired, signs, np.concatenate((np.zeros(n), rows.b))))
    units, weights, A = scales[:n], scales[n:], rows.A.copy()
    A.data = values * weights[i] * units[j]
    return Rows(A, weights * rows.b, rows.equalities, rows.lower / units, rows.upper / units), weights


def _magnified(rows: Rows, origin: Array, unit: float) -> Rows:
    A, b, k, lower, upper = rows
    return Rows(A, (b - A @ origin) / unit, k, (lower - origin) / unit, (upper - origin) / unit)


def _elastic(rows: Rows) -> tuple[Array, Rows]:
    """The program that minimises the sum of the misses. Its multipliers are the certificate."""
    (m, n), k = rows.A.shape, rows.equalities
    A = scipy.sparse.hstack((rows.A, -scipy.sparse.eye_array(m), scipy.sparse.eye_array(m, k)), format="csr")
    lower, upper = np.append(rows.lower, np.zeros(m + k)), np.append(rows.upper, np.full(m + k, np.inf))
    return np.repeat((0.0, 1.0), (n, m + k)), Rows(A, rows.b, k, lower, upper)
