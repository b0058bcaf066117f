"""The classes and functions that configs name in `_target_`, and the options that they take."""

import inspect
import os
from functools import cache
from importlib import import_module
from typing import Any

from mini_eg.errors import InputError


@cache
def resolve(target: str) -> Any:
    module, _, name = target.rpartition(".")
    try:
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
    """Those that a config could also state, so that stating one changes nothing."""
    plain = bool | int | float | str | None
    return {name: p.default for name, p in parameters(target).items() if isinstance(p.default, plain)}


def paths(target: str) -> dict[str, Any]:
    """The defaults that are path objects."""
    return {name: p.default for name, p in parameters(target).items() if isinstance(p.default, os.PathLike)}


def forget() -> None:
    resolve.cache_clear()
    parameters.cache_clear()
