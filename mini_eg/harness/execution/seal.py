"""Runs share their instance, their data and their modules. This undoes what one run did to any of them."""

import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import chdir, contextmanager
from typing import Any

from mini_eg.harness.execution.snapshot import Snapshot
from mini_eg.problem import Problem


class Seal:
    """It keeps the latest instance. A large array is hashed for each run, and copied at most once.

    Before each run, call `watch` with what it shares, `problem` for its instance, and then `note_the_state`.
    The next call of `problem` undoes what the run did.

    With `spares_variables`, what the caller's functions keep in the caller's own variables is left alone.
    """

    def __init__(self, spares_variables: bool = False) -> None:
        self._spares_variables = spares_variables
        self._shared: dict[Hashable, Any] = {}
        # The state of each shared thing before any instance was built from it.
        self._origins: dict[Hashable, Snapshot] = {}
        self._instance: tuple[Hashable, Problem] | None = None
        self._before_the_run: Snapshot | None = None

    @property
    def leaks(self) -> bool:
        """Whether something that outlasts an instance cannot be put back."""
        return any(origin.has_iterators for origin in self._origins.values())

    def watch(self, shared: Mapping[Hashable, Any]) -> None:
        """Note the state of what outlasts an instance, such as data and modules, unless its key is known."""
        for key in shared.keys() - self._shared.keys():
            self._put_back()
            self._before_the_run = None
            self._shared[key] = shared[key]
            self._origins[key] = Snapshot(
                [shared[key]], keeps_large_arrays=True, spares_variables=self._spares_variables
            )

    def forget(self, key: Hashable) -> None:
        """Let go of something that no later run needs, and of the instance, which may hold it."""
        self.reset()
        self._shared.pop(key, None)
        self._origins.pop(key, None)

    def problem(self, key: Hashable, build: Callable[[], Problem]) -> Problem:
        """The instance, as it was before any run."""
        if self._instance and self._instance[0] == key:
            # This drops the instance if a run has changed it beyond repair.
            self._put_back()
        if not self._instance or self._instance[0] != key:
            # The old one is freed first: two large instances need not fit in memory together.
            self.reset()
            self._instance = key, build()
        return self._instance[1]

    def note_the_state(self, has_new_constants: bool) -> None:
        """Note the instance's state just before a run, unless that is known already."""
        if self._instance and (has_new_constants or self._before_the_run is None):
            left_alone = set().union(*(origin.left_alone for origin in self._origins.values()))
            roots = [self._instance[1], *self._shared.values()]
            self._before_the_run = Snapshot(roots, also_leaves=left_alone)

    def reset(self) -> None:
        """Drop the instance, and give all that is watched its first state back."""
        self._instance = self._before_the_run = None
        for origin in reversed(self._origins.values()):
            origin.restore()

    def _put_back(self) -> None:
        if self._before_the_run and not self._before_the_run.restore():
            self.reset()


@contextmanager
def keeping_surroundings() -> Iterator[None]:
    """The environment's variables and the working folder end as they began."""
    # Decoding every variable would take as long as a short run, so the raw ones are compared.
    variables: Any = getattr(os.environ, "_data", os.environ)
    before = dict(variables)
    try:
        with chdir("."):
            yield
    finally:
        if variables != before:
            os.environ.clear()
            os.environ.update({os.fsdecode(name): os.fsdecode(value) for name, value in before.items()})
