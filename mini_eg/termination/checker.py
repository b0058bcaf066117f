"""The driver's own access to the operator, for its checks."""

from functools import cached_property

import numpy as np

from mini_eg.checks import Array
from mini_eg.operators import Operator, UserFunction
from mini_eg.oracle import Oracle
from mini_eg.termination.probes import Function, Probes
from mini_eg.termination.tuning import PROBES, REPEATABLE, REPEATS, ROUNDINGS


class Checker:
    """`checker(x)` is F(x). `is_random` is set once the operator has been seen to be so."""

    def __init__(self, oracle: Oracle, inside: Function, may_count: bool = True) -> None:
        self.oracle, self.inside, self.is_random = oracle, inside, False
        self._is_callers = isinstance(oracle.operator, UserFunction)
        # Calls of a caller's function are counted, but not of the whole of a sum that methods may sample.
        self.is_counted = may_count and self._is_callers and oracle.problem.terms is None

    def __call__(self, x: Array) -> Array:
        return self.oracle(x) if self.is_counted else self._operator(x)

    @property
    def precision(self) -> float:
        return max(self.oracle.operator.precision, self._operator.precision if self._is_callers else 0.0)

    def differs(self, x: Array, value: Array, insists: bool = False) -> bool:
        """Whether the operator, which had this value at x, turns out to be random."""
        for _ in range(self._is_callers * (REPEATS if insists or not value.any() else 1)):
            probes = Probes(self, self.inside, x, value, self.precision)
            if (change := np.abs(probes.change(x))).any():
                terms = probes.terms(range(PROBES)) + np.abs(value)
                self.is_random |= bool((change > max(REPEATABLE, ROUNDINGS * self.precision) * terms).any())
                break
        return self.is_random

    @cached_property
    def _operator(self) -> Operator:
        """Not the method's, whose caches follow its own steps."""
        return self.oracle.problem.operator()
