"""Limits on a config's size. Aliases and lookups can make a few lines stand for billions of values."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

import yaml
from omegaconf.grammar_visitor import GrammarVisitor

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


def check_yaml(content: bytes) -> None:
    """Before the text is loaded, which would take long. Its aliases are not followed here."""
    if len(content) > MOST_CHARACTERS:
        raise InputError(TOO_LARGE)
    values = level = 0
    for event in yaml.parse(io.BytesIO(content), getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        values += isinstance(event, yaml.NodeEvent)
        level += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        _check(values, level)


def check_override(word: str) -> None:
    """Before Hydra's parser sees it, which recurses for each bracket."""
    key, _, value = word.partition("=")
    levels = accumulate((sign in "[{(") - (sign in "]})") for sign in value)
    try:
        _check(value.count(","), key.count(".") + max(levels, default=0), len(word))
    except InputError as error:
        raise InputError(f"Cannot read the override of {key[:80]}: {error}") from None


def check_tree(root: Any) -> None:
    """Of YAML nodes, or of lists and dicts. A part that is shared counts each time that it is used."""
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


@contextmanager
def counted_lookups() -> Iterator[None]:
    """OmegaConf has no limit of its own, so each `${...}` that it resolves in this block is counted."""
    visit, lookups, characters = GrammarVisitor.visitInterpolation, 0, 0

    def counting(visitor: GrammarVisitor, context: Any) -> Any:
        nonlocal lookups, characters
        lookups += 1
        if lookups > MOST_LOOKUPS or characters > MOST_CHARACTERS:
            raise InputError(TOO_LARGE)
        found = visit(visitor, context)
        characters += len(str(found))
        return found

    GrammarVisitor.visitInterpolation = counting  # type: ignore[method-assign, assignment]
    try:
        yield
    except Exception:
        # OmegaConf wraps the error in one of its own.
        if lookups > MOST_LOOKUPS or characters > MOST_CHARACTERS:
            raise InputError(TOO_LARGE) from None
        raise
    finally:
        GrammarVisitor.visitInterpolation = visit  # type: ignore[method-assign]
