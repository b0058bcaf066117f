"""Two extensions that the Mini-EG paper leaves open: probes and updates along a few coordinates."""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.kernels.vectors import dot, norm
from mini_eg.method import Method, Need, StepRule, Steps
from mini_eg.methods.extragradient import separate
from mini_eg.methods.mini import MAX_REFUSALS, revised_constant
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem


def _largest_part(value: Array, size: int) -> Array:
    """The `size` largest components, and zero elsewhere."""
    # Partitioning is slow among many equal entries, so zeros are left out of it.
    if size >= value.size or (nonzero := np.flatnonzero(value != 0)).size <= size:
        return value
    kept = nonzero[np.argpartition(np.abs(value[nonzero]), -size)[-size:]]
    part = np.zeros(value.size)
    part[kept] = value[kept]
    return part


class _BlockProbe:
    def __init__(self, oracle: Oracle, size: int, beta: float) -> None:
        self.oracle, self.size, self.beta = oracle, size, beta
        self.constant = 1.0

    def __call__(
        self, x: Array, Fx: Array
    ) -> Generator[tuple[Array, float], None, tuple[Array, Array, float]]:
        """Yields the accepted probe, and returns y, F(y) and ⟨F(y), x − y⟩."""
        direction = _largest_part(Fx, self.size)
        squared_length = dot(direction, direction)
        for _ in range(MAX_REFUSALS):
            tried = self.constant
            t = self.beta / tried
            y = self.oracle.move(x, t, direction)
            Fy = self.oracle(y)
            alignment, residual = dot(Fy, direction), norm(Fy)
            if not t * squared_length > 0:
                break
            slope = (squared_length - alignment) / (t * squared_length)
            self.constant = revised_constant(tried, slope, residual, math.sqrt(squared_length))
            if slope <= tried:
                break
        yield y, residual
        return y, Fy, t * alignment


@dataclass(frozen=True)
class BlockMiniEG(Method):
    """Mini-EG whose probe moves the `block_size` largest components d of F(x). It needs no constants.

    y = x − t d, with t backtracked until ⟨F(y), d⟩ ≥ (1 − β)‖d‖² for β = `beta`, and then EG's update. For a
    monotone F with root x*: ‖x⁺ − x*‖² ≤ ‖x − x*‖² − ((1 − β) t ‖d‖² / ‖F(y)‖)².
    """

    block_size: int = 64
    beta: float = 0.9

    def __post_init__(self) -> None:
        checks.count("block_size", self.block_size)
        checks.between("beta", self.beta)

    def needs(self) -> list[Need]:
        return [Need.EQUATION]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        probe = _BlockProbe(oracle, int(self.block_size), self.beta)
        Fx = oracle(x)
        yield x, norm(Fx)
        while True:
            y, Fy, gap = yield from probe(x, Fx)
            x = separate(oracle, x, y, Fy, gap, dot(Fy, Fy))
            Fx = oracle(x)


@dataclass(frozen=True)
class DoubleMiniEG(BlockMiniEG):
    """The block probe, and an update that is sparse too: only the `update_size` largest components s of F(y).

    x⁺ = P(x − a s) with a = ⟨F(y), x − y⟩ / ‖F(y)‖². Such a step can move away from the roots, and nothing is
    proved for it. So the update's size doubles whenever `patience` iterations fail to cut the residual by
    1%; at full size this is `BlockMiniEG`. The size reached is `info["update_size"]`.

    `block_size` and `beta` are as in `BlockMiniEG`.
    """

    update_size: int = 64
    patience: int = 200

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.count("update_size", self.update_size)
        checks.count("patience", self.patience)

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        probe = _BlockProbe(oracle, int(self.block_size), self.beta)
        size = oracle.info["update_size"] = min(int(self.update_size), x.size)
        Fx = oracle(x)
        record, best, waited = norm(Fx), (x, Fx), 0
        yield x, record
        while True:
            y, Fy, gap = yield from probe(x, Fx)
            x = separate(oracle, x, y, _largest_part(Fy, size), gap, dot(Fy, Fy))
            Fx = oracle(x)
            residual, waited = norm(Fx), waited + 1
            if residual <= 0.99 * record:
                record, best, waited = residual, (x, Fx), 0
            elif size < x.size and (waited >= self.patience or not residual < 1000 * record):
                size = oracle.info["update_size"] = min(2 * size, x.size)
                (x, Fx), waited = best, 0
