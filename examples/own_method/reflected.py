from dataclasses import dataclass

from mini_eg import Method, Oracle
from mini_eg.checks import Array
from mini_eg.method import Need, Steps


@dataclass(frozen=True)
class Reflected(Method):
    """Forward-reflected-backward: x⁺ = P(x − t(2F(x) − F(x_previous))), with t = fraction/L."""

    fraction: float = 0.49

    def needs(self) -> list[Need]:
        return [Need.LIPSCHITZ]

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t = self.fraction / oracle.problem.lipschitz
        previous = value = oracle(x)
        while True:
            yield x, oracle.residual(x, value)
            x = oracle.step(x, t, 2 * value - previous)
            previous, value = value, oracle(x)
