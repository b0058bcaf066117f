"""What a run of a user's code has read, and whether each of those inputs is still the same.

A row keeps them in its config, as {kind: {name: value}}. `home` is the study's folder at the time.
"""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from mini_eg.harness import surroundings, user_code
from mini_eg.harness.surroundings import Surroundings

Reads = dict[str, Any]
HOME = "home"
# The kinds of input. A path was only asked about, a listing is the names in a folder, and a tree is all that
# lies below a folder that an option names. A kept file was written after it was read or looked for.
MODULES, PACKAGES, VARIABLES = "modules", "packages", "variables"
FILES, PATHS, LISTINGS, TREES, KEPT_FILES = "files", "paths", "listings", "trees", "kept files"
# A program or the network. We cannot see what it reads, so it is never found unchanged.
UNSEEN = "unseen"
# A run's neighbours may change these, and so may the command itself.
VOLATILE = (PATHS, LISTINGS, TREES, KEPT_FILES)
ON_DISK = (FILES, *VOLATILE)
SYSTEM_FOLDERS = ("/proc/", "/sys/", "/dev/")
PRESENT, ABSENT = "present", "absent"

# What the harness and Python write into a study's folder.
_BY_PRODUCTS = ("__pycache__", "results", "figures", "smoke")
# By a file's path, times and size. A large file is hashed once, and forks inherit this.
known_hashes: dict[tuple[str, int, int, int], str] = {}


class Change(NamedTuple):
    """An input that differs from its record. One that `is_lost` cannot be found, and may be unchanged."""

    kind: str
    name: str
    is_lost: bool

    def __str__(self) -> str:
        if self.kind == UNSEEN:
            return f"what came from {self.name} may have changed"
        nouns = {
            MODULES: "module",
            PACKAGES: "package",
            VARIABLES: "environment variable",
            FILES: "file",
            KEPT_FILES: "file",
        }
        what = f"the {nouns.get(self.kind, 'path')} {Path(self.name).name or self.name}"
        return f"{what} {'cannot be found' if self.is_lost else 'has changed'}"


def entries(reads: Reads) -> Iterator[tuple[str, str, str]]:
    """The kind, the name and the value of each input."""
    for kind, values in reads.items():
        if kind != HOME:
            yield from ((kind, name, value) for name, value in values.items())


def changes(reads: Reads) -> list[Change]:
    found, home = [], surroundings.at_the_start().home
    for kind, name, then in entries(reads):
        names = _places(name, reads.get(HOME, home), home) if kind in ON_DISK else [name]
        now = {today(kind, each) for each in names} - {ABSENT} or {ABSENT}
        if now != {then}:
            found.append(Change(kind, name, is_lost=now == {ABSENT} and _can_be_lost(kind, name)))
    return found


def _can_be_lost(kind: str, name: str) -> bool:
    """Whether a missing input may be unchanged. An unset variable or a vanished path counts as changed."""
    return is_of_a_batch_task(kind, name) or kind not in (VARIABLES, PATHS)


def is_of_a_batch_task(kind: str, name: str) -> bool:
    """Whether an input is a batch scheduler's variable. It differs between tasks that make one table."""
    return kind == VARIABLES and name.startswith(("SLURM_", "PBS_", "LSB_", "SGE_"))


def _places(path: str, home_then: str, home_now: str) -> list[str]:
    """Where a recorded path may be now: where it was, or at the same place in a copy of the study."""
    with suppress(ValueError):
        if home_then != home_now and Path(path).is_absolute():
            return [path, os.path.normpath(Path(home_now, os.path.relpath(path, home_then)))]
    return [path]


def today(kind: str, name: str) -> str:
    """An input's present value. A command reads it once, so all that it shows rests on one version."""
    start = surroundings.at_the_start()
    return (kind == FILES and _rewritten(start).get(name)) or _first_look(start, kind, name)


@cache
def _first_look(start: Surroundings, kind: str, name: str) -> str:
    if kind == UNSEEN:
        return ABSENT
    if kind == VARIABLES:
        return variable_hash(start.variables.get(name))
    if kind in ON_DISK:
        return on_disk(kind, Path(start.folder, name))
    if (spec := user_code.find(name, start.import_path)) is None:
        return ABSENT
    if kind == PACKAGES and (version := _version(name)):
        return version
    return user_code.source_hash(start.source(spec.origin) if spec.origin and spec.has_location else b"")


def look_again(reads: Reads) -> None:
    """Note the files that a run has rewritten, such as a cache, since later runs read the new version."""
    for name, value in reads.get(KEPT_FILES, {}).items():
        _rewritten(surroundings.at_the_start())[name] = value


@cache
def _rewritten(_: Surroundings) -> dict[str, str]:
    return {}


def variable_hash(value: str | None) -> str:
    """The hash of an environment variable's value, which may be a secret."""
    return ABSENT if value is None else _hash(value)


def on_disk(kind: str, path: Path) -> str:
    readers: Mapping[str, Callable[[Path], str]] = {
        FILES: lambda file: file_hash(file)[:20] if file.is_file() else ABSENT,
        PATHS: lambda place: PRESENT if place.exists() else ABSENT,
        LISTINGS: lambda folder: _hash(sorted(filter(_is_input, os.listdir(folder)))),  # noqa: PTH208
        TREES: _tree_hash,
    }
    try:
        return readers[FILES if kind == KEPT_FILES else kind](path)
    except (OSError, ValueError):
        return ABSENT


def file_hash(path: Path) -> str:
    status = path.stat()
    stamp = str(path.absolute()), status.st_mtime_ns, status.st_ctime_ns, status.st_size
    if stamp not in known_hashes:
        with path.open("rb") as file:
            known_hashes[stamp] = hashlib.file_digest(file, "sha256").hexdigest()
    return known_hashes[stamp]


def _is_input(name: str) -> bool:
    return not name.startswith(".") and name not in _BY_PRODUCTS


def _tree_hash(top: Path) -> str:
    """A hash of all the files below a folder. Links are followed, but not in circles."""
    if not top.is_dir():
        return ABSENT
    seen, files = set(), []
    for folder, folders, names in os.walk(top, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(filter(_is_input, folders))
        files += [Path(folder, name) for name in sorted(filter(_is_input, names))]
    return _hash([(file.relative_to(top).as_posix(), on_disk(FILES, file)) for file in files])


def _version(package: str) -> str:
    """A package's version. One from a folder or from git can change under it, and so gets a hash too."""
    versions = []
    for distribution in [*metadata.distributions(name=package)][:1] or _distributions_with(package):
        is_local = distribution.read_text("direct_url.json") is not None
        # Paths of scripts and bytecode differ between installations, and sources do not.
        lines = (distribution.read_text("RECORD") or "").splitlines() if is_local else []
        own_files = sorted(line for line in lines if line.startswith(package) and ".dist-info" not in line)
        sources = [line for line in own_files if ".pyc," not in line]
        versions.append(distribution.version + (f"+{_hash(sources)}" if sources else ""))
    return " ".join(versions)


def _distributions_with(package: str) -> list[metadata.Distribution]:
    return [
        metadata.distribution(name)
        for name in sorted(set(_distribution_names(surroundings.at_the_start()).get(package, ())))
    ]


@cache
def _distribution_names(_: Surroundings) -> Mapping[str, list[str]]:
    """The distributions of each package. Finding them is slow, so a command does it once."""
    return metadata.packages_distributions()


def _hash(value: Any) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:20]
