"""What a few evaluations near a point tell about an operator. No Jacobian is needed, and none is trusted."""

import math
from collections.abc import Callable, Iterable
from functools import cache, reduce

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
        return self.response(self.share * self.x, (k,)) / self.share

    def is_random(self) -> bool:
        """Whether F gives another value at x, by more than a sum taken in another order could explain."""
        # A minibatch that misses everything gives exactly zero, and may do so again.
        for _ in range(1 if self.value.any() else 8):
            if (change := np.abs(self.change(self.x))).any():
                terms = self.response(self.share * self.x, range(PROBES)) / self.share
                return bool((change > math.sqrt(self.precision) * (terms + np.abs(self.value))).any())
        return False

    def response(self, sizes: Array, patterns: Iterable[int] = (0,)) -> Array:
        """The most that each row changes when x moves by about `sizes`, with the signs of these patterns."""
        return reduce(np.maximum, (np.abs(self.change(self.moved(sizes, k))) for k in patterns))

    def moved(self, sizes: Array, k: int = 0) -> Array:
        """x, moved by about `sizes`. A variable that a bound would stop goes the other way."""
        move = sizes * pattern(k, self.x.size)
        moved = self.inside(self.x + move)
        is_stopped = (moved == self.x) & (move != 0)
        return self.inside(self.x + np.where(is_stopped, -move, move)) if is_stopped.any() else moved

    def change(self, point: Array) -> Array:
        """F(point) − F(x). An overflow is no evidence, and counts as no change."""
        change = self.evaluate(point) - self.value
        return change if math.isfinite(change.sum()) else np.where(np.isfinite(change), change, 0.0)


def row_terms(evaluate: Function, domain: ConvexSet, x: Array, value: Array) -> Array:
    """For each row, about the size of its largest terms J_ij x_j, from one evaluation."""
    return Probes(evaluate, domain.nearest, x, value, EPSILON).terms()
