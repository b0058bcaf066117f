"""The starts that a config can name."""

from collections.abc import Callable

import numpy as np

from mini_eg.checks import Array
from mini_eg.harness import matlab

DRAWN: dict[str, Callable[[np.random.Generator, int], Array]] = {
    "zeros": lambda rng, n: np.zeros(n),
    "ones": lambda rng, n: np.ones(n),
    "uniform": lambda rng, n: rng.uniform(-2, 2, n),
    "normal": lambda rng, n: rng.standard_normal(n),
    "abs_normal": lambda rng, n: np.abs(rng.standard_normal(n)),
}
# The problem's attribute `start`.
OWN = "own"
# MATLAB's `rng(2)`, and then `abs(randn(n, 1))` once for each trial: the EG-Anderson(1) paper's starts.
MATLAB = "matlab_abs_normal"
NAMES = (*DRAWN, OWN, MATLAB)
_MATLAB_SEED, _STARTS_PER_SEED = 2, 10


def drawn(name: str, rng: np.random.Generator, n: int, trial: int) -> Array:
    if name != MATLAB:
        return DRAWN[name](rng, n)
    # Each further ten take the next seed, so that a late trial need not draw all the earlier ones.
    block, place = divmod(trial, _STARTS_PER_SEED)
    return np.abs(matlab.randn((_MATLAB_SEED + block) % 2**32, _STARTS_PER_SEED * n)[place * n :][:n])


def nudged(x: Array, rng: np.random.Generator) -> Array:
    """Moved in its last bits. Zeros stay, since they may lie on a bound, unless all entries are zero."""
    noise = 4 * np.finfo(float).eps * rng.uniform(-1, 1, x.shape)
    return x * (1 + noise) if x.any() else np.abs(noise)
