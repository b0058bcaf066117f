"""A path in a config starts at the folder that holds its conf/."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mini_eg.errors import InputError
from mini_eg.harness.options import may_be_a_path, texts_in


def located(text: str, home: Path | None) -> str:
    """The path by which to open a file that a config names: below `home`, or else in the working folder."""
    if home is None or home == Path.cwd() or not os.path.exists(home / text):  # noqa: PTH110
        return text
    return str(home / text)


def files_named(options: Mapping[str, Any], homes: list[Path]) -> dict[str, str]:
    """By its path as written, each file that these options name and that lies beside a config."""
    places = {}
    for text in filter(may_be_a_path, texts_in(options)):
        for home in homes:
            if (place := located(text, home)) != text:
                places[text] = place
    return places


def refuse_ambiguous(typed: Mapping[str, Any], home: Path | None) -> None:
    """Refuse a path on the command line that names one file here and another beside the config."""
    for text, place in files_named(typed, [home] if home else []).items():
        if Path(text).exists() and not Path(text).samefile(place):
            raise InputError(
                f"{text} is both here and in {home}. Give the full path of the one that you mean."
            )
