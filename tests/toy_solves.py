"""A slow problem, a plain method and a way to use CPU time, for the tests of budgets and clocks."""

import time
from dataclasses import dataclass

import numpy as np

from mini_eg import Method

ILL_CONDITIONED = np.diag(np.geomspace(1e-3, 1, 30)) + np.eye(30, k=1) - np.eye(30, k=-1)


@dataclass(frozen=True)
class Halving(Method):
    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - value / 2


def burn(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass
