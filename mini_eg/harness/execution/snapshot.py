"""The state of some objects and of all that they hold, which can be put back in place.

It follows containers, arrays, random generators, functions with their variables, and the objects of a
user's classes and of ours. What lies inside another library's object is out of its sight.
"""

import operator
import random
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache, cached_property, lru_cache, partial
from io import IOBase
from types import CellType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
import scipy.sparse
import xxhash

from mini_eg.harness import sources
from mini_eg.harness.targets import is_built_in
from mini_eg.method import Method
from mini_eg.problem import Problem

# An array of more bytes than this is only hashed, unless a snapshot `keeps_large_arrays`.
LARGE = 2**18
_UNCHANGING = (int, float, complex, str, bytes, bool, type(None), range, np.generic)
_ABSENT = object()


class Snapshot:
    """It saves the `roots` and all that they hold, except for the objects whose ids are in `left_alone`.

    Those are the caches of a problem's constants, and whatever it `also_leaves`. With `spares_variables`,
    so are globals, closures and class attributes, apart from arrays. What they hold is followed all the same.
    """

    def __init__(
        self,
        roots: Iterable[Any],
        keeps_large_arrays: bool = False,
        spares_variables: bool = False,
        also_leaves: Iterable[int] = (),
    ) -> None:
        self.left_alone = set(also_leaves)
        # A generator, or another iterator, cannot be wound back.
        self.has_iterators = False
        self._keeps_large_arrays = keeps_large_arrays
        self._arrays: dict[tuple[int, int], _SavedArray] = {}
        self._undoings: list[Callable[[], object]] = []
        # The objects are kept, so that no other takes the id of one.
        self._seen: dict[int, Any] = {}
        roots = list(roots)
        self._modules = {id(root) for root in roots if isinstance(root, ModuleType)}
        # What the roots hold comes first, so that it is saved even if a spared variable holds it too.
        variables = self._save_all(roots)
        while variables:
            variables = self._save_all(variables, only_arrays=spares_variables)

    def restore(self) -> bool:
        """False if it has iterators, or if a large array has changed, of which it has no copy."""
        for undo in self._undoings:
            undo()
        are_restored = [array.restore() for array in self._arrays.values()]
        return all(are_restored) and not self.has_iterators

    def _save_all(self, objects: list[Any], only_arrays: bool = False) -> list[Any]:
        """Save these objects and all that they hold. Returns their `_variables`, not yet followed."""
        variables: list[Any] = []
        for item in self._unseen_in(objects):
            if isinstance(item, np.ndarray):
                self._save_array(item)
                continue
            if only_arrays:
                self.left_alone.add(id(item))
            if isinstance(item, Problem):
                self.left_alone.update(map(id, item.constant_caches()))
            if id(item) not in self.left_alone:
                self._save(item)
            variables += _variables(item)
        return variables

    def _unseen_in(self, objects: list[Any]) -> Iterator[Any]:
        """These and all that they hold, each before its contents. It enters no module but the roots."""
        while objects:
            item = objects.pop()
            is_foreign_module = isinstance(item, ModuleType) and id(item) not in self._modules
            if isinstance(item, _UNCHANGING) or is_foreign_module or id(item) in self._seen:
                continue
            self._seen[id(item)] = item
            yield item
            if not isinstance(item, np.ndarray):
                objects += _contents(item)

    def _save(self, item: Any) -> None:
        if undo := _undoing(item):
            self._undoings.append(undo)
        elif isinstance(item, Iterator) and not isinstance(item, IOBase):
            self.has_iterators = True

    def _save_array(self, array: np.ndarray) -> None:
        # A view with gaps would have to be copied to be hashed, so the whole array stands for it.
        if not array.flags.forc and isinstance(array.base, np.ndarray):
            array = array.base
        place = array.__array_interface__["data"][0], array.nbytes
        if array.flags.writeable and not array.dtype.hasobject and place not in self._arrays:
            self._arrays[place] = _SavedArray(array, self._keeps_large_arrays or array.nbytes <= LARGE)


class _SavedArray:
    def __init__(self, array: np.ndarray, is_copied: bool) -> None:
        self._array = np.asarray(array)
        self._hash, self._copy = self._hashed(), self._array.copy("K") if is_copied else None

    def _hashed(self) -> int:
        return xxhash.xxh3_64_intdigest(self._array.ravel("K").view(np.uint8).data)

    def restore(self) -> bool:
        if self._hashed() == self._hash:
            return True
        if self._copy is None or not self._array.flags.writeable:
            return False
        np.copyto(self._array, self._copy)
        return True


@cache
def _is_users(module: str | None) -> bool:
    top = (module or "__main__").partition(".")[0]
    return not (is_built_in(top) or sources.is_installed(top))


def _has_visible_state(item: Any) -> bool:
    if isinstance(item, type | FunctionType):
        return _is_users(item.__module__)
    if isinstance(item, Method | Problem | ModuleType | SimpleNamespace) or scipy.sparse.issparse(item):
        return True
    return is_built_in(type(item).__module__) or _is_users(type(item).__module__)


def _attributes(item: Any) -> dict[str, Any]:
    found = {name: value for name, value in getattr(item, "__dict__", {}).items() if name[:2] != "__"}
    kind: type = type(item)
    for name in _slots(kind):
        if hasattr(item, name):
            found[name] = getattr(item, name)
    return found


@lru_cache(maxsize=1000)
def _slots(kind: type) -> list[str]:
    names: list[str] = []
    for base in kind.__mro__:
        declared = vars(base).get("__slots__", ())
        names += [declared] if isinstance(declared, str) else declared
    return [name for name in names if not name.startswith("__")]


def _contents(item: Any) -> Iterable[Any]:
    if isinstance(item, dict):
        return item.values()
    if isinstance(item, list | tuple | set | frozenset | deque):
        return item
    if isinstance(item, CellType):
        return [_value_in(item)]
    if isinstance(item, MethodType):
        return item.__self__, item.__func__
    if isinstance(item, partial):
        return item.func, item.args, item.keywords
    return _attributes(item).values() if _has_visible_state(item) else ()


def _variables(item: Any) -> list[Any]:
    """What an object does not hold, but can reach: its class, or a function's closure and globals."""
    if isinstance(item, type):
        return [*item.__bases__]
    if not isinstance(item, FunctionType):
        return [type(item)] if _is_users(type(item).__module__) else []
    names = _names_in(item.__code__) if _is_users(item.__module__) else ()
    named = [item.__globals__.get(name) for name in names]
    return [item.__closure__, item.__defaults__, item.__kwdefaults__, *named]


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _value_in(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return _ABSENT


def _undoing(item: Any) -> Callable[[], object] | None:
    """A function that gives this one object its present state back."""
    if isinstance(item, dict):
        return partial(_refill_dict, item, dict(item))
    if isinstance(item, set):
        return partial(_refill, item, item.update, list(item))
    if isinstance(item, list | deque):
        return partial(_refill, item, item.extend, list(item))
    if isinstance(item, CellType) and (value := _value_in(item)) is not _ABSENT:
        return partial(setattr, item, "cell_contents", value)
    if isinstance(item, np.random.Generator):
        return partial(setattr, item.bit_generator, "state", item.bit_generator.state)
    if isinstance(item, np.random.RandomState):
        return partial(item.set_state, item.get_state(legacy=False))
    if type(item) is random.Random:
        return partial(item.setstate, item.getstate())
    return partial(_reset_attributes, item, _attributes(item)) if _has_visible_state(item) else None


def _refill(container: Any, add: Callable[[Any], object], saved: list[Any]) -> None:
    """One that has not changed is left alone, since it may be read-only."""
    if not _are_the_same_objects(container, saved):
        container.clear()
        add(saved)


def _refill_dict(mapping: dict[Any, Any], saved: dict[Any, Any]) -> None:
    if not (
        _are_the_same_objects(mapping, saved) and _are_the_same_objects(mapping.values(), saved.values())
    ):
        mapping.clear()
        mapping.update(saved)


def _are_the_same_objects(present: Collection[Any], saved: Collection[Any]) -> bool:
    return len(present) == len(saved) and all(map(operator.is_, present, saved))


def _reset_attributes(item: Any, saved: dict[str, Any]) -> None:
    # The base class's methods are called, since a frozen dataclass's own would refuse.
    kind: Any = type if isinstance(item, type) else object
    present = _attributes(item)
    for name, value in saved.items():
        if present.get(name, _ABSENT) is not value:
            kind.__setattr__(item, name, value)
    for name in present.keys() - saved.keys():
        if not _may_stay(item, name, present[name]):
            kind.__delattr__(item, name)


def _may_stay(item: Any, name: str, value: Any) -> bool:
    """A module that was imported since, or a `cached_property` that is ours or holds a compiled function."""
    if isinstance(declared := getattr(type(item), name, None), cached_property):
        return callable(value) or is_built_in(declared.func.__module__)
    return isinstance(value, ModuleType)
