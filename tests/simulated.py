"""Estimates with a chosen noise, for tests of the statistics."""

from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.statistics.noise import Noise

REPEATS = 1000


def seeded(values, first=0):
    return dict(enumerate(values, first))


def noisy(value, deviation, freedom=30, seed=0):
    return Estimate(value, (Noise(deviation, freedom, frozenset([seed])),))
