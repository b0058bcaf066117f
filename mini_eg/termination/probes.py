"""What a few evaluations near a point tell about an operator. No Jacobian is needed, and none is trusted."""

import math
from collections.abc import Callable, Iterable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mini_eg.checks import Array
from mini_eg.sets import ConvexSet
from mini_eg.termination.tuning import PROBE, PROBES

Function = Callable[[Array], Array]
Mask = NDArray[np.bool_]

EPSILON = 2.0**-52


@cache
def _patterns() -> Array:
    rng, shape = np.random.default_rng(0), (PROBES, 4093)
    return rng.uniform(0.5, 1.5, shape) * rng.choice((-1.0, 1.0), shape)


def pattern(k: int, n: int) -> Array:
    """A fixed vector with random signs and magnitudes near 1. Read-only."""
    row = _patterns()[k % PROBES]
    return row[:n] if n <= row.size else np.resize(row, n)


def length(v: Array) -> float:
    """The Euclidean norm, without the underflow of tiny squares."""
    if 1e-250 < (squares := float(v.dot(v))) < math.inf:
        return math.sqrt(squares)
    largest = float(np.abs(v).max())
    return largest * math.sqrt((v / largest).dot(v / largest)) if 0 < largest < math.inf else largest


class Probes(NamedTuple):
    """Evaluates F near x, where it has `value`. `inside` takes a point to where F may be called."""

    evaluate: Function
    inside: Function
    x: Array
    value: Array
    precision: float = EPSILON

    @property
    def share(self) -> float:
        return max(PROBE, math.sqrt(self.precision))

    def terms(self, patterns: Iterable[int] = (0,)) -> Array:
        """For each row, about the size of its largest terms J_ij x_j."""
        return self.response(self.share * self.x, patterns) / self.share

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
    return Probes(evaluate, domain.nearest, x, value).terms()
