"""Check the words of a command line, and translate them into Hydra's overrides."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Quote, QuotedString
from hydra.errors import HydraException

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness.plan import catalog as catalogs
from mini_eg.harness.plan import limits, texts
from mini_eg.harness.plan.catalog import CHOICES, Catalog

# Hydra would take these for choices of one file from a group, but all the files are loaded.
_SELECTIONS = {"experiment": "select", "method": "methods", "problem": "problems", "dataset": "datasets"}
_GROUP_OF = {key: group for group, key in _SELECTIONS.items()} | {group: group for group in CHOICES}
_GROUP_OF |= {"add_methods": "method", "add_problems": "problem"}
_FLAGS_WITH_VALUE = {"-c", "--cfg", "-p", "--package"}
_NO_LISTS = ("stop", "max_iter", "max_nfev", "time_limit", "trials", "seed", "workers", *CHOICES)


@dataclass(frozen=True)
class CommandLine:
    flags: list[str]
    overrides: list[str]
    folders: list[Path]

    @classmethod
    def split(cls, arguments: Sequence[str]) -> "CommandLine":
        line = cls([], [], [Path.cwd() / "conf"])
        words, previous = iter(arguments), ""
        for word in words:
            flag, _, value = word.partition("=")
            if flag in ("-cd", "--config-dir"):
                line.folders.append(folder := Path(value or next(words, "")).resolve())
                if not folder.is_dir():
                    raise InputError(f"--config-dir: there is no folder {folder}.")
            elif word == "--dry-run":
                line.overrides.append("dry_run=true")
            elif word.startswith("-") or (previous in _FLAGS_WITH_VALUE and "=" not in word):
                line.flags.append(word)
            elif "=" in word or word.startswith("~"):
                limits.check_override(word)
                line.overrides.append(word)
            else:
                raise InputError(f"{word!r} is not an override. Write key=value, as in experiment={word}.")
            previous = word
        return line

    @property
    def keys(self) -> set[str]:
        return {override.lstrip("+").partition("=")[0] for override in self.overrides}

    @property
    def edits_entries(self) -> bool:
        return any(key.startswith(("~", "experiments.", "dataset.")) for key in self.keys)

    @property
    def is_sweep(self) -> bool:
        return bool({"-m", "--multirun"} & set(self.flags)) or "hydra.mode=MULTIRUN" in self.overrides

    def require_only_a_place(self, command: str) -> None:
        """Refuse all but `out` and `profile`, for a command that needs only the folder of the results."""
        if others := [*self.flags, *sorted(self.keys - {"out", "profile"})]:
            raise InputError(f"mini-eg {command} does not take {others[0]}. See mini-eg {command} --help.")

    def translated(self, catalog: Catalog) -> list[str]:
        defaults = [
            f"{group}={catalogs.default_choice(group)}" for group in CHOICES if group not in self.keys
        ]
        return [self._translate(override, catalog) for override in (*defaults, *self.overrides)]

    def _translate(self, override: str, catalog: Catalog) -> str:
        typed, _, value = override.lstrip("+").partition("=")
        if typed.startswith(("hydra/launcher", "hydra/sweeper", "hydra.sweeper")) and value != "basic":
            raise InputError(
                f"{override} is not supported: mini-eg spreads its own runs. Use workers=N or executor=dask."
            )
        if override.startswith("~") or typed.startswith("hydra"):
            return override
        key = _SELECTIONS.get(typed, typed)
        if key in _GROUP_OF and value.startswith("glob("):
            value = self._matches(typed, value, list(catalog[_GROUP_OF[key]]), key in CHOICES)
        if key in ("out", "datasets") or key.startswith("dataset."):
            value = _as_text(value, self.is_sweep, is_list=key == "datasets")
        elif not self.is_sweep and _is_sweep(value):
            as_list = "" if typed in _NO_LISTS or "(" in value else f", or write '{typed}=[{value}]'"
            raise InputError(f"{override} gives several values. Add -m to sweep them{as_list}.")
        elif not self.is_sweep:
            value = _as_typed(key, value)
        if key in CHOICES:
            names = [checks.one_of(key, choice, catalog[key]) for choice in value.split(",")]
            return f"{key}={','.join(catalogs.name_for_hydra(catalog[key][name]) for name in names)}"
        if "." in key:
            return _dotted(key, value, catalog)
        return f"{key}={value}" if key in catalogs.root() else f"++overrides.any.{key}={value}"

    def _matches(self, key: str, value: str, names: list[str], is_choice: bool) -> str:
        try:
            pattern = OverridesParser.create().parse_override(f"key={value}").value()
        except HydraException:
            pattern = None
        found: list[str] = pattern.filter(names) if isinstance(pattern, Glob) else []
        if not found:
            raise InputError(f"{key}={value} matches nothing. `mini-eg list` shows the names.")
        return ",".join(found) if is_choice else f"[{','.join(found)}]"


def _is_sweep(value: str) -> bool:
    try:
        return (
            bool(re.search("[,(]", value))
            and OverridesParser.create().parse_override(f"key={value}").is_sweep_override()
        )
    except HydraException:
        return False


def _dotted(key: str, value: str, catalog: Catalog) -> str:
    head, name, *rest = key.split(".")
    checks.one_of("override", head, ["method", "problem", "dataset", "experiments", "tune", *CHOICES])
    if head in CHOICES:
        known = {k for path in catalog[head].values() for k in catalogs.read_entry(path)}
        checks.one_of(f"key of {head}", name, known - {catalogs.OWN, catalogs.BROKEN})
        return f"++{key}={value}"
    if head in ("method", "problem") and not rest and name not in catalog[head]:
        return f"++overrides.any.{name}={value}"
    if (group := {"experiments": "experiment", "tune": "method"}.get(head, head)) != "dataset":
        checks.one_of(group, name, catalog[group])
    if not rest:
        raise InputError(f"{key} names no option. Write {key}.OPTION=VALUE.")
    return f"++overrides.{key}={value}" if head in ("method", "problem", "tune") else f"++{key}={value}"


def _as_typed(key: str, value: str) -> str:
    """The value of an experiment's text key is quoted, so that it is read as it would be in the file."""
    head, *rest = key.split(".")
    path = ".".join(part for part in rest[1:] if not part.isdecimal())
    if head != "experiments" or not texts.is_text("experiment", path) or value.startswith(("[", "{")):
        return value
    if value in ("", "null"):
        return "null"
    text = texts.with_mathematics_escaped(value, catalogs.lookup_roots())
    return text if text.startswith(("'", '"')) else QuotedString(text, Quote.single).with_quotes()


def _as_text(value: str, is_sweep: bool, is_list: bool) -> str:
    """Quote paths, in which Hydra's grammar would refuse accents and take `${` for a lookup."""
    if re.search(r"""^\[?['"]""", value):
        return value
    if is_list and value.startswith("[") and value.endswith("]"):
        return f"[{','.join(quoted(item.strip()) for item in value[1:-1].split(','))}]"
    return ",".join(map(quoted, value.split(",") if is_sweep else [value]))


def quoted(text: str) -> str:
    return QuotedString(text.replace("${", r"\${"), Quote.single).with_quotes()
