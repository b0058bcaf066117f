"""Hashes of the files and folders that the options of a user's method or problem name."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from mini_eg.harness.fingerprint import option_texts, user_modules


def input_hashes(target: str, values: Mapping[str, Any]) -> tuple[str, ...]:
    """Of the files and folders that these options name, from the working folder or from the target's."""
    texts = option_texts(target, values)
    home = user_modules(target).get(target.rpartition(".")[0]) if texts else None
    folders = [Path(), *([home.parent] if home else [])]
    paths = {path for text in texts for folder in folders if (path := _existing(folder, text))}
    # The working folder holds the results, and so would never be the same twice.
    return tuple(sorted({_content_hash(path) for path in paths if not Path.cwd().is_relative_to(path)}))


def _existing(folder: Path, text: str) -> Path | None:
    try:
        return (folder / Path(text).expanduser()).resolve(strict=True)
    except (OSError, ValueError, RuntimeError):
        return None


def _content_hash(path: Path) -> str:
    if path.is_dir():
        files = [file for file in sorted(path.rglob("*")) if file.is_file() and file.suffix != ".pyc"]
        listing = [(file.relative_to(path).as_posix(), _content_hash(file)) for file in files]
        return hashlib.sha256(ascii(listing).encode()).hexdigest()
    return file_hash(path) if path.is_file() else ""


def file_hash(path: Path) -> str:
    status = path.stat()
    return _file_hash(path.absolute(), status.st_mtime_ns, status.st_ctime_ns, status.st_size)


@cache
def _file_hash(path: Path, *stamp: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
