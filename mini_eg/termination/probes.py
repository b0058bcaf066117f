"""What a few evaluations near a point tell about an operator. No Jacobian is needed, and none is trusted."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from mini_eg.checks import Array
from mini_eg.sets import ConvexSet

Function = Callable[[Array], Array]

EPSILON = 2.0**-52
# The share of itself by which a probe moves each variable: short for a derivative, and long beside rounding.
PROBE = 1e-6
# The terms of a row can cancel in one probe, but hardly in this many.
PROBES = 4
_PERIOD = 4093


@cache
def _patterns() -> Array:
    rng = np.random.default_rng(0)
    return rng.uniform(0.5, 1.5, (PROBES, _PERIOD)) * rng.choice((-1.0, 1.0), (PROBES, _PERIOD))


def pattern(k: int, n: int) -> Array:
    """A fixed vector with random signs and magnitudes near 1. Read-only."""
    row = _patterns()[k % PROBES]
    return row[:n] if n <= _PERIOD else np.resize(row, n)


def length(v: Array) -> float:
    """The Euclidean norm, without the underflow of tiny squares."""
    if 1e-250 < (squares := float(v.dot(v))) < math.inf:
        return math.sqrt(squares)
    largest = float(np.abs(v).max())
    return largest * math.sqrt((v / largest).dot(v / largest)) if 0 < largest < math.inf else largest


class Probes:
    """Evaluates F near x, where it has `value`. `inside` takes a point to where F may be called."""

    def __init__(
        self, evaluate: Function, inside: Function, x: Array, value: Array, precision: float
    ) -> None:
        self.evaluate, self.inside, self.x, self.value, self.precision = evaluate, inside, x, value, precision
        self.share = max(PROBE, math.sqrt(precision))

    def terms(self, k: int = 0) -> Array:
        """For each row, about the size of its largest terms J_ij x_j, as the k-th probe shows them."""
        return self._response(self._moved(self.share * self.x, k)) / self.share

    def noise(self) -> Array:
        """The standard deviation of each row's rounding error, after Moré and Wild's ECnoise.

        Third differences along a line remove what is smooth. Their median ignores a kink or a jump, and the
        spacing is uneven so that it cannot fall in step with the rounding.
        """
        way, places = self._moved(self.share * self.x) - self.x, np.arange(10) / 3 + pattern(0, 10) / 10
        places -= places[0]
        weights = np.eye(places.size)
        for order in (1, 2, 3):
            weights = np.diff(weights, axis=0) / (places[order:] - places[:-order])[:, None]
        changes = [self.evaluate(self.inside(self.x + place * way)) - self.value for place in places[1:]]
        differences = (weights / np.linalg.norm(weights, axis=1)[:, None])[:, 1:] @ np.array(changes)
        return _finite(np.median(np.abs(differences), axis=0))

    def grain(self, sizes: Array | float, among: Array | bool = True) -> Array:
        """What a rounding error of `sizes` in x does to each row that is deaf to a far shorter move.

        A row that is only in small units answers to any move. The short one is made `among` these variables.
        """
        move = self.precision * sizes
        is_deaf = self._response(self._moved(among * move / 1000)) == 0
        return is_deaf * np.maximum(*(self._response(self._moved(32 * move, k)) for k in (0, 1)))

    def is_random(self) -> bool:
        """Whether F gives another value at x, by more than a sum taken in another order could explain."""
        # A minibatch that misses everything gives exactly zero, and may do so again.
        for _ in range(1 if self.value.any() else 8):
            if (change := self._response(self.x)).any():
                terms = np.maximum.reduce([np.abs(self.value), *map(self.terms, range(PROBES))])
                return bool((change > math.sqrt(self.precision) * terms).any())
        return False

    def _moved(self, sizes: Array | float, k: int = 0) -> Array:
        """x, moved by about `sizes`. A variable that a bound would stop goes the other way."""
        move = sizes * pattern(k, self.x.size)
        moved = self.inside(self.x + move)
        is_stopped = (moved == self.x) & (move != 0)
        return self.inside(self.x + np.where(is_stopped, -move, move)) if is_stopped.any() else moved

    def _response(self, point: Array) -> Array:
        return _finite(np.abs(self.evaluate(point) - self.value))


def row_terms(evaluate: Function, domain: ConvexSet, x: Array, value: Array) -> Array:
    """For each row, about the size of its largest terms J_ij x_j, from one evaluation."""
    return Probes(evaluate, domain.nearest, x, value, EPSILON).terms()


def _finite(sizes: Array) -> Array:
    """A probe that overflows is no evidence."""
    return sizes if math.isfinite(sizes.sum()) else np.nan_to_num(sizes, nan=0.0, posinf=0.0)
