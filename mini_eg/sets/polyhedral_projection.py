"""The projection onto a polyhedron: PIQP comes near, and Newton steps give the last digits."""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import qdldl
import scipy.sparse
import scipy.sparse.linalg

from mini_eg.checks import Array
from mini_eg.errors import InexactProjection
from mini_eg.linalg.programs import Rows, by_interior_points
from mini_eg.sets.structure import Constraints

# An error of this share of the point is rounding. The second is so too, if more steps do not lower it.
EXACT, NEARLY = 1e-14, 1e-12
# Inverse penalties of the augmented Lagrangian. The first copes best with dependent rows, and the second with
# rows that are nearly parallel, as they are when the variables' units differ.
SOFT, STIFF = 1e-10, 1e-14
# The second needs pivoting, whose fill has no bound, so it is for systems up to this size.
PIVOTED = 1000
WARM_STEPS, POLISHING_STEPS = 8, 60
# With up to this many rows beside the bounds, Newton steps on their multipliers alone are tried first.
FEW_ROWS = 50
# A projection whose error stays above this share of the point is refused.
TOLERANCE = 1e-8
# PIQP's tolerances are relative to its largest bound, so it is not told how much further a bound lies.
FAR = 1e6


class _Answer(NamedTuple):
    x: Array
    multipliers: Array
    error: float


def _refined(system: Any, solve: Callable[[Array], Array], b: Array) -> Array:
    d = solve(b)
    return d + solve(b - system @ d)


class PolyhedralProjection:
    """Minimises ‖x − v‖ over Ax ≤ b. The rows have length 1: equalities, inequalities, and then bounds.

    The points of an iteration mostly share a face, so the last answer is tried as a start before PIQP is
    called. Every answer is judged by its optimality conditions alone, so threads may share this memory.
    """

    def __init__(self, constraints: Constraints) -> None:
        self.lower, self.upper = lower, upper = constraints.lower, constraints.upper
        identity, fixed = scipy.sparse.eye_array(lower.size, format="csr"), lower == upper
        above, below = np.isfinite(upper) & ~fixed, np.isfinite(lower) & ~fixed
        kinds = [
            (identity[fixed], lower[fixed]),
            (constraints.A_eq, constraints.b_eq),
            (constraints.A_ub, constraints.b_ub),
            (identity[above], upper[above]),
            (-identity[below], -lower[below]),
        ]
        A = scipy.sparse.vstack([A for A, b in kinds if b is not None], format="csr")
        lengths = scipy.sparse.linalg.norm(A, axis=1)
        lengths[lengths == 0] = 1.0
        self.A = scipy.sparse.diags_array(1 / lengths) @ A
        self.b = np.concatenate([b for _, b in kinds if b is not None]) / lengths
        self.transpose = self.A.T.tocsr()
        self._rounding_of_b = min(NEARLY * np.abs(self.b).max(), TOLERANCE)
        self._fixed, self._above, self._below = fixed, above, below
        self._general = slice(fixed.sum(), self.b.size - above.sum() - below.sum())
        self.equalities = sum(b.size for _, b in kinds[:2] if b is not None)
        # The least value of each multiplier.
        self.floor = np.where(np.arange(self.b.size) < self.equalities, -np.inf, 0.0)
        self._last: _Answer | None = None
        self._thread = threading.local()
        self.member = np.zeros(lower.size)
        self.member = self._best(self.member).x

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_thread": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _thread=threading.local())

    def __call__(self, v: Array) -> Array:
        if not np.isfinite(v).all():
            return np.full(v.size, np.nan)
        best = self._best(v)
        # Near zero, the rounding of the right-hand side may be all that there is of the point.
        is_rounding = best.error * max(np.abs(v).max(), np.abs(best.x).max()) <= self._rounding_of_b
        if best.error > TOLERANCE and not is_rounding:
            raise InexactProjection(
                f"The projection onto the Polyhedron is off by {best.error:.0e} of the point's size. "
                "Rescale its variables to like sizes, and remove rows that are nearly parallel."
            )
        return best.x

    def _best(self, v: Array) -> _Answer:
        best = self._judged(v, v, np.zeros(self.b.size))
        if best.error > EXACT:
            idle = 0
            with np.errstate(all="ignore"):
                for answer in self._answers(v):
                    idle = 0 if answer.error < best.error / 2 else idle + 1
                    best = answer if answer.error < best.error else best
                    if best.error <= EXACT or (best.error <= NEARLY and idle > WARM_STEPS):
                        break
            self._last = best
        return best

    def _answers(self, v: Array) -> Iterator[_Answer]:
        if (last := self._last) is not None:
            yield from self._polished(v, last.x, last.multipliers, WARM_STEPS, SOFT)
        # Seen from v, a distant polyhedron is a point, and seen from a member, a small step is none.
        distance = max(self._violation(v), self._violation(self._clip(v)))
        size = np.abs(self.member).max() or np.abs(self.b).mean()
        views = [(v, distance), (self.member, size or distance), (v, 1e3 * distance)]
        if distance > 100 * size:
            views.insert(0, views.pop(1))
        for origin, unit in views:
            x, multipliers = self._interior_point(v, origin, unit)
            yield from self._by_clipping(v, multipliers)
            for softness in (SOFT, STIFF) if v.size + self.b.size <= PIVOTED else (SOFT,):
                yield from self._polished(v, x, multipliers, POLISHING_STEPS, softness)

    def _by_clipping(self, v: Array, multipliers: Array) -> Iterator[_Answer]:
        """Newton steps on the multipliers y of a few rows A, for x = clip(v − Aᵀy).

        Long rows over thousands of bounds make the system of `_polished` too inexact.
        """
        A = self.A[self._general]
        b, floor, y = (each[self._general] for each in (self.b, self.floor, multipliers))
        for _ in range(WARM_STEPS if b.size <= FEW_ROWS and np.isfinite(y).all() else 0):
            x = self._clip(unclipped := v - A.T @ y)
            cut = unclipped - x
            yield self._judged(
                v, x, np.concatenate((cut[self._fixed], y, cut[self._above], -cut[self._below]))
            )
            excess = A @ x - b
            active = y + excess > floor
            face = A[active][:, cut == 0]
            y = np.where(active, y, 0.0)
            y[active] += np.linalg.lstsq((face @ face.T).toarray(), excess[active], rcond=None)[0]
            y = np.maximum(y, floor)

    def _polished(self, v: Array, x: Array, y: Array, steps: int, softness: float) -> Iterator[_Answer]:
        """The start, and then the method of multipliers, with Newton steps and an exact line search."""
        yield self._judged(v, x, y)
        excess = self.A @ x - self.b
        for _ in range(steps):
            forces = y + excess / softness
            if not np.isfinite(forces).all():
                return
            active = forces > self.floor
            on_face = np.where(active, y, 0.0)
            gaps = np.concatenate((v - x - self.transpose @ on_face, -excess[active]))
            try:
                change = self._solver(active, softness)(gaps)
            except RuntimeError:
                return
            direction = change[: x.size]
            on_face[active] += change[x.size :]
            yield self._judged(v, x + direction, on_face)
            rates = self.A @ direction
            t = self._line_search(forces, rates, active, direction @ direction, softness)
            # Recomputing the excess would bring in new rounding errors, which the penalty magnifies.
            x, excess = x + t * direction, excess + t * rates
            if t > 0.999:
                y = np.maximum(on_face, self.floor)

    def _line_search(
        self, forces: Array, rates: Array, active: Any, curvature: float, softness: float
    ) -> float:
        """Where the slope along a Newton step is zero. It bends at each row that enters or leaves."""
        stiffness, crossings = rates**2 / softness, -softness * forces / rates
        bends = np.flatnonzero(active != (forces + rates / softness > self.floor))
        bends = bends[np.argsort(crossings[bends])]
        curvature += stiffness[active].sum()
        curvatures = np.cumsum(np.append(curvature, np.copysign(stiffness, rates)[bends]))
        places = np.concatenate(((0.0,), crossings[bends], (1.0,)))
        slopes = np.cumsum(np.append(-curvature, np.maximum(curvatures, 0) * np.diff(places)))
        return float(np.interp(0.0, slopes, places))

    def _solver(self, active: Any, softness: float) -> Any:
        """Solves with [[I, Aᵀ], [A, −softness · I]], for the active rows of A."""
        # SciPy frees a SuperLU factor only in the thread that made it, so each thread keeps its own.
        key = active.tobytes(), softness
        if (factors := getattr(self._thread, "factors", None)) is None or factors[0] != key:
            rows = self.A[active].tocoo()
            m, n = rows.shape
            diagonal, row = np.arange(n + m), n + rows.row
            entries = np.concatenate((np.ones(n), np.full(m, -softness), rows.data, rows.data))
            places = np.concatenate((diagonal, row, rows.col)), np.concatenate((diagonal, rows.col, row))
            system = scipy.sparse.csc_array((entries, places), shape=(n + m, n + m))
            if softness == STIFF:
                solve = scipy.sparse.linalg.splu(system, diag_pivot_thresh=0.1).solve
            else:
                solve = partial(_refined, system, qdldl.Solver(system).solve)
            self._thread.factors = factors = key, solve
        return factors[1]

    def _judged(self, v: Array, x: Array, y: Array) -> _Answer:
        """With its error: how far the optimality conditions are from holding."""
        x, y = self._clip(x), np.maximum(y, self.floor)
        stationarity = np.abs(x - v + self.transpose @ y).max()
        complementarity = np.abs(np.minimum(y - self.floor, self.b - self.A @ x)).max()
        size = max(np.abs(v).max(), np.abs(x).max(), 1e-150)
        # Rounding in the first condition grows with the multipliers.
        allowance = min(max(size, 0.1 * np.abs(y).max()), 1e3 * size)
        return _Answer(x, y, max(stationarity / allowance, complementarity / size))

    def _interior_point(self, v: Array, origin: Array, unit: float) -> tuple[Array, Array]:
        """PIQP's x and multipliers, with x measured from `origin` in steps of `unit`."""
        b = (self.b - self.A @ origin) / unit
        b[self.equalities :] = np.minimum(b[self.equalities :], FAR)
        slope, free = (origin - v) / unit, np.full(v.size, np.inf)
        weight = max(1.0, np.abs(slope).max())
        P = scipy.sparse.eye_array(v.size, format="csc") / weight
        found = by_interior_points(P, slope / weight, Rows(self.A, b, self.equalities, -free, free), 100)
        return (origin, 0 * b) if found is None else (origin + unit * found.x, unit * weight * found.y)

    def _violation(self, x: Array) -> float:
        excess = self.A @ x - self.b
        return float(np.where(self.floor < 0, np.abs(excess), excess).max())

    def _clip(self, x: Array) -> Array:
        return np.minimum(np.maximum(x, self.lower), self.upper)
