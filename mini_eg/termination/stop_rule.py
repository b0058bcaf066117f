"""A benchmark's other stopping rules, under which `tol` bounds the step, the method's number or a metric."""

import math

import numpy as np

from mini_eg.checks import Array
from mini_eg.method import Method, Steps
from mini_eg.oracle import Oracle
from mini_eg.result import Status
from mini_eg.termination.checker import Checker
from mini_eg.termination.limits import Stopping
from mini_eg.termination.progress import NEVER

# The values of `stop`, beside the names of metrics.
ON_RESIDUAL, ON_STEP, ON_OWN = "residual", "step", "own"
RULES = (ON_RESIDUAL, ON_STEP, ON_OWN)
_QUANTITIES = {ON_STEP: "length of the last step", ON_OWN: "method's own number"}


def quantity_of(stop: str) -> str:
    """What `tol` bounds, in words that can follow "the"."""
    return _QUANTITIES.get(stop, stop)


class StopRule(Stopping):
    """Accepts the first iterate that meets the rule, as it is, whatever its residual."""

    def __init__(self, oracle: Oracle, x: Array, method: Method, stop: str) -> None:
        super().__init__(oracle, x, method, is_benchmark=True)
        self.stop = stop
        self.goal = self.floor = NEVER
        self._previous: Array | None = None
        self._has_a_value = False

    def watched(self, steps: Steps) -> Steps:
        nit = 0
        while True:
            try:
                point, yielded = next(steps)
            except StopIteration as end:
                return end.value
            with self.oracle.clock:
                self._check(nit, point, yielded)
            # A number that compares two iterates has no value at the start, where a method may yield inf.
            is_placeholder = nit == 0 and yielded == math.inf
            yield point, None if is_placeholder else yielded
            nit += 1

    def propose(self, x: Array, value: Array | None, multipliers: Array | None) -> bool:
        """A proposal rests on the residual, which does not decide here."""
        return False

    def conclude(self, status: Status) -> Status:
        if self.stop == ON_OWN and not self._has_a_value:
            self.oracle.notes.append("The method yielded no number, so stop: own could not be met.")
        return super().conclude(status)

    def _check(self, nit: int, point: Array, yielded: float | None) -> None:
        if (value := self._value(nit, point, yielded)) is None:
            return
        self._has_a_value = True
        if value <= self.oracle.tol and np.isfinite(point).all():
            uncounted = Checker(self.oracle, self.checker.inside, may_count=False)
            self._accept(point, self.oracle.residual(point, uncounted(point)), None)

    def _value(self, nit: int, point: Array, yielded: float | None) -> float | None:
        """The number that `tol` bounds, if this iterate has one."""
        if self.stop == ON_OWN:
            return yielded
        if self.stop == ON_STEP:
            # A copy, since a method may update its iterate in place.
            previous, self._previous = self._previous, point.copy()
            return None if previous is None else float(np.linalg.norm(point - previous))
        if self.oracle.mean is not None:
            self.oracle.mean.add_iterate(nit, point)
        return self.oracle.metrics[self.stop](point)
