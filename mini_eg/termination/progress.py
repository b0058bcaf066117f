"""How the residual has fallen in a solve, and what that says of the error in x."""

import math
from typing import NamedTuple

from mini_eg.checks import Array
from mini_eg.termination.probes import length

# A goal that no residual meets.
NEVER = -1.0


class Milestone(NamedTuple):
    x: Array
    residual: float


class Progress:
    """Keeps the first iterate that has a residual, and then each that gains a digit on the one before."""

    def __init__(self) -> None:
        self.milestones: list[Milestone] = []
        self.next_residual = math.inf

    def record(self, x: Array, residual: float | None) -> bool:
        """Keep x if it is a milestone, and say whether it is."""
        if residual is None or not residual < self.next_residual:
            return False
        self.milestones.append(Milestone(x.copy(), residual))
        self.next_residual = residual / 10 if residual > 0 else NEVER
        return True

    def distance_to_go(self, x: Array, residual: float) -> float | None:
        """The secant step that would take the residual on to zero. None if no digit has been gained yet."""
        earlier = next((m for m in reversed(self.milestones) if m.residual > 10 * residual), None)
        return None if earlier is None else length(x - earlier.x) * residual / (earlier.residual - residual)
