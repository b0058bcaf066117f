"""What a method or a problem depends on, and a hash of it.

Sources are read, not run. In this package, the walk follows the names that each definition uses, so that
an edit touches only the runs that can reach it. A user's module counts whole, with all that it imports.
Libraries, comments and docstrings are left out.
"""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from mini_eg.harness import sources
from mini_eg.harness.sources import STAR, Dotted, Module, Statement
from mini_eg.harness.targets import is_built_in
from mini_eg.methods import NAMES

# It lists every method, and a run depends only on those that it names.
_REGISTRY = ("mini_eg.methods", "NAMES")
_DOTTED_NAME = re.compile(r"[A-Za-z_]\w*([.:][A-Za-z_]\w*)*")
_DYNAMIC_IMPORTS = {"import_module", "__import__", "run_module", "resolve_name"}
_PATH_EDITS = {("sys", "path"), ("site", "addsitedir"), ("path", "append"), ("path", "insert")}


class _Walk:
    """All that the target reaches. `texts` are its options, which a user's code may take for names."""

    def __init__(self, target: str, texts: Iterable[str] = ()) -> None:
        self.target, self.own_package = target, target.partition(".")[0]
        self.statements: dict[Module, set[Statement]] = {}
        self.bindings: dict[Module, set[str]] = defaultdict(set)
        self.texts = set(texts)
        self.picks_methods = self.imports_by_text = False
        self._added_folders: tuple[str, ...] = ()
        self._seen: set[tuple[Module, Dotted, bool]] = set()
        self._follow(tuple(target.split(".")))
        followed: set[str] = set()
        while names := self._named_by_text() - followed:
            followed |= names
            for name in names:
                self._follow(tuple(re.split("[.:]", name)))

    def _named_by_text(self) -> set[str]:
        names = {text for text in self.texts if self.imports_by_text and _DOTTED_NAME.fullmatch(text)}
        if self.picks_methods and not all(module.is_ours for module in self.statements):
            names |= {f"mini_eg.methods.{NAMES[name]}" for name in (self.texts | {"auto"}) & set(NAMES)}
        return names

    def _module(self, name: str) -> Module | None:
        found = sources.module(name, self.own_package)
        if found is None and self._added_folders and not sources.is_installed(name.partition(".")[0]):
            return sources.module_in(name, self._added_folders)
        return found

    def _note_added_folders(self, module: Module) -> None:
        """A module that extends `sys.path` may add any folder that it or its options name."""
        chains = (chain for statement in module.statements for chain in statement.chains)
        if module.path and any(chain[:2] in _PATH_EDITS for chain in chains):
            texts = sorted(self.texts.union(*(statement.texts for statement in module.statements)))
            bases = Path.cwd(), *module.path.parents[:2]
            places = (str(base / text) for base in bases for text in (*texts, ""))
            self._added_folders += tuple(filter(os.path.isdir, places))

    def _follow(self, name: Dotted, is_used: bool = True) -> None:
        if name and (top := self._module(name[0])):
            self._enter(top, name[1:], is_used)

    def _enter(self, module: Module, name: Dotted, is_used: bool = True) -> None:
        """A module that is used as a value, and not just imported, could give up any of its names."""
        if (module, name, is_used) in self._seen:
            return
        self._seen.add((module, name, is_used))
        if module not in self.statements:
            self._open(module)
        if name:
            self._look_up(module, name, is_used)
            if module.is_package and (inner := self._module(f"{module.name}.{name[0]}")):
                self._enter(inner, name[1:], is_used)
        elif is_used:
            for bound in [*module.definitions, *module.imports]:
                self._look_up(module, (bound,))

    def _open(self, module: Module) -> None:
        self.statements[module] = set()
        if module.is_ours:
            self._include(module, module.unconditional)
            return
        self._note_added_folders(module)
        self._include(module, module.statements)
        for name in module.loads:
            self._follow(name, is_used=False)
        for statement in module.statements:
            self.texts |= statement.texts
            self.imports_by_text |= any(chain[-1] in _DYNAMIC_IMPORTS for chain in statement.chains)

    def _look_up(self, module: Module, name: Dotted, is_used: bool = True) -> None:
        head, rest = name[0], name[1:]
        if (module.name, head) == _REGISTRY:
            self.picks_methods = True
            return
        self._include(module, module.definitions.get(head, []))
        for source in module.imports.get(head, []):
            self.bindings[module].add(f"{head}={'.'.join(source)}")
            # A cycle of imports could lengthen a name for ever.
            self._follow((*source, *rest)[:12], is_used)
        for source in module.imports.get(STAR, []):
            self._follow((*source, *name)[:12], is_used)

    def _include(self, module: Module, statements: list[Statement]) -> None:
        for statement in statements:
            if statement not in self.statements[module]:
                self.statements[module].add(statement)
                for chain in statement.chains:
                    self._look_up(module, chain)

    def digest(self) -> str:
        lines = [self.target]
        for module in sorted(self.statements, key=lambda module: module.name):
            reached = [s.digest for s in module.statements if s in self.statements[module]]
            if not module.statements and not module.is_ours:
                reached = [hashlib.sha256(module.content).hexdigest()]
            lines += [module.name, *sorted(self.bindings[module]), *reached]
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:20]


_walk = cache(_Walk)


def code_hash(target: str, options: Mapping[str, Any] | None = None) -> str:
    """`target` is a dotted path, as in a config's `_target_`."""
    return _digest(target, option_texts(target, options))


@cache
def _digest(target: str, texts: tuple[str, ...]) -> str:
    return _walk(target, texts).digest()


def forget() -> None:
    """Read the sources again from now on."""
    for cached in (sources.module, sources.module_in, sources._read, _walk, _digest, may_read):
        cached.cache_clear()


def user_modules(target: str, options: Mapping[str, Any] | None = None) -> dict[str, Path]:
    """The files outside this package that the target needs, by module name."""
    modules = _walk(target, option_texts(target, options)).statements
    return {module.name: module.path for module in modules if module.path and not module.is_ours}


@cache
def may_read(target: str, attribute: str) -> bool:
    """Whether a method's code could look at this attribute of its oracle."""
    reached = _walk(target, ()).statements
    return any(
        attribute in statement.attributes or attribute in statement.texts
        for module, statements in reached.items()
        if module.name != "mini_eg.oracle"
        for statement in statements
    )


def option_texts(target: str, options: Mapping[str, Any] | None) -> tuple[str, ...]:
    """No option of a built-in target names code or a file."""
    return () if is_built_in(target) else tuple(sorted(set(texts_in(options))))


def texts_in(value: Any) -> Iterator[str]:
    """Each text or path that an option holds, however deep in lists and mappings."""
    if isinstance(value, str | os.PathLike):
        yield os.fsdecode(value)
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)
