"""Sampling errors, and how they add up. Runs with one seed share their draws, whatever their case."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

BySeed = Mapping[int, float]


@dataclass(frozen=True)
class Noise:
    """The error that the draws of some `seeds` give to the logarithm of an estimate.

    `residuals` has each measured seed's signed part in it, and their squares add up to the variance. It is
    empty if the spread was borrowed from other runs. With `is_of_instance`, the error is that of the one
    instance which all trials share, and so is independent of the trials' own draws.
    """

    deviation: float
    freedom: int
    seeds: frozenset[int]
    residuals: BySeed = field(default_factory=dict)
    is_of_instance: bool = False

    @classmethod
    def of_one(cls, values: BySeed) -> "Noise":
        """The error of one more value like these."""
        seeds = sorted(values)
        found = np.array([values[seed] for seed in seeds], float)
        residuals = (found - found.mean()) / math.sqrt(found.size - 1)
        by_seed = dict(zip(seeds, residuals.tolist(), strict=True))
        return cls(math.hypot(*by_seed.values()), found.size - 1, frozenset(seeds), by_seed)

    @classmethod
    def relative(cls, values: BySeed) -> "Noise":
        """The error of one value over their mean. That of a mean of n is √n times smaller."""
        return cls.of_one(values).times(len(values) / (math.fsum(values.values()) or 1))

    @classmethod
    def logarithmic(cls, values: BySeed) -> "Noise":
        """The error of one value's logarithm. Counts are too skewed for their plain deviation to serve."""
        return cls.of_one({seed: math.log(value) for seed, value in values.items()})

    def times(self, weight: float) -> "Noise":
        residuals = {seed: weight * residual for seed, residual in self.residuals.items()}
        return replace(self, deviation=abs(weight) * self.deviation, residuals=residuals)

    def drawn_by(self, seeds: Iterable[int]) -> "Noise":
        return replace(self, seeds=frozenset(seeds))

    def of_instance(self) -> "Noise":
        return replace(self, is_of_instance=True)

    def borrowed(self) -> "Noise":
        """For other runs than it was measured on, of which it gives the spread but not the correlations."""
        return replace(self, residuals={})

    def shares_draws(self, other: "Noise") -> bool:
        if self.is_of_instance or other.is_of_instance:
            return self.is_of_instance == other.is_of_instance
        return not self.seeds.isdisjoint(other.seeds)


def combined(noises: Iterable[Noise]) -> tuple[float, float]:
    """The standard deviation of their sum, and its degrees of freedom by Welch's formula.

    Errors that were measured on the same seeds are added seed by seed, which keeps their correlation.
    Any others that share draws are taken to move as one, which can only overstate the deviation.
    """
    alike: dict[object, list[Noise]] = {}
    for noise in noises:
        alike.setdefault((noise.seeds, *noise.residuals, noise.freedom, noise.is_of_instance), []).append(
            noise
        )
    sums = [_sum(group) for group in alike.values()]
    deviations = np.array([noise.deviation for noise in sums])
    if not deviations.any():
        return 0.0, math.inf
    is_linked = np.array([[first.shares_draws(second) for second in sums] for first in sums])
    variances = deviations * (is_linked @ deviations)
    # The deviations of linked errors were estimated from the same draws, and so also err as one.
    doubts = variances / variances.sum() / np.sqrt([noise.freedom for noise in sums])
    return math.sqrt(variances.sum()), 1 / float(doubts @ is_linked @ doubts)


def _sum(alike: Sequence[Noise]) -> Noise:
    first = alike[0]
    if not first.residuals:
        return replace(first, deviation=math.fsum(noise.deviation for noise in alike))
    residuals = {seed: math.fsum(noise.residuals[seed] for noise in alike) for seed in first.residuals}
    return replace(first, deviation=math.hypot(*residuals.values()), residuals=residuals)
