"""A path in a config starts at the folder that holds its conf/."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mini_eg.harness.fingerprint import texts_in
from mini_eg.harness.plan import catalog


def located(text: str, home: Path | None) -> str:
    """As this process must open it. What the working folder has comes first, as in earlier releases."""
    if home is None or not _exists(there := home / text):
        return text
    if not _exists(here := Path(text)):
        return str(there)
    if not here.samefile(there):
        catalog.note(f"{text} is both here and in {home}. The one here is used.")
    return text


def files_named(options: Mapping[str, Any], homes: list[Path]) -> dict[str, str]:
    """By its path as written, where to open each file that these options name, if not in the working folder.

    Only text with a folder or an ending counts, since a plain word may match a file's name by chance.
    """
    places = {}
    for text in filter(_may_be_a_path, texts_in(options)):
        for home in homes:
            if (place := located(text, home)) != text:
                places[text] = place
    return places


def _may_be_a_path(text: str) -> bool:
    return ("/" in text or "." in text) and text.strip("./") != ""


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):
        return False
