"""Loading and compiling stay off a run's clock, and what one run had to load is there for the next.

A run reports what it loaded as `Preloads`, and the processes from which runs are forked load that too. They
import libraries and compile kernels, but they call none of a user's functions.
"""

import builtins
import importlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from mini_eg.harness import inputs
from mini_eg.harness.execution.compiling import Compiled, Compiler
from mini_eg.kernels.timing import preparation

# This package and the libraries that it solves with. Importing them early changes no run.
_PRELOADED = {"mini_eg", "numpy", "scipy", "numba", "llvmlite", "sklearn", "piqp", "qdldl", "quantecon"}


def is_preloaded(module: str) -> bool:
    return module.partition(".")[0] in _PRELOADED


@dataclass
class Preloads:
    """What a run has loaded: modules, compiled kernels, and the hashes of the files that it read."""

    modules: list[str] = field(default_factory=list)
    kernels: list[Compiled] = field(default_factory=list)
    hashes: dict[Any, str] = field(default_factory=dict)

    def __add__(self, other: "Preloads") -> "Preloads":
        return Preloads(
            self.modules + other.modules, self.kernels + other.kernels, self.hashes | other.hashes
        )


class Loader:
    """Tracks what a worker and its forks load. `on_import` gets a module's name and its importer's."""

    def __init__(self) -> None:
        self.on_import: Callable[[str, str], None] = lambda name, importer: None
        self.compiler = Compiler()
        self._modules: dict[str, None] = {}
        self._known_hashes = 0
        self._is_preloading = self._listens_to_jax = False

    def watch_imports(self) -> None:
        """Hook every import from now on. It is only for a process that belongs to one user's study."""
        by_statement, by_name = builtins.__import__, importlib.import_module

        def import_statement(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            # A statement inside an operator runs at every call, and must not stop the clocks each time.
            module = sys.modules.get(name)
            is_loaded = module is not None and all(each in vars(module) for each in fromlist or ())
            with nullcontext() if is_loaded else preparation, self._importing("" if level else name):
                return by_statement(name, globals, locals, fromlist, level)

        def import_module(name: str, package: str | None = None) -> ModuleType:
            with preparation, self._importing(name.partition(".")[0]):
                return by_name(name, package)

        builtins.__import__, importlib.import_module = import_statement, import_module

    @contextmanager
    def _importing(self, name: str) -> Iterator[None]:
        """`name` is empty for a relative import. What a preloaded library imports is no input of the run."""
        # Above this frame lie those of contextlib, of the hook, and of the importer.
        importer = sys._getframe(3).f_globals.get("__name__") or ""
        was_preloading, known = self._is_preloading, len(sys.modules)
        self._is_preloading = was_preloading or is_preloaded(importer)
        try:
            yield
        finally:
            if name and not self._is_preloading:
                self.on_import(name, importer)
            self._is_preloading = was_preloading
            if len(sys.modules) > known:
                self._modules |= dict.fromkeys(filter(is_preloaded, [*sys.modules][known:]))
                self._listen_to_jax()

    def _listen_to_jax(self) -> None:
        """JAX tells of the start of tracing or compiling by a scalar, and of the end by a duration."""
        monitoring: Any = sys.modules.get("jax.monitoring")
        if self._listens_to_jax or not hasattr(monitoring, "register_scalar_listener"):
            return

        def on_compiling(change: Callable[[], None]) -> Callable[..., None]:
            return lambda event, *_, **__: change() if event.startswith("/jax/core/compile/") else None

        self._listens_to_jax = True
        monitoring.register_scalar_listener(on_compiling(preparation.__enter__))
        monitoring.register_event_duration_secs_listener(on_compiling(preparation.__exit__))

    def start_backends(self) -> None:
        """Start JAX's backends, which JAX would do on the clock, at its first operation."""
        if jax := sys.modules.get("jax"):
            jax.devices()

    def take_preloads(self) -> Preloads:
        """What has been loaded since the last call."""
        hashes = dict([*inputs.known_hashes.items()][self._known_hashes :])
        preloads = Preloads([*self._modules], self.compiler.compiled, hashes)
        self._modules, self.compiler.compiled, self._known_hashes = {}, [], len(inputs.known_hashes)
        return preloads

    def preload(self, preloads: Preloads) -> None:
        inputs.known_hashes.update(preloads.hashes)
        for name in preloads.modules:
            # Some names in sys.modules are only aliases.
            with suppress(ImportError):
                importlib.import_module(name)
        self.compiler.compile_too(preloads.kernels)
        # They are known to every process above this one already.
        self.take_preloads()
