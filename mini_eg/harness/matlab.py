"""MATLAB's normal random numbers: a ziggurat of 256 layers on the words of the Mersenne Twister."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from mini_eg.checks import Array

# Where the tail begins, and the area of each layer.
_TAIL, _AREA = 3.6541528853610088, 0.00492867323399
_LAYERS = 256
# What `rng(0)` seeds the generator with.
_DEFAULT_SEED = 5489


@lru_cache(maxsize=4)
def randn(seed: int, count: int) -> Array:
    """What `rng(seed); randn(count, 1)` gives. The array is shared, and so read-only."""
    values = np.fromiter(_normals(_words(seed or _DEFAULT_SEED)), float, count)
    values.flags.writeable = False
    return values


def _words(seed: int) -> Iterator[int]:
    twister = np.random.RandomState(seed)
    while True:
        yield from twister.randint(2**32, size=1024, dtype=np.uint32).tolist()


def _density(x: float) -> float:
    return math.exp(-x * x / 2)


def _edges() -> list[float]:
    edges = [_AREA / _density(_TAIL), _TAIL]
    while len(edges) < _LAYERS:
        edges.append(math.sqrt(-2 * math.log(_AREA / edges[-1] + _density(edges[-1]))))
    return [0.0, *reversed(edges)]


def _normals(words: Iterator[int]) -> Iterator[float]:
    def uniform() -> float:
        return ((next(words) >> 5) * 2**26 + (next(words) >> 6)) / 2**53

    edges = _edges()
    while True:
        a, b = next(words), next(words)
        layer = (b >> 24) + 1
        inner, outer = edges[layer - 1], edges[layer]
        z = outer * (((a >> 3) * 2**24 + b % 2**24) / 2**52 - 1)
        if abs(z) <= inner:
            yield z
        elif layer == _LAYERS:
            excess = -math.log(uniform()) / _TAIL
            while -2 * math.log(uniform()) <= excess**2:
                excess = -math.log(uniform()) / _TAIL
            yield math.copysign(_TAIL + excess, z)
        elif _density(outer) + uniform() * (_density(inner) - _density(outer)) < _density(z):
            yield z
