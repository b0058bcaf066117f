"""Read the keys of one claim in a config."""

from collections.abc import Mapping
from typing import Any

from mini_eg.errors import InputError

Keys = Mapping[str, Any]


def given(keys: Keys, key: str, default: Any) -> Any:
    return default if keys.get(key) is None else keys[key]


def text(keys: Keys, key: str) -> str:
    value = given(keys, key, "")
    if isinstance(value, bool | list | Mapping):
        raise InputError(f"{key} must be text, not {value!r}.")
    return str(value)


def listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def names(keys: Keys, key: str) -> tuple[str, ...]:
    found = listed(keys.get(key))
    if not found:
        raise InputError(f"It needs `{key}`.")
    if not all(isinstance(name, str) for name in found):
        raise InputError(f"{key} must be a name or a list of names, not {keys[key]!r}.")
    return tuple(dict.fromkeys(found))
