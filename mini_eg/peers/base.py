"""What the peers share: optional libraries, and a fair tolerance."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, ClassVar

from mini_eg.checks import Array
from mini_eg.errors import IncompatibleMethod
from mini_eg.method import Method, StepRule, Steps
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem


class MissingPeer(IncompatibleMethod, ImportError):
    """The library that a peer wraps is not installed."""


def optional_library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        package = name.partition(".")[0]
        raise MissingPeer(f"{package} is not installed. Add it with: pip install '.[peers]'") from None


class ArrayPeer(Method):
    """A solver that reads the problem's arrays. It does not call the operator, and so has no NF.

    Its tolerance means something else, so the loosest one that meets ours is found off the clock, and only
    that run is timed.
    """

    uses_operator: ClassVar[bool] = False
    yields_start: ClassVar[bool] = False
    uses_other_threads: ClassVar[bool] = True
    tolerances: ClassVar[tuple[float, ...]] = tuple(10.0**-exponent for exponent in range(2, 16))

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def prepare(self, oracle: Oracle, x: Array) -> Callable[[float], Array]:
        """Refuse the problem, or return the function that goes from its arrays and a tolerance to x."""
        raise NotImplementedError

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        with oracle.clock:
            run, residuals = self.prepare(oracle, x), {}
            for tol in self.tolerances:
                answer = oracle.project(run(tol))
                residual = oracle.residual(answer, oracle.problem.operator()(answer))
                residuals[tol] = residual if residual >= 0 else float("inf")
                if residual <= oracle.tol:
                    break
        tol = min(residuals, key=residuals.__getitem__)
        answer = run(tol)
        with oracle.clock:
            answer = oracle.project(answer)
        yield answer, residuals[tol]
        return f"{type(self).__name__} stops above the tolerance"
