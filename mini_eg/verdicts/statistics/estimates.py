"""Positive quantities with their sampling error, on a log scale."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from mini_eg.checks import Array
from mini_eg.verdicts.statistics.noise import BySeed, Noise, combined

CONFIDENCE = 0.9
MIN_PAIRS = 3


@dataclass(frozen=True)
class Estimate:
    """Where it rests on printed numbers, their `rounding` lets it be so many times lower, and higher."""

    value: float
    noise: tuple[Noise, ...] = ()
    rounding: tuple[float, float] = (1.0, 1.0)

    @classmethod
    def printed(cls, value: float, half_unit: float) -> "Estimate":
        """A number that stands for all that lie within `half_unit` of it. It must not be zero."""
        share = half_unit / abs(value)
        return cls(value, rounding=(1 / (1 - share), 1 + share))

    def __mul__(self, other: "Estimate") -> "Estimate":
        return _product([self, other], [1, 1])

    def __truediv__(self, other: "Estimate") -> "Estimate":
        return _product([self, other], [1, -1])

    @cached_property
    def _deviation_and_freedom(self) -> tuple[float, float]:
        return combined(self.noise)

    def interval(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """Student's, widened by all that the rounding allows."""
        deviation, freedom = self._deviation_and_freedom
        factor = math.exp(min(stdtrit(freedom, (1 + confidence) / 2) * deviation, 100))
        down, up = self.rounding
        return self.value / (factor * down), self.value * factor * up


# A ratio that the paper does not give.
NOT_GIVEN = Estimate(math.nan)


def _product(estimates: Sequence[Estimate], powers: Sequence[float]) -> Estimate:
    pairs = [*zip(estimates, powers, strict=True)]
    down = up = 1.0
    for estimate, power in pairs:
        lower, higher = estimate.rounding if power > 0 else estimate.rounding[::-1]
        down, up = down * lower ** abs(power), up * higher ** abs(power)
    return Estimate(
        math.prod(estimate.value**power for estimate, power in pairs),
        tuple(noise.times(power) for estimate, power in pairs for noise in estimate.noise),
        (down, up),
    )


def ratio_of_means(top: BySeed, bottom: BySeed) -> Estimate:
    """Runs with the same seed are paired, so what they have in common cancels."""
    shared = top.keys() & bottom.keys()
    paired = frozenset(shared if len(shared) >= MIN_PAIRS else ())
    top_total, bottom_total = math.fsum(top.values()), math.fsum(bottom.values())
    noise = []
    if paired:
        shares = {seed: top[seed] / top_total - bottom[seed] / bottom_total for seed in paired}
        noise.append(Noise.of_one(shares).times(math.sqrt(len(paired))))
    for side, sign in ((top, 1), (bottom, -1)):
        if len(side) > 1 and (unpaired := frozenset(side) - paired):
            weight = sign * math.sqrt(len(unpaired)) / len(side)
            noise.append(Noise.relative(side).times(weight).drawn_by(unpaired))
    return Estimate((top_total / len(top)) / (bottom_total / len(bottom)), tuple(noise))


def mean_interval(values: Array, confidence: float = CONFIDENCE) -> tuple[float, float]:
    """Student's, on the plain scale."""
    reach = stdtrit(values.size - 1, (1 + confidence) / 2) * values.std(ddof=1) / math.sqrt(values.size)
    return float(values.mean() - reach), float(values.mean() + reach)


def typical(values: BySeed) -> Estimate:
    """Their geometric mean, which one very long run cannot dominate."""
    noise = (Noise.logarithmic(values).times(1 / math.sqrt(len(values))),) if len(values) > 1 else ()
    return Estimate(math.exp(math.fsum(map(math.log, values.values())) / len(values)), noise)


def geometric_mean(estimates: Sequence[Estimate]) -> Estimate:
    return _product(estimates, [1 / len(estimates)] * len(estimates))


def trend(by_size: Mapping[float, Estimate]) -> Estimate:
    """The value at the largest size over that at the smallest, on the power law that fits them all best."""
    return _product([*by_size.values()], trend_weights([*by_size]))


def trend_weights(sizes: Sequence[float]) -> list[float]:
    """What the logarithm at each size counts for in a `trend`, by least squares."""
    logs = np.log(sizes)
    centred = logs - logs.mean()
    return (np.ptp(logs) * centred / (centred @ centred)).tolist()
