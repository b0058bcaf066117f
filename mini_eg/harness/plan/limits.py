"""Limits on a config's size. Aliases and lookups can make a few lines stand for billions of values."""

import io
import re
from itertools import accumulate
from typing import Any

import yaml

from mini_eg.errors import InputError

MOST_CHARACTERS = 1_000_000
MOST_VALUES = 20_000
MOST_LEVELS = 20
MOST_LOOKUPS = 2_000
MOST_SWEPT = 1_000

TOO_LARGE = (
    f"it is too large. A config may have {MOST_VALUES:,} keys and values, {MOST_CHARACTERS:,} characters and "
    f"{MOST_LOOKUPS:,} lookups, with its aliases and lookups written out. Put large data in a data file."
)
TOO_DEEP = f"it is nested too deeply, or holds itself. A config may have {MOST_LEVELS} levels."

# A path from the top of a config.
Keys = tuple[str, ...]
# As in ${a.b}, ${..a[0]} and ${oc.select:a.b,1}.
_LOOKUP = re.compile(r"""(?<!\\)\$\{\s*(oc\.[\w.]+:\s*['"]?)?(?P<dots>\.*)(?P<keys>[\w\[][\w.\[\]-]*)""")


def check_yaml(content: bytes) -> None:
    """Check a file's size before it is loaded, which would take long. Aliases are not followed here."""
    if len(content) > MOST_CHARACTERS:
        raise InputError(TOO_LARGE)
    values = level = 0
    for event in yaml.parse(io.BytesIO(content), getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        values += isinstance(event, yaml.NodeEvent)
        level += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        _check(values, level)


def check_override(word: str) -> None:
    """Check an override's size before Hydra's parser, which recurses for each bracket, sees it."""
    key, _, value = word.partition("=")
    levels = accumulate((sign in "[{(") - (sign in "]})") for sign in value)
    try:
        _check(value.count(","), key.count(".") + max(levels, default=0), len(word))
    except InputError as error:
        raise InputError(f"Cannot read the override of {key[:80]}: {error}") from None


def check_tree(root: Any) -> None:
    """Check the size of YAML nodes, or of lists and dicts. A shared value counts each time it is used."""
    waiting, values, characters = [(root, 0)], 1, 0
    while waiting:
        item, level = waiting.pop()
        item = item.value if isinstance(item, yaml.Node) else item
        characters += len(item) if isinstance(item, str) else 0
        entries = [*item.items()] if isinstance(item, dict) else item if isinstance(item, list) else []
        children = [child for entry in entries for child in (entry if isinstance(entry, tuple) else [entry])]
        values += len(children)
        _check(values, level, characters)
        waiting += [(child, level + 1) for child in children]


def _check(values: int, level: int, characters: int = 0) -> None:
    if level > MOST_LEVELS:
        raise InputError(TOO_DEEP)
    if values > MOST_VALUES or characters > MOST_CHARACTERS:
        raise InputError(TOO_LARGE)


def check_lookups(config: Any, path: Keys) -> None:
    """Follow the lookups below `path` in an unresolved config, since OmegaConf has no limit of its own."""
    lookups = characters = 0
    # Each place to visit, its value, and the places of the lookups that led there.
    waiting: list[tuple[Keys, Any, tuple[Keys, ...]]] = [(*_descend(config, path), ())]
    while waiting:
        place, value, route = waiting.pop()
        waiting += [((*place, key), child, route) for key, child in _children(value).items()]
        # OmegaConf itself reports a lookup that leads back to itself.
        if isinstance(value, str) and place not in route:
            targets = [_target(place, match) for match in _LOOKUP.finditer(value)]
            waiting += [(*_descend(config, target), (*route, place)) for target in targets]
            lookups, characters = lookups + len(targets), characters + len(value)
        if lookups > MOST_LOOKUPS or characters > MOST_CHARACTERS:
            raise InputError(TOO_LARGE)


def _target(place: Keys, lookup: re.Match[str]) -> Keys:
    """A lookup with leading dots is relative: each dot goes one level up from its place."""
    start = place[: -len(lookup["dots"])] if lookup["dots"] else ()
    return (*start, *re.findall(r"[\w-]+", lookup["keys"]))


def _descend(value: Any, path: Keys) -> tuple[Keys, Any]:
    """The place and the value at the path, or those of a text on the way, which may be a lookup."""
    for depth, key in enumerate(path):
        if isinstance(value, str):
            return path[:depth], value
        value = _children(value).get(key)
    return path, value


def _children(value: Any) -> dict[str, Any]:
    if isinstance(value, list):
        return {str(index): item for index, item in enumerate(value)}
    return {str(key): item for key, item in value.items()} if isinstance(value, dict) else {}
