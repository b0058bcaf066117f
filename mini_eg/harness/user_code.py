"""A user's Python modules: which they are, where they lie, and a hash of what they say."""

import ast
import glob
import hashlib
import itertools
import site
import sys
import sysconfig
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from mini_eg.harness import surroundings

_LIBRARY_FOLDERS = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
_DOCUMENTABLE = ast.Module | ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


def is_built_in(dotted_name: str) -> bool:
    """Whether a target or a module belongs to this package, and not to a user."""
    return dotted_name.partition(".")[0] == "mini_eg"


@cache
def is_installed(file: str) -> bool:
    """Whether a file belongs to Python or to a library. A cluster's modules add other installations."""
    path = Path(file)
    is_in_a_site = bool({"site-packages", "dist-packages"}.intersection(path.parts))
    is_in_a_library = is_in_a_site or any(path.is_relative_to(folder) for folder in _LIBRARY_FOLDERS)
    return is_in_a_library or any(map(_has_its_metadata, path.parents))


@cache
def _has_its_metadata(folder: Path) -> bool:
    """Whether a package's folder has a dist-info beside it, as after `pip install --target`."""
    is_on_the_path = str(folder.parent) in sys.path
    return is_on_the_path and any(folder.parent.glob(f"{glob.escape(folder.name)}-*.dist-info"))


def is_users(name: str, file: str, own_packages: Collection[str] = ()) -> bool:
    """Whether a module is a user's. The `own_packages` are, even if they are installed."""
    return not is_built_in(name) and (name.partition(".")[0] in own_packages or not is_installed(file))


def loaded() -> dict[str, ModuleType]:
    """The user's source modules and namespace packages that this process has imported, but not its script."""

    def is_users_source(module: Any) -> bool:
        spec = getattr(module, "__dict__", {}).get("__spec__")
        if spec is None or module is sys.modules["__main__"]:
            return False
        if spec.has_location:
            return spec.origin.endswith(".py") and is_users(spec.name, spec.origin)
        return any(is_users(spec.name, place) for place in spec.submodule_search_locations or ())

    return {name: module for name, module in list(sys.modules.items()) if is_users_source(module)}


def loaded_files() -> dict[str, Path]:
    """The files of the user's imported modules, by the modules' names."""
    files = {name: vars(module).get("__file__") for name, module in loaded().items()}
    return {name: Path(file) for name, file in files.items() if file}


def below_import_root(name: str, path: Path) -> str:
    """The path of a module's file from the folder that it is imported from, as in "mine/steps.py"."""
    depth = name.count(".") + (2 if path.stem == "__init__" else 1)
    return "/".join(path.parts[-depth:])


def find(name: str, import_path: Sequence[str]) -> ModuleSpec | None:
    """What importing this module would load. Unlike `importlib.util.find_spec`, it runs no package."""
    top, *inner = name.split(".")
    found = (f.find_spec(top, [*import_path] if f is PathFinder else None) for f in sys.meta_path)
    spec = next(filter(None, found), None)
    for part in inner:
        if spec is None:
            break
        spec = PathFinder.find_spec(part, [*(spec.submodule_search_locations or ())])
    return spec


@contextmanager
def from_source(own_packages: Collection[str]) -> Iterator[None]:
    """A user's modules are compiled afresh. Python would trust old bytecode by a file's size and time."""
    inherited: Any = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType:
        if not is_users(name, loader.path, own_packages):
            return inherited(loader, name)
        return loader.source_to_code(surroundings.at_the_start().source(loader.path), loader.path)

    SourceFileLoader.get_code = get_code  # type: ignore[assignment, method-assign]
    try:
        yield
    finally:
        SourceFileLoader.get_code = inherited  # type: ignore[method-assign]


@cache
def source_hash(source: bytes) -> str:
    """A hash of a module's code, whatever its comments, layout and Python. A binary counts whole."""
    with suppress(SyntaxError, ValueError):
        tree = ast.parse(source)
        for node in () if b"__doc__" in source else ast.walk(tree):
            if isinstance(node, _DOCUMENTABLE) and ast.get_docstring(node, clean=False) is not None:
                node.body = node.body[1:]
        source = _canonical(tree.body).encode()
    return hashlib.sha256(source).hexdigest()[:20]


def _canonical(value: Any) -> str:
    """A syntax tree as text. Unlike `ast.dump`, it omits empty fields and how an f-string was cut up."""
    if isinstance(value, list):
        return f"[{','.join(map(_canonical, value))}]"
    if isinstance(value, ast.JoinedStr):
        parts: list[Any] = []
        for is_text, run in itertools.groupby(value.values, lambda part: isinstance(part, ast.Constant)):
            nodes = list(run)
            parts += ["".join(vars(node)["value"] for node in nodes)] if is_text else nodes
        parts = [part for part in parts if part != ""] or [""]
        return _canonical(parts[0] if len(parts) == 1 else parts)
    if isinstance(value, ast.Constant):
        return ascii(value.value)
    if isinstance(value, ast.AST):
        fields = (f"{k}={_canonical(v)}" for k, v in ast.iter_fields(value) if v is not None and v != [])
        return f"{type(value).__name__}({','.join(sorted(fields))})"
    return ascii(value)
