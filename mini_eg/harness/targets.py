"""The classes and functions that configs name in `_target_`, and the options that they take."""

import inspect
from functools import cache
from importlib import import_module
from typing import Any

from mini_eg.errors import InputError
from mini_eg.harness.user_code import from_source

IN_MEMORY = (
    "Stored runs need code that their workers can import. Save what you have defined in a notebook or a "
    "script as a module, such as mine.py, and name it in conf/method/NAME.yaml with `_target_: "
    "mine.MyMethod`. Or give the objects themselves to mini_eg.compare."
)


@cache
def resolve(target: str) -> Any:
    module, _, name = target.rpartition(".")
    if module == "__main__":
        raise InputError(f"Cannot load _target_ {target!r}. {IN_MEMORY}")
    try:
        with from_source([module.partition(".")[0]]):
            return getattr(import_module(module), name)
    except Exception as error:
        raise InputError(f"Cannot load _target_ {target!r}: {type(error).__name__}: {error}") from error


@cache
def parameters(target: str) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(resolve(target)).parameters)


def option_names(target: str) -> list[str]:
    return [name for name, p in parameters(target).items() if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]


def takes_any(target: str) -> bool:
    return any(p.kind is p.VAR_KEYWORD for p in parameters(target).values())


def defaults(target: str) -> dict[str, Any]:
    """The target's defaults that a config could also state, so that stating one changes no hash."""
    plain = bool | int | float | str | None
    return {name: p.default for name, p in parameters(target).items() if isinstance(p.default, plain)}


def forget() -> None:
    resolve.cache_clear()
    parameters.cache_clear()
