"""The exact projection onto one linear row within bounds, which is a continuous quadratic knapsack."""

import math
from bisect import bisect_left

import numpy as np

from mini_eg.checks import Array
from mini_eg.kernels.vectors import dot
from mini_eg.sets.box import Box
from mini_eg.sets.structure import Constraints

# A point meets the row if it misses by at most this share of the row's terms.
ROUNDING = 1e-12
MOST_PASSES = 4


class OneRowProjection:
    """Minimises ‖x − v‖ over a·x ≤ b or a·x = b, and lower ≤ x ≤ upper.

    The answer is clip(v − λa) for the row's multiplier λ. Since a·clip(v − λa) is piecewise linear and falls
    with λ, bisection over its sorted breakpoints finds the piece on which a linear equation gives λ.
    """

    def __init__(self, constraints: Constraints) -> None:
        self.is_equality = constraints.A_eq is not None
        A = constraints.A_eq if self.is_equality else constraints.A_ub
        b = constraints.b_eq if self.is_equality else constraints.b_ub
        row = A.toarray().ravel()
        # Scaling keeps the row's squares in range, and a power of two rounds nothing.
        _, exponent = math.frexp(np.abs(row).max())
        with np.errstate(over="ignore"):
            self.a, self.b = np.ldexp(row, -exponent), float(np.ldexp(b[0], -exponent))
        self.box = Box(constraints.lower, constraints.upper)
        # The corners of the box at which a·x is least and greatest.
        self.least = np.where(self.a > 0, constraints.lower, constraints.upper)
        self.greatest = np.where(self.a > 0, constraints.upper, constraints.lower)

    def has_a_point(self) -> bool:
        """Whether b lies in the range of a·x over the box. Rounding can hide a point on its edge."""
        in_row = self.a != 0
        a = self.a[in_row]
        is_above_least = dot(a, self.least[in_row]) <= self.b
        is_below_greatest = dot(a, self.greatest[in_row]) >= self.b
        return is_above_least and (is_below_greatest or not self.is_equality)

    def __call__(self, v: Array) -> Array:
        if not np.isfinite(v).all():
            return np.full(v.size, np.nan)
        x = self.box.nearest(v)
        excess = self._excess(x)
        if excess == 0 or (excess < 0 and not self.is_equality):
            return x
        with np.errstate(all="ignore"):
            # The breakpoints of a huge v round together. Its answer may then miss the row, and is projected.
            for _ in range(MOST_PASSES):
                x = self._onto_row(v, math.copysign(1.0, excess))
                v, excess = x, self._excess(x)
                if abs(excess) <= ROUNDING * dot(np.abs(self.a), np.abs(x)):
                    break
        return x

    def _excess(self, x: Array) -> float:
        return dot(self.a, x) - self.b

    def _onto_row(self, v: Array, sign: float) -> Array:
        """The projection onto a·x = b within the bounds, given the sign of its multiplier."""
        direction = sign * self.a
        first, last = (self.greatest, self.least) if sign > 0 else (self.least, self.greatest)
        # As t grows, entry i of clip(v − t · direction) leaves its first bound, and later reaches its last.
        leaves, reaches = (v - first) / direction, (v - last) / direction
        breakpoints = np.concatenate((leaves, reaches))
        breakpoints = np.sort(breakpoints[(breakpoints > 0) & (breakpoints < np.inf)])

        def is_past_the_row(t: float) -> bool:
            return sign * self._excess(self.box.step(v, t, direction)) <= 0

        piece = bisect_left(breakpoints, True, key=is_past_the_row)
        piece_start = breakpoints[piece - 1] if piece else 0.0
        in_row = self.a != 0
        at_first, at_last = in_row & (leaves > piece_start), in_row & (reaches <= piece_start)
        x = np.where(at_last, last, np.where(at_first, first, v))
        free_row = np.where(at_first | at_last, 0.0, self.a)
        if squared_length := dot(free_row, free_row):
            # The second step removes the rounding error of the first, which is of the size of v.
            for _ in range(2):
                x -= self._excess(x) / squared_length * free_row
        return self.box.nearest(x)
