"""Example 1 and Algorithm 3 of Luo, Shang and Tan (2020)."""

from dataclasses import dataclass

import numpy as np

from mini_eg import Method, VariationalInequality
from mini_eg.checks import Array
from mini_eg.method import Steps
from mini_eg.oracle import Oracle
from mini_eg.sets import Box


def rotation(m: int, scale: float, seed: int) -> VariationalInequality:
    """F(x) = Ax on [−5, 5]^m, where A is skew and antidiagonal. The start is `scale` times a uniform draw."""
    antidiagonal = np.repeat([-1.0, 1.0], [m // 2, m - m // 2])
    problem = VariationalInequality(
        lambda x: antidiagonal * np.flip(x), Box(-5, 5), dimension=m, lipschitz=1, solution=np.zeros(m)
    )
    problem.start = np.random.default_rng(seed).uniform(0, scale, m)
    return problem


@dataclass(frozen=True)
class Algorithm3(Method):
    """Tseng's step from one inertial point, averaged with another, and drawn towards the contraction x/2."""

    theta: float = 0.5
    epsilon: float = 0.8
    step: float = 0.7

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        previous, n = x, 0
        while True:
            yield x, None
            n += 1
            move = x - previous
            most_inertia = 1 / ((n + 1) ** 2 * np.linalg.norm(move)) if move.any() else 0.0
            y = x + min(self.theta, most_inertia) * move
            z = x + min(self.epsilon, most_inertia) * move
            Fz = oracle(z)
            w = oracle.step(z, self.step, Fz)
            corrected = w - self.step * (oracle(w) - Fz)
            viscosity = n / (n + 1) ** 1.1
            previous, x = x, viscosity * x / 2 + (1 - viscosity) * (y + corrected) / 2
