"""The starts that a config can name."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.harness import matlab

# Each is a formula in the indices i = 1, …, n.
_FIXED: dict[str, Callable[[Array, int], Array]] = {
    "zeros": lambda i, n: np.zeros(n),
    "ones": lambda i, n: np.ones(n),
    "thirds": lambda i, n: 3.0**-i,
    "halves": lambda i, n: 2.0**-i,
    "ramp_from_zero": lambda i, n: (i - 1) / n,
    "harmonic": lambda i, n: 1 / i,
    "ramp_up": lambda i, n: i / n,
    "ramp_down": lambda i, n: 1 - i / n,
}
_DRAWN: dict[str, Callable[[np.random.Generator, int], Array]] = {
    "uniform": lambda rng, n: rng.uniform(-2, 2, n),
    "normal": lambda rng, n: rng.standard_normal(n),
    "abs_normal": lambda rng, n: np.abs(rng.standard_normal(n)),
}
# The problem's attribute `start`.
OWN = "own"
# MATLAB's `rng(2)`, and then `abs(randn(n, 1))` once for each trial: the EG-Anderson(1) paper's starts.
MATLAB = "matlab_abs_normal"
NAMES = (*_FIXED, *_DRAWN, OWN, MATLAB)
_MATLAB_SEED, _STARTS_PER_SEED = 2, 10
# A label writes out a vector of up to so many entries.
_LONGEST_IN_A_LABEL = 6


def is_drawn(start: Any) -> bool:
    """Whether this start differs between trials. A problem's own differs only if its instance does."""
    return isinstance(start, str) and (start in (*_DRAWN, MATLAB) or _interval(start) is not None)


def _interval(name: str) -> tuple[float, float] | None:
    """The ends of a start such as "uniform 0 4"."""
    match name.split():
        case ["uniform", low, high]:
            with suppress(ValueError):
                return float(low), float(high)
    return None


def named(name: str, rng: np.random.Generator, n: int, trial: int) -> Array:
    if name in _FIXED:
        return _FIXED[name](np.arange(1.0, n + 1), n)
    if name in _DRAWN:
        return _DRAWN[name](rng, n)
    if interval := _interval(name):
        return rng.uniform(*interval, n)
    # Each further ten take the next seed, so that a late trial need not draw all the earlier ones.
    block, place = divmod(trial, _STARTS_PER_SEED)
    return np.abs(matlab.randn((_MATLAB_SEED + block) % 2**32, _STARTS_PER_SEED * n)[place * n :][:n])


def nudged(x: Array, rng: np.random.Generator) -> Array:
    """Moved in its last bits. Zeros stay, since they may lie on a bound, unless all entries are zero."""
    noise = 4 * np.finfo(float).eps * rng.uniform(-1, 1, x.shape)
    return x * (1 + noise) if x.any() else np.abs(noise)


def check(start: Any) -> None:
    """Refuse all but a name, a number, a list of numbers and None."""
    if isinstance(start, str) and start.startswith("uniform") and start != "uniform":
        low, high = _interval(start) or (0, 0)
        if not -np.inf < low < high < np.inf:
            raise InputError(f"Give a uniform start its two ends, as in “uniform 0 4”, and not {start!r}.")
    elif isinstance(start, str):
        checks.one_of("start", start, NAMES)
    elif start is not None and not _holds_only_numbers(start):
        raise InputError(f"A start must be a name, a number or a vector of numbers, not {start!r}.")


def _holds_only_numbers(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(map(_holds_only_numbers, value))
    return isinstance(value, int | float) and not isinstance(value, bool)


def in_a_label(start: Any, listed: list[Any]) -> Any:
    """The start itself, or for a long vector its place among those that are listed."""
    return f"vector{listed.index(start) + 1}" if np.size(start) > _LONGEST_IN_A_LABEL else start
