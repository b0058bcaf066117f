"""Loading and compiling stay off a run's clock, and what one run had to load is there for the next.

A run reports its `Lessons`, and the processes from which runs are forked learn them. They import libraries
and compile kernels, but they call none of a user's functions.
"""

import builtins
import gc
import importlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import xxhash
from numba.core.dispatcher import Dispatcher

from mini_eg.harness import inputs, user_code
from mini_eg.harness.files import file_lock
from mini_eg.kernels.cache import globals_used
from mini_eg.kernels.timing import preparation

# This package and the libraries that it solves with. Importing them early changes no run.
_PRELOADED = {"mini_eg", "numpy", "scipy", "numba", "llvmlite", "sklearn", "piqp", "qdldl", "quantecon"}


def is_ours_or_beneath(module: str) -> bool:
    return module.partition(".")[0] in _PRELOADED


class Kernel(NamedTuple):
    """`frozen` is a hash of the variables whose values numba has built into the machine code."""

    module: str
    name: str
    frozen: str
    signature: bytes


@dataclass
class Lessons:
    modules: list[str] = field(default_factory=list)
    kernels: list[Kernel] = field(default_factory=list)
    hashes: dict[Any, str] = field(default_factory=dict)

    def __add__(self, other: "Lessons") -> "Lessons":
        return Lessons(self.modules + other.modules, self.kernels + other.kernels, self.hashes | other.hashes)


class Loader:
    """One for a worker and its forks. `on_import` hears of each module's name, and of who imports it."""

    def __init__(self) -> None:
        self.on_import: Callable[[str, str], None] = lambda name, importer: None
        self._lessons = Lessons()
        self._known_hashes = 0
        # A user's kernels that were compiled before the run, with the values that they froze.
        self._compiled_early: dict[Dispatcher, str] = {}
        self._is_compiling_ours = self._is_importing_for_us = self._listens_to_jax = False
        self._compile = Dispatcher.compile
        Dispatcher.compile = lambda kernel, signature: self._compiled(kernel, signature)  # type: ignore[method-assign, assignment]

    def watch_imports(self) -> None:
        """From now on. It is only for a process that belongs to one user's study."""
        by_statement, by_name, enable_caching = (
            builtins.__import__,
            importlib.import_module,
            Dispatcher.enable_caching,
        )

        def import_statement(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            # A statement inside an operator runs at every call, and must stay cheap.
            is_loaded = name in sys.modules and all(
                each in vars(sys.modules[name] or self) for each in fromlist or ()
            )
            importer = (globals or sys._getframe(1).f_globals).get("__name__") or ""
            return self._imported(
                lambda: by_statement(name, globals, locals, fromlist, level),
                "" if level else name,
                importer,
                is_loaded,
            )

        def import_module(name: str, package: str | None = None) -> ModuleType:
            importer = sys._getframe(1).f_globals.get("__name__") or ""
            return self._imported(lambda: by_name(name, package), name.partition(".")[0], importer, False)

        def unless_a_users(kernel: Dispatcher) -> None:
            # Numba's disk cache would serve the old value of a constant from another file, or from another run.
            if not _is_users(kernel.py_func):
                enable_caching(kernel)

        builtins.__import__, importlib.import_module = import_statement, import_module  # type: ignore[assignment]
        Dispatcher.enable_caching = unless_a_users  # type: ignore[method-assign, assignment]

    def _imported(
        self, load: Callable[[], ModuleType], name: str, importer: str, is_loaded: bool
    ) -> ModuleType:
        was_for_us, known = self._is_importing_for_us, len(sys.modules)
        self._is_importing_for_us = was_for_us or is_ours_or_beneath(importer)
        try:
            with nullcontext() if is_loaded else preparation:
                return load()
        finally:
            if name and not self._is_importing_for_us:
                self.on_import(name, importer)
            self._is_importing_for_us = was_for_us
            if len(sys.modules) > known:
                self._note_new_modules(known)

    def _note_new_modules(self, known: int) -> None:
        with preparation:
            self._lessons.modules += filter(is_ours_or_beneath, [*sys.modules][known:])
            self._listen_to_jax()

    def _listen_to_jax(self) -> None:
        """It announces the start of tracing, lowering and compiling by a scalar, and the end by a duration."""
        monitoring = sys.modules.get("jax.monitoring")
        if self._listens_to_jax or not hasattr(monitoring, "register_scalar_listener"):
            return

        def on(change: Callable[[], None]) -> Callable[..., None]:
            return lambda event, *_, **__: change() if event.startswith("/jax/core/compile/") else None

        self._listens_to_jax = True
        monitoring.register_scalar_listener(on(preparation.__enter__))  # type: ignore[union-attr]
        monitoring.register_event_duration_secs_listener(on(preparation.__exit__))  # type: ignore[union-attr]

    def start_backends(self) -> None:
        """JAX would do it on the clock, at its first operation."""
        if jax := sys.modules.get("jax"):
            jax.devices()

    def _compiled(self, kernel: Dispatcher, signature: Any) -> Any:
        function = kernel.py_func
        with preparation, self._one_at_a_time(function):
            was_ours, self._is_compiling_ours = (
                self._is_compiling_ours,
                user_code.is_built_in(function.__module__),
            )
            before = len(kernel.overloads)
            try:
                compiled = self._compile(kernel, signature)
            finally:
                self._is_compiling_ours = was_ours
            if len(kernel.overloads) > before and not function.__module__.startswith("numba."):
                with suppress(
                    Exception
                ):  # A variable or a type that cannot be pickled is only a lesson less.
                    lesson = Kernel(
                        function.__module__, function.__qualname__, _frozen(function), pickle.dumps(signature)
                    )
                    self._lessons.kernels.append(lesson)
            return compiled

    def _one_at_a_time(self, function: FunctionType) -> AbstractContextManager[Any]:
        """Two processes that cache one kernel for different types at once can mix up numba's index."""
        if self._is_compiling_ours or not user_code.is_built_in(function.__module__):
            return nullcontext()
        user = os.getuid() if hasattr(os, "getuid") else ""
        return file_lock(Path(tempfile.gettempdir(), f"mini-eg-compiler-{user}.lock")) or nullcontext()

    def lessons(self) -> Lessons:
        """Since the last call."""
        lessons, self._lessons = self._lessons, Lessons()
        lessons.modules = [*dict.fromkeys(lessons.modules)]
        lessons.hashes = dict([*inputs.known_hashes.items()][self._known_hashes :])
        self._known_hashes = len(inputs.known_hashes)
        return lessons

    def learn(self, lessons: Lessons) -> None:
        inputs.known_hashes.update(lessons.hashes)
        for name in lessons.modules:
            # Some names in sys.modules are only aliases.
            with suppress(ImportError):
                importlib.import_module(name)
        for lesson, kernel in _kernels_here(lessons.kernels):
            with suppress(Exception):
                if _frozen(kernel.py_func) == lesson.frozen:
                    kernel.compile(pickle.loads(lesson.signature))
                    if _is_users(kernel.py_func):
                        self._compiled_early[kernel] = lesson.frozen
        self.lessons()

    def has_stale_kernels(self) -> bool:
        """Whether a variable has changed that a kernel froze before the run. Alone, it might have frozen it later."""
        return any(_frozen(kernel.py_func) != frozen for kernel, frozen in self._compiled_early.items())


def _kernels_here(lessons: list[Kernel]) -> Iterator[tuple[Kernel, Dispatcher]]:
    """A kernel may be defined inside a function, where only the collector knows of it."""
    lessons = [lesson for lesson in lessons if lesson.module in sys.modules]
    if lessons:
        gc.unfreeze()
        kernels = [item for item in gc.get_objects() if issubclass(type(item), Dispatcher)]
        gc.freeze()
        for lesson in lessons:
            yield from (
                (lesson, k) for k in kernels if (k.py_func.__module__, k.py_func.__qualname__) == lesson[:2]
            )


def _is_users(function: FunctionType) -> bool:
    return user_code.is_users(function.__module__ or "", function.__code__.co_filename)


def _frozen(function: FunctionType) -> str:
    digest, waiting, seen = xxhash.xxh3_128(), [function] if _is_users(function) else [], set()
    while waiting:
        if (current := waiting.pop()) in seen:
            continue
        seen.add(current)
        cells = [cell.cell_contents for cell in current.__closure__ or ()]
        for value in (
            *cells,
            *(value for _, value in sorted(globals_used(current), key=lambda pair: pair[0])),
        ):
            if isinstance(inner := getattr(value, "py_func", value), FunctionType):
                digest.update(f"{inner.__qualname__} {inner.__code__.co_firstlineno}".encode())
                waiting += [inner] if _is_users(inner) else []
            elif not (isinstance(value, ModuleType) or callable(value)):
                digest.update(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
    return digest.hexdigest()
