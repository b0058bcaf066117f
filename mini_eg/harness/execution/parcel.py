"""The caller's objects, pickled so that another process gets them as they are in memory, not on disk."""

import functools
import importlib.util
import io
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from mini_eg.harness import user_code
from mini_eg.kernels.cache import names_in

_CACHED_FUNCTION = type(functools.cache(id))
# No setting of these changes a number.
_WITHOUT_SETTINGS = {"cloudpickle", "mini_eg", "numpy", "scipy", "numba", *sys.stdlib_module_names} - {
    "decimal"
}


def pack(contents: Any) -> tuple[bytes, set[str]]:
    """The parcel, and the libraries that it names and that may have settings."""
    modules = user_code.loaded() | {"__main__": sys.modules["__main__"]}
    with _by_value(modules), io.BytesIO() as file:
        pickler = _Pickler(file, modules)
        pickler.dump(contents)
        while pickler.imported_later:
            pickler.dump(pickler.imported_later.pop())
        # The settings come first, since unpickling may make arrays.
        parcel = pickle.dumps(_library_settings()) + file.getvalue()
    named = {name.partition(".")[0] for name in pickler.named if name in sys.modules and name not in modules}
    return parcel, named - _WITHOUT_SETTINGS


def unpack(parcel: bytes) -> Any:
    with io.BytesIO(parcel) as file:
        settings = pickle.load(file)
        for name, value in settings.get("jax", {}).items():
            if value != (config := importlib.import_module("jax").config).values.get(name, value):
                config.update(name, value)
        if "torch" in settings:
            importlib.import_module("torch").set_default_dtype(settings["torch"])
        if "mpmath" in settings:
            importlib.import_module("mpmath").mp.prec = settings["mpmath"]
        unpickler = pickle.Unpickler(file)
        contents = unpickler.load()
        # The rest are modules, which install themselves.
        with suppress(EOFError):
            while True:
                unpickler.load()
        return contents


def _library_settings() -> dict[str, Any]:
    """The settings of JAX, PyTorch and mpmath, without which double precision would turn into single."""
    settings = {}
    if jax := sys.modules.get("jax"):
        settings["jax"] = {k: v for k, v in jax.config.values.items() if isinstance(v, int | float | str)}
    if torch := sys.modules.get("torch"):
        settings["torch"] = torch.get_default_dtype()
    if mpmath := sys.modules.get("mpmath"):
        settings["mpmath"] = mpmath.mp.prec
    return settings


@contextmanager
def _by_value(modules: dict[str, ModuleType]) -> Iterator[None]:
    with ExitStack() as stack:
        for module in {
            modules[name] for name in modules.keys() - cloudpickle.list_registry_pickle_by_value()
        }:
            if sys.modules.get(module.__name__) is module:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


class _Pickler(cloudpickle.Pickler):
    """A pickler that keeps a module and its functions in one namespace, where cloudpickle makes two."""

    def __init__(self, file: io.BytesIO, modules: dict[str, ModuleType]) -> None:
        super().__init__(file)
        # The user's modules that a function imports only when it is called.
        self.imported_later: list[ModuleType] = []
        # Among these are the names of all the modules that the contents use.
        self.named: set[str] = set()
        self._by_name = modules
        self._modules = {id(module): name for name, module in modules.items()}
        self.globals_ref.update(
            {id(vars(module)): _Namespace(name, module) for name, module in modules.items()}
        )

    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, ModuleType):
            self.named.add(item.__name__)
        elif callable(item) and isinstance(home := getattr(item, "__module__", None), str):
            self.named.add(home)
        if id(item) in self._modules:
            state = {name: value for name, value in vars(item).items() if not name.startswith("__")}
            return _module, _whereabouts(self._modules[id(item)], item), state
        if type(item) is FunctionType and item.__module__ in self._by_name:
            names = {*names_in(item.__code__)} - {"__main__"}
            self.named |= names
            self.imported_later += [self._by_name[name] for name in names & self._by_name.keys()]
        if type(item) is np.ndarray and _is_a_view(item):
            offset = item.ctypes.data - item.base.ctypes.data  # type: ignore[union-attr]
            return _view, (item.base, offset, item.shape, item.strides, item.dtype)
        # The first would go by its name, and up to Python 3.11 the second holds a lock.
        if type(item) is _CACHED_FUNCTION and type(item.__wrapped__) is FunctionType:
            return _cached, (item.__wrapped__, item.cache_parameters())
        if type(item) is functools.cached_property:
            return functools.cached_property, (item.func,), {"attrname": item.attrname}
        return super().reducer_override(item)


class _Namespace:
    def __init__(self, name: str, module: ModuleType) -> None:
        self.whereabouts = _whereabouts(name, module)

    def __reduce__(self) -> tuple[Any, ...]:
        return _namespace, self.whereabouts


def _whereabouts(name: str, module: ModuleType) -> tuple[str, dict[str, Any]]:
    found = {key: vars(module).get(key) for key in ("__file__", "__package__")}
    return name, found | ({"__path__": [*module.__path__]} if "__path__" in vars(module) else {})


def _namespace(name: str, attributes: dict[str, Any]) -> dict[str, Any]:
    return vars(_module(name, attributes))


def _module(name: str, attributes: dict[str, Any]) -> ModuleType:
    """A module for the unpickled attributes. Its file is run only if a missing attribute is asked for."""

    def from_its_file(attribute: str) -> Any:
        if name == "__main__" or attribute.startswith("__") or not attributes["__file__"]:
            raise AttributeError(f"module {name!r} has no attribute {attribute!r}")
        return getattr(_as_on_disk(name, attributes["__file__"]), attribute)

    module = sys.modules.setdefault(name, ModuleType(name))
    vars(module).update({"__getattr__": from_its_file} | attributes)
    return module


@functools.cache
def _as_on_disk(name: str, file: str) -> ModuleType:
    spec: Any = importlib.util.spec_from_file_location(name, file)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def _is_a_view(array: np.ndarray) -> bool:
    """Whether an array is a view. Pickle would copy it, and writing to it would no longer reach its base."""
    base = array.base
    return type(base) is np.ndarray and base.flags.forc and array.size > 0 and not array.dtype.hasobject


def _view(base: np.ndarray, offset: int, shape: Any, strides: Any, dtype: Any) -> np.ndarray:
    return np.ndarray(shape, dtype, base.ravel(order="K"), offset, strides)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
