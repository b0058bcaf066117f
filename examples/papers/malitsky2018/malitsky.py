"""Sun's problem and two methods of Malitsky (2018). Each yields the number on which its author stops it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from mini_eg import Method, VariationalInequality
from mini_eg.checks import Array
from mini_eg.method import Steps
from mini_eg.oracle import Oracle
from mini_eg.sets import Simplex

# The seed of the author's notebook.
SEED = 123


def sun(n: int = 1000) -> VariationalInequality:
    def operator(x: Array) -> Array:
        padded = np.pad(x, 1)
        before, after = padded[:-2], padded[2:]
        quadratic = before**2 + x**2 + before * x + x * after
        return quadratic + 4 * x + before - 2 * after - 1

    problem = VariationalInequality(operator, Simplex(total=n), dimension=n)
    problem.start = np.random.RandomState(SEED).uniform(-10, 10, n)
    return problem


def _probe(oracle: Oracle, x: Array) -> tuple[Array, Array, float]:
    """F(x), a point beside x, and the inverse of F's slope between the two."""
    beside = x + 1e-10 * np.random.RandomState(SEED).random_sample(x.size)
    Fx = oracle(x)
    return Fx, beside, float(norm(beside - x) / norm(oracle(beside) - Fx))


@dataclass(frozen=True)
class Algorithm2(Method):
    """A reflected gradient step. Its line search varies the extrapolation, and so needs no projection."""

    alpha: float = 0.41
    shrink: float = 0.7

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        yield x, math.inf
        x_previous = y_previous = x
        Fy_previous, x, inverse_slope = _probe(oracle, x)
        t, tau = self.alpha * inverse_slope, 1.618
        oracle.info["prox"] = 0
        while True:
            tau = math.sqrt(1 + tau)
            while True:
                y = x + tau * (x - x_previous)
                Fy = oracle(y)
                if tau * t * norm(Fy - Fy_previous) <= self.alpha * norm(y - y_previous):
                    break
                tau *= self.shrink
            t *= tau
            x_previous, y_previous, Fy_previous = x, y, Fy
            x = oracle.step(x, t, Fy)
            oracle.info["prox"] += 1
            yield x, float(norm(x - y) + norm(y - x_previous))


@dataclass(frozen=True)
class Tseng(Method):
    """Forward-backward-forward, with a line search that starts from a longer step each time."""

    theta: float = 0.99
    shrink: float = 0.7
    growth: float = 1.5

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        yield x, math.inf
        *_, inverse_slope = _probe(oracle, x)
        t = self.theta * inverse_slope
        oracle.info["prox"] = 0
        while True:
            Fx = oracle(x)
            t *= self.growth
            while True:
                z = oracle.step(x, t, Fx)
                oracle.info["prox"] += 1
                change, distance = oracle(z) - Fx, float(norm(z - x))
                if t * norm(change) <= self.theta * distance:
                    break
                t *= self.shrink
            x = z - t * change
            yield x, distance
