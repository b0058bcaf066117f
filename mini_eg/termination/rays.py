"""What F does along the ray on which x has come: whether it crosses zero at x, or only fades towards zero."""

import itertools
import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from mini_eg.checks import Array
from mini_eg.termination.probes import Probes, length
from mini_eg.termination.tuning import BISECTIONS, BRACKET, CHEAPER_DIGITS, FADED, FURTHER, JUST_BEYOND


class Ray:
    """The points x + (t − 1) · way. So t = 0 is where the way began, and t = 1 is x."""

    def __init__(self, probes: Probes, way: Array) -> None:
        self.probes, self.way, self._origin = probes, way, probes.x - way

    def value(self, t: float) -> Array:
        """F there. It is NaN where F is undefined, as it may be at points that the method never went to."""
        with suppress(ArithmeticError, ValueError):
            return self.probes.evaluate(self.probes.inside(self._origin + t * self.way))
        return np.full(self.way.size, np.nan)

    def push(self, t: float) -> float:
        """⟨F, way⟩. If F is monotone, it rises along the ray, and is zero at a root."""
        return float(self.value(t) @ self.way)

    def crosses_zero(self) -> bool:
        """Whether the push rises steadily through zero at x, as rounding errors would not."""
        before = [self.push(1 - gap) for gap in reversed(BRACKET)]
        after = [self.push(1 + gap) for gap in BRACKET]
        return all(first < second for first, second in itertools.pairwise([*before, 0.0, *after]))

    def has_faded(self, terms: Array) -> bool:
        """Whether F stays as it is at x for as far again beyond it, beside how it was at the origin."""
        x, value = self.probes.x, self.probes.value
        if not length(self.probes.inside(x + self.way) - x) > length(self.way) / 2:
            return False
        allowed = FADED * np.maximum(terms, np.abs(self._behind - value))
        return bool((np.abs(self._ahead - value) <= allowed).all())

    def has_the_shape_of_an_asymptote(self) -> bool:
        """Towards a root, each digit of F costs less way than the last. Here each costs as much."""
        top = abs(float(self._behind @ self.way))
        floor = max(
            *(abs(float(value @ self.way)) for value in (self.probes.value, self._ahead)),
            self.probes.precision * top,
        )
        if not floor < FADED * top < math.inf:
            return False
        early, middle, late = (self._where_push_falls_to(top * (floor / top) ** (k / 4)) for k in (1, 2, 3))
        return CHEAPER_DIGITS * (late - middle) > middle - early

    def wakes_just_beyond(self, terms: Array) -> bool:
        """Whether the push grows with the distance from x, as it does beside a root however small F is."""
        pushes = [abs(self.push(1 + gap)) for gap in JUST_BEYOND]
        # A way that is slightly off the direction in which F fades meets a slight slope.
        least = math.sqrt(self.probes.precision) * JUST_BEYOND[0] * float(terms @ np.abs(self.way))
        return pushes[0] > least and all(3 * near < far for near, far in itertools.pairwise(pushes))

    def turns_further_out(self) -> bool:
        """Whether the push changes its sign or grows again, before it has vanished."""
        last = self.push(1)
        for reach in FURTHER:
            push = self.push(1 + reach)
            if not push or math.isnan(push):
                return False
            if not 0 < push / (last or math.nan) < 1:
                return True
            last = push
        return False

    @cached_property
    def _behind(self) -> Array:
        return self.value(0)

    @cached_property
    def _ahead(self) -> Array:
        """A formula such as exp(x) / (1 + exp(x)) − 1 gives NaN where it has faded altogether."""
        return np.nan_to_num(self.value(2), posinf=np.inf, neginf=-np.inf)

    def _where_push_falls_to(self, level: float) -> float:
        """By bisection on log t, since x may lie many orders of magnitude further out."""
        low, high = math.log(1e-300), 0.0
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            low, high = (low, middle) if abs(self.push(math.exp(middle))) <= level else (middle, high)
        return math.exp(high)
