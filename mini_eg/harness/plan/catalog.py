"""Find the YAML files of the config groups: the built-in ones, and those in the user's folders."""

import io
import re
import sys
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf

from mini_eg.errors import InputError
from mini_eg.harness.plan import limits, texts

BUILT_IN = Path(str(files("mini_eg.conf")))
# Every file of these groups is loaded, each under its own name in the given package.
PACKAGES = {"method": "method", "problem": "problem", "dataset": "dataset", "experiment": "experiments"}
# One file of each of these is chosen.
CHOICES = ("profile", "executor")
# Keys that mark an entry as the user's, with the folder that holds its conf/, and as unreadable, with why.
OWN, BROKEN = "_own_", "_broken_"
# Where a composed config keeps the entries as their files have them, if the command line has edited some.
AS_WRITTEN = "_as_written_"
# What the name of a config may be.
NAME_PATTERN = r"[A-Za-z_][\w-]*"

Catalog = dict[str, dict[str, Path]]


def discover(user_folders: Sequence[Path] = ()) -> Catalog:
    """Group -> name -> file. A later folder wins, so that no new built-in name can break a user's."""
    catalog: Catalog = {group: {} for group in (*PACKAGES, *CHOICES)}
    for folder in (BUILT_IN, *user_folders):
        for group, known in catalog.items():
            for path in folder.glob(f"{group}/[!.]*.yml"):
                note(f"{path} is left out. Rename it to end in .yaml.")
            for path in sorted(folder.glob(f"{group}/[!.]*.yaml")):
                if not re.fullmatch(NAME_PATTERN, path.stem, re.ASCII):
                    note(
                        f"{path} is left out. Name it with letters, digits, _ and -; free text is a `label`."
                    )
                elif (earlier := known.setdefault(path.stem, path)) != path and (
                    _content(earlier) != _content(path)
                ):
                    note(f"{path} replaces {'the built-in ' + group if is_shipped(earlier) else earlier}.")
                    known[path.stem] = path
    return catalog


def is_shipped(path: Path) -> bool:
    return path.is_relative_to(BUILT_IN)


def home_of(path: Path) -> Path:
    """The folder that holds the `conf/` of this file."""
    return path.parents[2]


@cache
def note(text: str) -> None:
    print(f"Note: {text}", file=sys.stderr)


def _content(path: Path) -> bytes | None:
    """A file's bytes, up to one more than the limit on a config's size."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return file.read(limits.MOST_CHARACTERS + 1)


def read(path: Path, group: str = "") -> dict[str, Any]:
    """Read a config through OmegaConf, within the limits, keeping the text keys of its `group` as typed."""
    try:
        content = _loaded(path, group)
    except Exception as error:
        if isinstance(error, yaml.reader.ReaderError | UnicodeError):
            raise InputError(
                f"Cannot read {path}: it is not UTF-8 or UTF-16 text. Save it as UTF-8."
            ) from None
        reason = " ".join(str(error).replace('in "<file>", ', "in ").split())
        raise InputError(f"Cannot read {path}: {reason}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold a mapping of names to values.")
    return content


def _loaded(path: Path, group: str) -> Any:
    if (content := _content(path)) is None:
        raise InputError("it is not a file.")
    limits.check_yaml(content)
    # From bytes, the parser tells UTF-16 from UTF-8.
    node = yaml.compose(io.BytesIO(content), yaml.SafeLoader)
    if node is None:
        return {}
    if not isinstance(node, yaml.MappingNode):
        return None
    limits.check_tree(node)
    # OmegaConf.load would misread text such as `title: No`, so it gets the file with its text quoted.
    quoted = yaml.serialize(texts.as_typed(node, group, lookup_roots()), allow_unicode=True)
    try:
        return OmegaConf.to_container(OmegaConf.create(quoted))
    except yaml.MarkedYAMLError as error:
        # Its line numbers are those of the quoted text, and not of the file.
        raise InputError(f"{error.problem}.") from None


def lookup_roots() -> list[str]:
    """The keys at the top of a composed config."""
    return [*root(), *PACKAGES.values(), *CHOICES]


@cache
def _read_built_in(path: Path) -> dict[str, Any]:
    """Read a shipped config with PyYAML, which agrees with OmegaConf on these and is many times as fast."""
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def read_entry(path: Path) -> dict[str, Any]:
    try:
        if is_shipped(path):
            return _read_built_in(path)
        # Hydra would take a `${` in the folder's name for a lookup.
        return read(path, path.parent.name) | {OWN: str(home_of(path)).replace("${", r"\${")}
    except InputError as error:
        return broken(str(error))


def broken(reason: str) -> dict[str, Any]:
    # The reason may quote an interpolation, which must not be resolved.
    return {BROKEN: reason.replace("${", "$ {")}


def read_all(catalog: Catalog) -> dict[str, Any]:
    return {
        package: {name: read_entry(path) for name, path in catalog[group].items()}
        for group, package in PACKAGES.items()
    }


def root() -> dict[str, Any]:
    return _read_built_in(BUILT_IN / "config.yaml")


def without_overrides(config: dict[str, Any]) -> dict[str, Any]:
    return root() | {key: config[key] for key in (*PACKAGES.values(), "profile")}


def reference_config() -> dict[str, Any]:
    """The standard profile with no overrides: the settings at which a run can be set beside a paper."""
    return without_overrides(read_all(discover()) | {"profile": standard_profile()})


def standard_profile() -> dict[str, Any]:
    return _read_built_in(BUILT_IN / "profile" / "standard.yaml")


def default_choice(group: str) -> str:
    return next(item[group] for item in root()["defaults"] if isinstance(item, dict) and group in item)


def name_for_hydra(path: Path) -> str:
    """Hydra would prefer a built-in file of the same name, so it gets the user's under another."""
    return path.stem if is_shipped(path) else f"your-{path.stem}"
