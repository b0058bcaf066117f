"""Numba's own disk cache, with a subclass for the ordinary cases that `cache=True` gets wrong.

- Numba watches only a kernel's own file. After an edit or an upgrade of a kernel or a constant in another
  file, it loads machine code that still holds the old one.
- It raises on a truncated cache file, or on a full disk, and so ends the solve.
- It raises at import if no cache folder is writable, as in a read-only container.
"""

import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

_PACKAGE = __name__.partition(".")[0]
_CONSTANTS = (bool, int, float, str)


def keep_on_disk(
    compiled: Any, function: FunctionType, variables: Callable[[Any], str] = lambda _: ""
) -> None:
    """Give a compiled function a disk cache, if a folder is writable and numba is built as we expect.

    `variables` gives a hash of any other values that numba builds into the function's machine code.
    """
    # The file is read at import, so that a later edit cannot label the old code as new.
    _checksum(function.__code__.co_filename)
    if (cache_class := _cache_class()) is None or not hasattr(compiled, "_cache"):
        _warn_of_no_cache()
        return
    with suppress(RuntimeError, OSError):
        compiled._cache = cache_class(function, variables)


@cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "This numba's disk cache is not one that mini_eg knows, so kernels compile anew in each process. "
        "Results are the same. Upgrade mini_eg to get the cache back.",
        stacklevel=1,
    )


@cache
def _cache_class() -> Any:
    """The subclass of numba's cache, or None if numba has renamed the methods that it overrides."""
    try:
        from numba.core.caching import FunctionCache
    except ImportError:
        return None
    if not all(hasattr(FunctionCache, n) for n in ("_index_key", "load_overload", "save_overload", "flush")):
        return None

    class KernelCache(FunctionCache):
        """Its key covers all that a kernel calls, and a file that cannot be read or written is a miss."""

        def __init__(self, function: FunctionType, variables: Callable[[Any], str]) -> None:
            super().__init__(function)
            self.function, self.variables = function, variables

        def _index_key(self, sig: Any, codegen: Any) -> Any:
            return (
                super()._index_key(sig, codegen),
                _fingerprint(self.function),
                self.variables(self.function),
            )

        def load_overload(self, sig: Any, target_context: Any) -> Any:
            # Unpickling a damaged file can raise anything.
            with suppress(Exception):
                return super().load_overload(sig, target_context)
            with suppress(OSError):
                self.flush()
            return None

        def save_overload(self, sig: Any, data: Any) -> None:
            with suppress(Exception):
                super().save_overload(sig, data)

    return KernelCache


@cache
def _checksum(path: str) -> int:
    with suppress(OSError):
        return zlib.crc32(Path(path).read_bytes())
    return 0


@cache
def _fingerprint(function: Any) -> int:
    """A checksum of the compiler's options, and of every file and constant that the function reaches."""
    parts = {str(_checksum(str(Path(__file__).with_name("compiled.py"))))}
    seen, waiting = set(), [function]
    while waiting:
        if (current := waiting.pop()) in seen:
            continue
        seen.add(current)
        parts.add(str(_checksum(current.__code__.co_filename)))
        for name, value in globals_used(current):
            value = getattr(value, "py_func", value)
            if isinstance(value, FunctionType) and not value.__module__.startswith(("numba", "numpy")):
                waiting.append(value)
                # An overload's real bodies are other functions of its file.
                if value.__module__.startswith(_PACKAGE) and value is current.__globals__.get(name):
                    waiting += [f for f in value.__globals__.values() if _is_sibling(f, value)]
            elif isinstance(value, _CONSTANTS):
                parts.add(f"{name}={value!r}")
    return zlib.crc32(" ".join(sorted(parts)).encode())


def _is_sibling(candidate: Any, function: FunctionType) -> bool:
    return isinstance(candidate, FunctionType) and candidate.__module__ == function.__module__


def globals_used(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """The function's global names with their values, and the same names in the modules among those."""
    names = set(names_in(function.__code__))
    for name in names & function.__globals__.keys():
        yield name, (value := function.__globals__[name])
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in ("numpy", "math"):
            yield from ((inner, vars(value)[inner]) for inner in names & vars(value).keys())


def names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)
