"""The random streams of a run. Each depends on the trial's seed and on its purpose, and on no name."""

import pickle
import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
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
    """Seed the global generators of NumPy and of `random`, from which scikit-learn draws too."""
    for_numpy, for_python = sequence(seed, stream).generate_state(2).tolist()
    if stream is Stream.INSTANCE:
        # A problem then draws what it would in a script that starts with np.random.seed(seed).
        for_numpy, for_python = seed % 2**32, seed
    np.random.seed(for_numpy)  # noqa: NPY002
    random.seed(for_python)


@contextmanager
def global_generators_kept() -> Iterator[None]:
    """Restore the global generators of NumPy and of `random` after the block."""
    for_numpy, for_python = np.random.get_state(), random.getstate()  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(for_numpy)  # noqa: NPY002
        random.setstate(for_python)


def _global_states() -> bytes:
    return pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002


class UnseededGenerators:
    """Gives a stream to the generators that a user's code draws from without naming a seed.

    They are the global ones of NumPy, `random`, numba and PyTorch, and each `default_rng()`. It stays in
    force, so it is only for a process that belongs to one user's study.
    """

    def __init__(self) -> None:
        self._made: list[np.random.Generator] = []
        self._sequence = sequence(0, Stream.IMPORT_OF_THE_PROBLEM)
        self._before_the_import = b""
        self._seed_for_torch: int | None = None
        self._numpys_default_rng = np.random.default_rng
        np.random.default_rng = self._default_rng

    def _default_rng(self, seed: Any = None) -> np.random.Generator:
        if seed is not None:
            return self._numpys_default_rng(seed)
        self._made.append(self._numpys_default_rng(self._sequence.spawn(1)[0]))
        return self._made[-1]

    def seed_the_import(self) -> None:
        self.seed(0, Stream.IMPORT_OF_THE_PROBLEM)
        self._before_the_import = _global_states()

    def seed_a_shared_instance(self) -> None:
        """Seed the generators, unless the problem's module has seeded or used them, as a script might."""
        if _global_states() == self._before_the_import:
            self.seed(0, Stream.INSTANCE)

    def seed(self, seed: int, stream: Stream) -> None:
        self._sequence = sequence(seed, stream)
        seed_global_generators(seed, stream)
        *_, for_numba, self._seed_for_torch = self._sequence.generate_state(4).tolist()
        seed_compiled_code(for_numba)
        self.seed_torch()
        for made, child in zip(self._made, self._sequence.spawn(len(self._made)), strict=True):
            made.bit_generator.state = np.random.PCG64(child).state

    def seed_torch(self) -> None:
        """Seed PyTorch once for each stream, as soon as it is imported, which may be in mid-run."""
        if self._seed_for_torch is not None and hasattr(torch := sys.modules.get("torch"), "manual_seed"):
            torch.manual_seed(self._seed_for_torch)  # type: ignore[union-attr]
            self._seed_for_torch = None


@kernel
def seed_compiled_code(seed: int) -> None:
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed ^ 1)
