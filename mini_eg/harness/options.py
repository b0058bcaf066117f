"""The texts and paths that an option holds."""

import os
from collections.abc import Iterator, Mapping
from typing import Any


def texts_in(value: Any) -> Iterator[str]:
    """The texts and paths in a value, however deep in lists and mappings."""
    if isinstance(value, str | bytes | os.PathLike):
        yield os.fsdecode(value)
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)


def may_be_a_path(text: str) -> bool:
    """Whether the text has a folder or an ending. A plain word may match a file's name by chance."""
    return ("/" in text or "." in text) and text.strip("./") != ""
