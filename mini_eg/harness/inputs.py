"""Hashes of the files and folders that the options of a user's method or problem name."""

import hashlib
import itertools
import os
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from mini_eg.harness.fingerprint import option_texts, user_modules

# An option such as a separator may name a folder above the working one by chance, and that may be huge.
MOST_FILES_AROUND = 5000


def input_hashes(target: str, values: Mapping[str, Any]) -> dict[Path, str]:
    """Of what these options name, from the working folder or from the target's."""
    texts = [text for text in option_texts(target, values) if text.strip()]
    home = user_modules(target).get(target.rpartition(".")[0]) if texts else None
    folders = [Path(), *([home.parent] if home else [])]
    paths = {path for text in texts for folder in folders if (path := _existing(folder, text))}
    return {path: _content_hash(path) for path in paths if path != path.parent}


def _existing(folder: Path, text: str) -> Path | None:
    try:
        return (folder / Path(text).expanduser()).resolve(strict=True)
    except (OSError, ValueError, RuntimeError):
        return None


def _content_hash(path: Path) -> str:
    if not path.is_dir():
        return file_hash(path) if path.is_file() else ""
    is_around = Path.cwd().is_relative_to(path)
    files = list(itertools.islice(_files(path, is_around), MOST_FILES_AROUND if is_around else None))
    if is_around and len(files) == MOST_FILES_AROUND:
        _warn_of_size(path)
        return ""
    listing = [(file.relative_to(path).as_posix(), file_hash(file)) for file in sorted(files)]
    return hashlib.sha256(ascii(listing).encode()).hexdigest()


def _files(top: Path, holds_the_work: bool) -> Iterator[Path]:
    """Links are followed. Where the command runs, what it and other tools write is left out."""
    seen = set()
    for name, folders, files in os.walk(top, followlinks=True):
        folder = Path(name)
        if (real := folder.resolve()) in seen or (holds_the_work and folder != top and _is_output(folder)):
            folders.clear()
            continue
        seen.add(real)
        folders.sort()
        for file in (folder / file for file in files if not (holds_the_work and file.startswith("."))):
            if file.suffix not in (".pyc", ".nbi", ".nbc") and file.is_file():
                yield file


def _is_output(folder: Path) -> bool:
    is_ours = folder.name in ("results", "figures") and (folder.parent / "results" / "runs").is_dir()
    return is_ours or folder.name.startswith(".") or (folder / "pyvenv.cfg").exists()


@cache
def _warn_of_size(path: Path) -> None:
    print(
        f"Warning: an option names {path}, which holds too many files to watch. After a change to one that "
        "your code reads, run with force=true.",
        file=sys.stderr,
    )


def file_hash(path: Path) -> str:
    status = path.stat()
    return _file_hash(path.absolute(), status.st_mtime_ns, status.st_ctime_ns, status.st_size)


@cache
def _file_hash(path: Path, *stamp: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
