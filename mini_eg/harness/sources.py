"""Python modules as text: where they are, what they bind, and a form that no Python version changes."""

import ast
import hashlib
import importlib.util
import itertools
import site
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from mini_eg.harness.targets import is_built_in
from mini_eg.moved import MOVED

# A name from the top: ("mini_eg", "problems", "Lasso").
Dotted = tuple[str, ...]
STAR = "*"

_LIBRARY_FOLDERS = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
_DOCUMENTABLE = ast.Module | ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


class Statement:
    """One top-level statement."""

    def __init__(self, node: ast.stmt) -> None:
        self.node = node

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(_canonical(self.node).encode()).hexdigest()

    @cached_property
    def chains(self) -> set[Dotted]:
        """Each name that it uses, with the attributes that follow: ("np", "linalg", "norm")."""
        return set(_chains(self.node))

    @cached_property
    def texts(self) -> set[str]:
        constants = (node.value for node in ast.walk(self.node) if isinstance(node, ast.Constant))
        return {value for value in constants if isinstance(value, str)}

    @cached_property
    def attributes(self) -> set[str]:
        return {node.attr for node in ast.walk(self.node) if isinstance(node, ast.Attribute)}

    def bound_names(self) -> list[str]:
        node = self.node
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            # `@overload(f)` and its like change f without being mentioned by it.
            calls = [decorator for decorator in node.decorator_list if isinstance(decorator, ast.Call)]
            return [node.name, *(a.id for call in calls for a in call.args if isinstance(a, ast.Name))]
        if isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            return [name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name)]
        return []


class Module:
    """`path` is None for a namespace package. A compiled module has a path, but no statements."""

    def __init__(self, name: str, path: Path | None, is_package: bool) -> None:
        self.name, self.path, self.is_package = name, path, is_package
        self.is_ours = is_built_in(name)
        self.content = path.read_bytes() if path else b""
        self.statements = [Statement(node) for node in self._body()]
        self.definitions: dict[str, list[Statement]] = defaultdict(list)
        # Statements that bind no plain name may affect anything in the module.
        self.unconditional: list[Statement] = []
        # What each imported name stands for, and all that an import statement loads.
        self.imports: dict[str, list[Dotted]] = defaultdict(list)
        self.loads: list[Dotted] = []
        for statement in self.statements:
            for name in (names := statement.bound_names()):
                self.definitions[name].append(statement)
            node = statement.node
            for_types = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
            otherwise = node.orelse if for_types and isinstance(node, ast.If) else []
            if otherwise or not (names or for_types or isinstance(node, ast.Import | ast.ImportFrom)):
                self.unconditional.append(statement)
            # A package that loads its names lazily lists them for the type checker.
            for part in otherwise if for_types and not is_package else [node]:
                self._note_imports(part)

    def _body(self) -> list[ast.stmt]:
        try:
            tree = ast.parse(self.content if self.path and self.path.suffix == ".py" else "")
        except (SyntaxError, ValueError):
            return []
        if self.is_ours or b"__doc__" not in self.content:
            for node in _statements_in(tree):
                if isinstance(node, _DOCUMENTABLE) and ast.get_docstring(node, clean=False) is not None:
                    node.body = node.body[1:]
        return tree.body

    def _note_imports(self, statement: ast.stmt) -> None:
        for node in _statements_in(statement):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    self.loads.append(parts := tuple(alias.name.split(".")))
                    self.imports[alias.asname or parts[0]].append(parts if alias.asname else parts[:1])
            elif isinstance(node, ast.ImportFrom):
                own = self.name.split(".")
                base = own[: len(own) + self.is_package - node.level] if node.level else []
                source = (*base, *(node.module.split(".") if node.module else ()))
                for alias in node.names:
                    self.loads.append(parts := source if alias.name == STAR else (*source, alias.name))
                    self.imports[alias.asname or alias.name].append(parts)


@cache
def module(name: str, own_package: str) -> Module | None:
    """None for a library, unless it is `own_package`, and for what is no module."""
    top = name.partition(".")[0]
    if name in MOVED:
        return module(MOVED[name], own_package)
    try:
        spec = importlib.util.find_spec(top)
        is_followed_if_installed = is_built_in(top) or top == own_package
        if spec is None or (not is_followed_if_installed and _is_library(spec)):
            return None
        spec = importlib.util.find_spec(name)
    except Exception:  # Finding a module runs its packages, and a broken one fails in the job that needs it.
        return None
    if spec is None:
        return None
    return _read(
        name, spec.origin if spec.has_location else None, spec.submodule_search_locations is not None
    )


def is_users(loaded: Any, folders: Sequence[Path]) -> bool:
    """Whether an imported module is Python source in one of these folders, and not a library's or ours."""
    spec = getattr(loaded, "__dict__", {}).get("__spec__")
    if spec is None or is_built_in(spec.name) or loaded is sys.modules["__main__"]:
        return False
    places = [spec.origin] if spec.has_location else spec.submodule_search_locations or []
    is_here = any(Path(place).is_relative_to(folder) for place in places for folder in folders)
    return is_here and (not spec.has_location or spec.origin.endswith(".py")) and not _is_library(spec)


def below_import_root(name: str, path: Path) -> str:
    """The path of a module's file from the folder that it is imported from, as in "mine/steps.py"."""
    depth = name.count(".") + (2 if path.stem == "__init__" else 1)
    return "/".join(path.parts[-depth:])


def is_installed(top: str) -> bool:
    with suppress(ValueError, ImportError):
        return (spec := importlib.util.find_spec(top)) is not None and _is_library(spec)
    return False


@cache
def module_in(name: str, folders: tuple[str, ...]) -> Module | None:
    """One that is not on the path, but would be if these folders were."""
    places, spec = list(folders), None
    for part in name.split("."):
        if (spec := PathFinder.find_spec(part, places)) is None:
            return None
        places = [*(spec.submodule_search_locations or ())]
    if spec is None or _is_library(spec):
        return None
    return _read(name, spec.origin if spec.has_location else None, bool(places))


@cache
def _read(name: str, origin: str | None, is_package: bool) -> Module:
    return Module(name, Path(origin) if origin else None, is_package)


def _is_library(spec: Any) -> bool:
    places = [spec.origin] if spec.has_location else spec.submodule_search_locations or []
    return all(map(_is_in_a_library_folder, map(Path, places)))


def _is_in_a_library_folder(path: Path) -> bool:
    """A cluster's modules add other installations to the path."""
    is_installed = {"site-packages", "dist-packages"}.intersection(path.parts)
    return bool(is_installed) or any(path.is_relative_to(folder) for folder in _LIBRARY_FOLDERS)


def _statements_in(node: ast.AST) -> Iterator[ast.AST]:
    """Itself too. It is many times as fast as `ast.walk`, which also visits every expression."""
    yield node
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for inner in getattr(node, field, ()):
            yield from _statements_in(inner)


def _chains(node: ast.AST) -> Iterator[Dotted]:
    attributes: Dotted = ()
    while isinstance(node, ast.Attribute):
        attributes, node = (node.attr, *attributes), node.value
    if isinstance(node, ast.Name):
        yield node.id, *attributes
    for child in ast.iter_child_nodes(node):
        yield from _chains(child)


def _canonical(value: Any) -> str:
    """Unlike `ast.dump` and `ast.unparse`, it leaves out empty fields, and how an f-string was cut up."""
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
