"""Numba kernels that a run has compiled, compiled again in the processes from which runs are forked."""

import gc
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import xxhash
from numba.core.dispatcher import Dispatcher

from mini_eg.harness import user_code
from mini_eg.harness.execution.forks import has_numbas_threads
from mini_eg.harness.files import file_lock
from mini_eg.kernels.cache import globals_used, keep_on_disk
from mini_eg.kernels.timing import preparation


class Compiled(NamedTuple):
    """One signature of a kernel. `frozen` is a hash of the variables that numba has built into its code."""

    module: str
    name: str
    frozen: str
    signature: bytes


class Compiler:
    """Watches numba's compilations in this process and its forks, and lists them in `compiled`."""

    def __init__(self) -> None:
        self.compiled: list[Compiled] = []
        # A user's kernels that were compiled before the run, with the hash of what they froze.
        self._early: dict[Dispatcher, str] = {}
        self._holds_the_lock = False
        self._compile = Dispatcher.compile
        enable_caching = Dispatcher.enable_caching

        def cache_safely(kernel: Dispatcher) -> None:
            # Numba's own cache would serve the old value of a variable from another file or another run.
            function: Any = kernel.py_func
            if _is_users(function):
                keep_on_disk(kernel, function, _frozen)
            else:
                enable_caching(kernel)

        dispatcher: Any = Dispatcher
        dispatcher.compile = lambda kernel, signature: self._noted_compile(kernel, signature)
        dispatcher.enable_caching = cache_safely

    def _noted_compile(self, kernel: Dispatcher, signature: Any) -> Any:
        function, known = kernel.py_func, len(kernel.overloads)
        needs_lock = user_code.is_built_in(function.__module__ or "") and not self._holds_the_lock
        with preparation, cache_lock() if needs_lock else nullcontext():
            self._holds_the_lock |= needs_lock
            try:
                entry_point = self._compile(kernel, signature)
            finally:
                self._holds_the_lock &= not needs_lock
            # A kernel whose variables or types cannot be pickled is just compiled again in the next run.
            with suppress(Exception):
                is_new = len(kernel.overloads) > known and not function.__module__.startswith("numba.")
                # Compiling a parallel kernel starts numba's threads, which no process that forks may have.
                if is_new and not (has_numbas_threads() and _is_users(function)):
                    name = function.__module__, function.__qualname__
                    self.compiled.append(Compiled(*name, _frozen(function), pickle.dumps(signature)))
        return entry_point

    def compile_too(self, compiled: list[Compiled]) -> None:
        """Compile those of the kernels that this process has with the same frozen variables."""
        for each, kernel in _kernels_here(compiled):
            with suppress(Exception):
                if _frozen(kernel.py_func) == each.frozen:
                    kernel.compile(pickle.loads(each.signature))
                    if _is_users(kernel.py_func):
                        self._early[kernel] = each.frozen

    def has_stale_kernels(self) -> bool:
        """Whether a variable has changed since a kernel froze it. A run alone might freeze it later."""
        return any(_frozen(kernel.py_func) != frozen for kernel, frozen in self._early.items())


def cache_lock() -> AbstractContextManager[Any]:
    """A lock on numba's cache, whose index two processes can corrupt by caching one kernel at once."""
    user = os.getuid() if hasattr(os, "getuid") else ""
    return file_lock(Path(tempfile.gettempdir(), f"mini-eg-compiler-{user}.lock")) or nullcontext()


def _kernels_here(compiled: list[Compiled]) -> Iterator[tuple[Compiled, Any]]:
    all_kernels = cache(_all_kernels)
    for each in compiled:
        if (module := sys.modules.get(each.module)) is None:
            continue
        named = vars(module).get(each.name)
        # Searching copies every page of this process, and no kernel of ours needs it.
        others = [] if user_code.is_built_in(each.module) or isinstance(named, Dispatcher) else all_kernels()
        for kernel in (named, *others):
            function = kernel.py_func if isinstance(kernel, Dispatcher) else None
            if function and (function.__module__, function.__qualname__) == (each.module, each.name):
                yield each, kernel


def _all_kernels() -> list[Any]:
    """Every kernel in this process. Only the garbage collector knows those defined inside functions."""
    gc.unfreeze()
    kernels = [item for item in gc.get_objects() if issubclass(type(item), Dispatcher)]
    gc.freeze()
    return kernels


def _is_users(function: Any) -> bool:
    return user_code.is_users(function.__module__ or "", function.__code__.co_filename)


def _frozen(function: Any) -> str:
    """A hash of the globals and closures that a user's kernel reaches. Ours and a library's never change."""
    digest, waiting, seen = xxhash.xxh3_128(), [function], set()
    while waiting:
        if (current := waiting.pop()) in seen or not _is_users(current):
            continue
        seen.add(current)
        values = [cell.cell_contents for cell in current.__closure__ or ()]
        values += [value for _, value in sorted(globals_used(current), key=lambda pair: pair[0])]
        for value in values:
            if isinstance(inner := getattr(value, "py_func", value), FunctionType):
                digest.update(f"{inner.__qualname__} {inner.__code__.co_firstlineno}".encode())
                waiting.append(inner)
            elif not (isinstance(value, ModuleType) or callable(value)):
                digest.update(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
    return digest.hexdigest()
