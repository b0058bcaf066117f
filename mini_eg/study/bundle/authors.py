"""The people whom a study's surroundings name as its authors."""

import subprocess
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import yaml

_AUTHORS_OF_A_COMMIT = "--format=%an%n%(trailers:key=Co-authored-by,valueonly)"


def of_folder(home: Path) -> set[str]:
    """From git, and from the pyproject.toml and CITATION.cff of this folder and the rest of its checkout."""
    home = home.resolve()
    top = Path(_git(home, "rev-parse", "--show-toplevel").strip() or home)
    found = _git(home, "log", "--all", _AUTHORS_OF_A_COMMIT).splitlines()
    found += _git(home, "config", "user.name").splitlines()
    for folder in (home, *(parent for parent in home.parents if parent.is_relative_to(top))):
        for read in (_of_the_project, _of_the_citation):
            # Most folders have no such file, and one of another form names nobody for sure.
            with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, yaml.YAMLError):
                found.extend(read(folder))
    return {name for line in found if (name := line.partition("<")[0].strip()) and "[bot]" not in name}


def _git(folder: Path, *arguments: str) -> str:
    try:
        done = subprocess.run(["git", *arguments], cwd=folder, capture_output=True, check=False)
    except OSError:
        return ""
    return "" if done.returncode else done.stdout.decode("utf-8", "replace")


def _of_the_project(folder: Path) -> Iterator[str]:
    content = tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))
    for table in (content.get("project", {}), content.get("tool", {}).get("poetry", {})):
        for person in (*table.get("authors", ()), *table.get("maintainers", ())):
            yield person if isinstance(person, str) else str(person.get("name", ""))


def _of_the_citation(folder: Path) -> Iterator[str]:
    """Not the authors of its `references`, who are other people."""
    content = yaml.safe_load((folder / "CITATION.cff").read_bytes())
    for work in (content, content.get("preferred-citation", {})):
        for person in work.get("authors", ()):
            yield " ".join(str(person.get(key, "")) for key in ("given-names", "family-names", "name"))
