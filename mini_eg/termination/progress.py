"""How the residual has fallen in a solve, and what that says of the error in x."""

import math
from typing import NamedTuple

from mini_eg.checks import Array
from mini_eg.termination.probes import length
from mini_eg.termination.tuning import LONGER_WAY

# A goal that no residual meets.
NEVER = -1.0


class Milestone(NamedTuple):
    x: Array
    residual: float


class Progress:
    """Keeps the first iterate that has a residual, and then each that gains a digit on the one before."""

    def __init__(self, start: Array) -> None:
        self.start = start
        self.milestones: list[Milestone] = []
        self.next_residual = math.inf

    def record(self, x: Array, residual: float | None) -> bool:
        """Keep x if it is a milestone, and say whether it is."""
        if residual is None or not residual < self.next_residual:
            return False
        self.milestones.append(Milestone(x.copy(), residual))
        self.next_residual = residual / 10 if residual > 0 else NEVER
        return True

    def error(self, x: Array, residual: float) -> float:
        """An estimate of x's relative error: the secant step that would take the residual on to zero.

        Where x has an offset, as a date or a map coordinate has, its size says nothing of the accuracy that
        is wanted. So the error must also be small beside the way that x has come from the start.
        """
        earlier = next((m for m in reversed(self.milestones) if m.residual >= 10 * residual), None)
        size = min(length(x) or math.inf, LONGER_WAY * length(x - self.start))
        if earlier is None or size == 0:
            return math.inf
        return length(x - earlier.x) * residual / (earlier.residual - residual) / size
