"""Newton's correction at a point that has passed the rule, in units that suit the point."""

from typing import Any, NamedTuple

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.termination.probes import Mask, Probes
from mini_eg.termination.rule import Rows
from mini_eg.termination.tuning import (
    INCONSISTENT,
    LARGE_ERROR,
    LONGEST_DIFFERENCE,
    LONGEST_WEAK_STEP,
    MISFIT,
    MISPREDICTION,
    NEAR,
    REFITS,
    ROUNDINGS,
)


class Correction(NamedTuple):
    """`size` is the largest entry of the `step`, as a share of its variable's unit.

    It is not `is_complete` if some of the residual lies where F has no slope that could remove it.
    """

    step: Array
    size: float
    is_complete: bool


class Linearisation:
    """F near x, in the rows that have terms and the variables that no bound holds.

    A row's unit is the size of its terms. A variable's is the least move that changes some row by as much.
    The Jacobian that is `offered`, if any, spares the differences, provided that it predicts a probe.
    """

    def __init__(
        self, probes: Probes, rows: Rows, is_free: Mask, lower: Array, upper: Array, offered: Any
    ) -> None:
        self.probes, self.is_row, self.free = (
            probes,
            rows.terms > 0,
            np.flatnonzero(is_free & (lower < upper)),
        )
        x = probes.x
        self._room_below, self._room_above = x - lower, upper - x
        self._share = 4 * np.sqrt(probes.precision)
        terms = rows.terms[self.is_row]
        jacobian = self._part_of(offered) if self._predicts(offered, terms) else self._differences(terms)
        self.terms = np.maximum(terms, np.abs(jacobian) @ np.abs(x[self.free]))
        self.noise = (rows.noise + np.zeros(x.size))[self.is_row] / self.terms
        jacobian /= self.terms[:, None]
        steepest = np.abs(jacobian).max(axis=0)
        self.units = np.where(steepest > 0, 1 / steepest, np.abs(x[self.free]))
        self.matrix = jacobian * self.units
        self._svd = np.linalg.svd(self.matrix, full_matrices=False)
        self._is_weak = probes.precision ** (1 / 4) > self._svd.S

    def weak_part(self, way: Array) -> Array:
        """The part of a move that lies in the directions in which F hardly changes."""
        weak = self._svd.Vh[self._is_weak]
        scaled = np.divide(way[self.free], self.units, out=np.zeros(self.free.size), where=self.units > 0)
        return self._as_move(weak.T @ (weak @ scaled))

    def correction(self) -> Correction:
        precision, residual = self.probes.precision, self.probes.value[self.is_row] / self.terms
        directions, (left, slopes, right) = self._with_weak_directions_remeasured()
        parts, noise = left.T @ residual, np.abs(left.T) @ self.noise
        # Below this slope, the rounding of F alone would move the root by a large error.
        is_resolved = slopes > precision / LARGE_ERROR
        is_taken = is_resolved & (np.abs(parts) > ROUNDINGS * precision + noise)
        scaled = -directions @ (right[is_taken].T @ (parts[is_taken] / slopes[is_taken]))
        is_left = ~is_resolved & (np.abs(parts) > INCONSISTENT * precision + noise)
        # Beside a bound, what is left may only show that the bound should hold, or should not.
        is_complete = not is_left.any() or self._is_beside_a_bound()
        return Correction(self._as_move(scaled), float(np.abs(scaled).max()), is_complete)

    def _predicts(self, jacobian: Any, terms: Array) -> bool:
        if jacobian is None:
            return False
        moved = self.probes.moved(self._share * self.probes.x)
        misses = np.abs(self.probes.change(moved) - jacobian @ (moved - self.probes.x))[self.is_row]
        is_finite = np.isfinite(checks.stored_entries(jacobian)).all()
        return bool(is_finite and (misses <= MISPREDICTION * self._share * terms).all())

    def _part_of(self, jacobian: Any) -> Array:
        columns = (
            jacobian[:, self.free]
            if isinstance(jacobian, np.ndarray)
            else jacobian.tocsc()[:, self.free].toarray()
        )
        return columns[self.is_row]

    def _differences(self, terms: Array) -> Array:
        """Each step is fitted to its variable's unit, since an entry near zero says nothing of that."""
        x = self.probes.x
        largest = float(np.abs(x).max())
        steps = self._share * np.where(x != 0, np.abs(x), largest)[self.free]
        longest = LONGEST_DIFFERENCE * max(largest, 1.0)
        jacobian, misfits = np.empty((terms.size, steps.size)), np.arange(steps.size)
        for _ in range(REFITS):
            for k in misfits:
                jacobian[:, k] = self._column(self.free[k], steps[k])
            responses = (np.abs(jacobian) / terms[:, None]).max(axis=0) * steps
            fitted = np.minimum(steps * self._share / np.maximum(responses, self.probes.precision), longest)
            # A step is never fitted below the share of its own entry, where rounding would swallow it.
            fitted = np.maximum(fitted, self._share * np.abs(x[self.free]))
            misfits = np.flatnonzero((fitted > MISFIT * steps) | (MISFIT * fitted < steps))
            if not misfits.size:
                break
            steps[misfits] = fitted[misfits]
        return jacobian

    def _column(self, j: int, step: float) -> Array:
        x, below, above = self.probes.x, self._room_below[j], self._room_above[j]
        moved = x.copy()
        moved[j] += min(step, above / 2) if above >= min(2 * step, below) else -min(step, below / 2)
        return self.probes.change(moved)[self.is_row] / (moved[j] - x[j] or 1.0)

    def _with_weak_directions_remeasured(self) -> tuple[Array, tuple[Array, Array, Array]]:
        """Directions as columns, and the SVD of the slopes along them. A slight slope needs a longer step."""
        if not self._is_weak.any():
            return np.eye(self.free.size), self._svd
        probes, directions = self.probes, self._svd.Vh.T.copy()
        slopes = self.matrix @ directions
        for k in np.flatnonzero(self._is_weak):
            reach = self._share / max(self._svd.S[k], self._share / LONGEST_WEAK_STEP)
            ends = [probes.inside(probes.x + self._as_move(t * directions[:, k])) for t in (reach, -reach)]
            move = (ends[0] - ends[1])[self.free]
            directions[:, k] = np.divide(move, 2 * reach * self.units, out=move, where=self.units > 0)
            change = probes.change(ends[0]) - probes.change(ends[1])
            slopes[:, k] = change[self.is_row] / (2 * reach * self.terms)
        return directions, np.linalg.svd(slopes, full_matrices=False)

    def _is_beside_a_bound(self) -> bool:
        room = np.minimum(self._room_below, self._room_above)
        return self.free.size < room.size or bool((room[self.free] <= NEAR * self.units).any())

    def _as_move(self, scaled: Array) -> Array:
        move = np.zeros(self.probes.x.size)
        move[self.free] = scaled * self.units
        return move
