"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from mini_eg.kernels.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
JIT_OPTIONS = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile on first use, and cache on disk if any cache folder is writable."""
    compiled = numba.njit(function, nogil=True, **JIT_OPTIONS)
    keep_on_disk(compiled, cast(Any, function))
    return cast(Function, compiled)
