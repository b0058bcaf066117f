"""Projection and contraction methods: the first-order baselines of the EG-Anderson(1) paper's Table 7.

Both form y = P(x − tH(x)) and d = (x − y) − t(H(x) − H(y)). If H is monotone, the half-space
{v : ⟨d, v − y⟩ ≤ 0} holds every solution, and if tL < 1 it excludes x.
"""

import math
from dataclasses import dataclass

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.vectors import dot, norm, towards
from mini_eg.method import Steps
from mini_eg.methods.projected import FixedStep
from mini_eg.oracle import Oracle


def _half_space(oracle: Oracle, x: Array, Hx: Array, t: float) -> tuple[Array, float]:
    """The half-space's unit normal, and the signed distance from x to it."""
    y = oracle.step(x, t, Hx)
    gap = x - y
    normal = gap - t * (Hx - oracle(y))
    length = norm(normal)
    if length:
        normal /= length
    return normal, dot(normal, gap)


@dataclass(frozen=True)
class IPCA(FixedStep):
    """Inertial projection and contraction (Dong, Cho, Zhong and Rassias).

    From w = x + `inertia` · (x − x_previous), go `relaxation` times the way to w's half-space. The default
    inertia is inferred from the EG-Anderson(1) paper's counts, and is not covered by a guarantee.

    The step t is `step`, or else `step_fraction`/L.
    """

    inertia: float = 1 / 3
    relaxation: float = 1.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.inertia != 0:
            checks.between("inertia", self.inertia)
        checks.between("relaxation", self.relaxation, 0, 2)

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t, back = self.step_size(oracle), -float(self.inertia)
        previous, H_previous = x, oracle(x)
        Hx = H_previous
        while True:
            yield x, oracle.residual(x, Hx)
            w = towards(x, back, previous)
            Hw = towards(Hx, back, H_previous) if oracle.problem.is_affine else oracle(w)
            normal, distance = _half_space(oracle, w, Hw, t)
            previous, H_previous = x, Hx
            x = oracle.move(w, self.relaxation * distance, normal)
            Hx = oracle(x)


@dataclass(frozen=True)
class IPAL(FixedStep):
    """IPA_L (Ye), as reconstructed here: project x onto the farthest of the last `memory` half-spaces.

    If H is not monotone, an early half-space can exclude the solution, and the run then fails.

    The step t is `step`, or else `step_fraction`/L.
    """

    memory: int = 10_000

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.count("memory", self.memory)

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        t = self.step_size(oracle)
        normals = np.empty((0, x.size))
        offsets, bounds = np.empty(0), np.empty(0)
        k = 0
        while True:
            Hx = oracle(x)
            yield x, oracle.residual(x, Hx)
            slot = k % int(self.memory)
            if slot == offsets.size:
                capacity = min(2 * slot + 16, int(self.memory))
                normals.resize((capacity, x.size), refcheck=False)
                offsets, bounds = np.resize(offsets, capacity), np.resize(bounds, capacity)
            normals[slot], bounds[slot] = _half_space(oracle, x, Hx, t)
            offsets[slot] = dot(normals[slot], x) - bounds[slot]
            k += 1
            farthest, distance = farthest_half_space(normals, offsets, bounds[:k], slot, x)
            x = oracle.move(x, distance, normals[farthest])


@kernel
def farthest_half_space(
    normals: Array, offsets: Array, bounds: Array, newest: int, x: Array
) -> tuple[int, float]:
    """A distance grows by no more than x moves, so `bounds` rules out most half-spaces unread."""
    farthest, distance = newest, bounds[newest]
    for j in range(bounds.size):
        if bounds[j] > distance:
            bounds[j] = dot(normals[j], x) - offsets[j]
            if bounds[j] > distance:
                farthest, distance = j, bounds[j]
    if not math.isnan(distance):
        distance = max(distance, 0.0)
    bounds += distance
    return farthest, distance
