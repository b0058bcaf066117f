"""The random streams of a run. Each depends on the trial's seed and on its purpose, and on no name."""

import random
import sys
from enum import IntEnum
from typing import Any

import numpy as np

from mini_eg.kernels.compiled import kernel

# It keeps our streams apart from `default_rng(seed)`, and from whatever a problem spawns from that.
_OUR_KEY = 2**32 - 1


class Stream(IntEnum):
    IMPORT_OF_THE_PROBLEM = 0
    INSTANCE = 1
    IMPORT_OF_THE_METHOD = 2
    CONSTANTS = 3
    START = 4
    ORACLE = 5
    METHOD = 6


def sequence(seed: int, stream: Stream) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=(_OUR_KEY, stream))


def generator(seed: int, stream: Stream) -> np.random.Generator:
    return np.random.default_rng(sequence(seed, stream))


def seed_global_generators(seed: int, stream: Stream) -> None:
    """Those of NumPy and of `random`, from which scikit-learn's solvers draw too."""
    for_numpy, for_python = sequence(seed, stream).generate_state(2).tolist()
    if stream is Stream.INSTANCE:
        # A problem then draws what it would in a script that starts with np.random.seed(seed).
        for_numpy, for_python = seed % 2**32, seed
    np.random.seed(for_numpy)  # noqa: NPY002
    random.seed(for_python)


class UnseededGenerators:
    """Gives a stream to the generators that a user's code draws from without naming a seed.

    They are the global ones of NumPy, `random`, numba and PyTorch, and each `default_rng()`. It stays in
    force, so it is only for a process that belongs to one user's study.
    """

    def __init__(self) -> None:
        self._made: list[np.random.Generator] = []
        self._sequence = sequence(0, Stream.IMPORT_OF_THE_PROBLEM)
        self._numpys_default_rng = np.random.default_rng
        np.random.default_rng = self._default_rng

    def _default_rng(self, seed: Any = None) -> np.random.Generator:
        if seed is not None:
            return self._numpys_default_rng(seed)
        self._made.append(self._numpys_default_rng(self._sequence.spawn(1)[0]))
        return self._made[-1]

    def seed(self, seed: int, stream: Stream) -> None:
        self._sequence = sequence(seed, stream)
        seed_global_generators(seed, stream)
        *_, for_numba, for_torch = self._sequence.generate_state(4).tolist()
        seed_compiled_code(for_numba)
        if torch := sys.modules.get("torch"):
            torch.manual_seed(for_torch)
        for made, child in zip(self._made, self._sequence.spawn(len(self._made)), strict=True):
            made.bit_generator.state = np.random.PCG64(child).state


@kernel
def seed_compiled_code(seed: int) -> None:
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed ^ 1)
